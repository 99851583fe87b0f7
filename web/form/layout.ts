// How the form's fields are laid out: in lines, groups, folds and tables.
import { type Child, element } from '../dom.ts';
import type { Controls, Field, TextOptions } from './controls.ts';

/** Fields that start on a new line of the form, and whose errors appear under it. */
export const line = (...fields: Child[]): HTMLElement => element('div', { class: 'line' }, ...fields);

/** A line of two fields, for long labels. */
export const halves = (...fields: Child[]): HTMLElement => element('div', { class: 'line halves' }, ...fields);

export const group = (title: string, pointer: string, ...lines: Child[]): HTMLElement =>
  element('fieldset', { id: pointer }, element('legend', {}, title), ...lines);

const opened = new Set<string>();

/** Fields that few contracts need. One that is `used` is never drawn shut, so that no term is out of sight. */
export function fold(title: string, used: boolean, ...lines: Child[]): HTMLElement {
  const summary = element('summary', {}, title);
  const details = element('details', { open: used || opened.has(title) }, summary, element('div', {}, ...lines));
  details.addEventListener('toggle', () => (details.open ? opened.add(title) : opened.delete(title)));
  return details;
}

export interface Column extends Field, Pick<TextOptions, 'empty'> {
  readonly key: string;
  /** Runs after a cell was written. */
  readonly written?: () => void;
}

interface RowsOptions {
  /** The name of one row. */
  readonly noun: string;
  readonly columns: readonly Column[];
  /** The list with one more row. */
  readonly grow?: (rows: readonly unknown[]) => unknown[];
  /** The list without one of its rows. */
  readonly shrink?: (rows: readonly unknown[], index: number) => unknown[];
  /** Whether the last row can be removed too. */
  readonly optional?: boolean;
}

const withBlankRow = (list: readonly unknown[]): unknown[] => [...list, {}];
const withoutRow = (list: readonly unknown[], index: number): unknown[] => list.toSpliced(index, 1);

/** A list of objects, with a row of inputs for each. */
export function rows(controls: Controls, pointer: string, options: RowsOptions): HTMLElement {
  const { noun, columns, optional = false, grow = withBlankRow, shrink = withoutRow } = options;
  const { draft } = controls;
  const add = `add ${pointer}`;
  const change = (next: (list: readonly unknown[]) => unknown[]) => () => {
    const list = next(draft.list(pointer));
    draft.set(pointer, list.length > 0 ? list : undefined);
  };
  const lines = draft.list(pointer).map((_, index, { length }) => {
    const name = `${noun} ${index + 1}`;
    const cells = columns.map(({ key, label, kind, empty, written }) => {
      const at = `${pointer}/${index}/${key}`;
      const write = (value: unknown) => {
        draft.set(at, value);
        written?.();
      };
      return controls.entry(
        at,
        { label: `${label}, ${name}`, kind },
        { empty, write, unit: kind.unit === 'money' ? '' : undefined },
      );
    });
    const attributes = { class: 'quiet', 'aria-label': `Remove ${name}`, disabled: length === 1 && !optional };
    return element(
      'div',
      { class: 'row' },
      ...cells,
      controls.action(
        '×',
        change((list) => shrink(list, index)),
        attributes,
        add,
      ),
    );
  });
  if (lines.length === 0 && Array.isArray(draft.get(pointer))) controls.shown.add(pointer);
  const headings = columns.map(({ label, kind }) => element('span', { class: kind.unit === 'years' && 'time' }, label));
  return element(
    'div',
    { id: pointer, class: 'rows' },
    lines.length > 0 && element('div', { class: 'row headings', 'aria-hidden': 'true' }, ...headings),
    ...lines,
    controls.action(`+ Add ${noun}`, change(grow), { id: add, class: 'quiet add' }),
  );
}
