import { button, type Child, element } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { asText, readValue } from './typed.ts';

export interface TextOptions {
  /** Shown while the field is empty: the default, or what leaving it out means. */
  readonly empty?: string;
  readonly read?: (typed: string) => unknown;
  readonly write?: (value: unknown) => void;
  /** How many of the form's three columns it takes. */
  readonly span?: 2 | 3;
}

interface ChoiceOptions extends Pick<TextOptions, 'span'> {
  /** What to show where the request has no value. */
  readonly otherwise?: string;
  readonly write?: (value: string) => void;
}

interface RowsOptions {
  /** The name of one row. */
  readonly noun: string;
  readonly columns: readonly (TextOptions & { readonly key: string; readonly label: string })[];
  /** The list with one more row. */
  readonly grow: (rows: readonly unknown[]) => unknown[];
  /** The list without one of its rows. */
  readonly shrink?: (rows: readonly unknown[], index: number) => unknown[];
  /** Whether the last row can be removed too. */
  readonly optional?: boolean;
}

const labelled = (label: string, control: HTMLElement, span = 1) =>
  element('div', { class: `field span-${span}` }, element('label', { for: control.id }, label), control);

/** Makes inputs that are bound to the draft. The id of each is its pointer, by which an error finds it. */
export class Controls {
  readonly draft: Draft;
  private readonly edited: () => void;
  /** For an edit that changes which fields there are. */
  private readonly reshaped: () => void;

  constructor(draft: Draft, edited: () => void, reshaped: () => void) {
    this.draft = draft;
    this.edited = edited;
    this.reshaped = reshaped;
  }

  text(label: string, pointer: string, options: TextOptions = {}): HTMLElement {
    return labelled(label, this.input(pointer, options), options.span);
  }

  /** `choices` has the label of each value. */
  choice(label: string, pointer: string, choices: Record<string, string>, options: ChoiceOptions = {}): HTMLElement {
    const { otherwise = '', write, span } = options;
    const value = this.draft.get(pointer);
    const current = typeof value === 'string' ? value : otherwise;
    const all = Object.hasOwn(choices, current) ? choices : { ...choices, [current]: current };
    const select = element(
      'select',
      { id: pointer },
      ...Object.entries(all).map(([key, text]) => new Option(text, key)),
    );
    select.value = current;
    select.addEventListener('change', () => {
      if (write) write(select.value);
      else this.draft.set(pointer, select.value);
      this.reshaped();
    });
    return labelled(label, select, span);
  }

  tick(label: string, id: string, checked: boolean, write: (checked: boolean) => void): HTMLElement {
    const box = element('input', { id, type: 'checkbox', checked });
    box.addEventListener('change', () => {
      write(box.checked);
      this.edited();
    });
    return element('label', { class: 'tick' }, box, label);
  }

  /** A list of objects, with a row of inputs for each. */
  rows(pointer: string, { noun, columns, grow, shrink, optional = false }: RowsOptions): HTMLElement {
    const rows = this.draft.list(pointer);
    const replaceBy = (next: () => unknown[]) => () => {
      const list = next();
      this.draft.set(pointer, list.length > 0 ? list : undefined);
      this.reshaped();
      document.getElementById(`add ${pointer}`)?.focus();
    };
    const lines = rows.map((_, index) => {
      const name = `${noun} ${index + 1}`;
      const inputs = columns.map(({ key, label, ...options }) => {
        const input = this.input(`${pointer}/${index}/${key}`, options);
        input.ariaLabel = `${label}, ${name}`;
        return input;
      });
      const without = () => shrink?.(rows, index) ?? rows.toSpliced(index, 1);
      const attributes = { class: 'quiet', 'aria-label': `Remove ${name}`, disabled: rows.length === 1 && !optional };
      return element('div', { class: 'row' }, ...inputs, button('×', replaceBy(without), attributes));
    });
    const headings = columns.map(({ label }) => element('span', {}, label));
    return element(
      'div',
      { id: pointer, class: 'rows span-3' },
      rows.length > 0 && element('div', { class: 'row headings', 'aria-hidden': 'true' }, ...headings),
      ...lines,
      button(
        `+ Add ${noun}`,
        replaceBy(() => grow(rows)),
        { id: `add ${pointer}`, class: 'quiet add' },
      ),
    );
  }

  private input(pointer: string, { empty, read = readValue, write }: TextOptions): HTMLInputElement {
    const value = asText(this.draft.get(pointer));
    const input = element('input', {
      id: pointer,
      value,
      placeholder: empty,
      autocomplete: 'off',
      spellcheck: 'false',
    });
    input.addEventListener('input', () => {
      if (write) write(read(input.value));
      else this.draft.set(pointer, read(input.value));
      this.edited();
    });
    return input;
  }
}

/** Fields that start on a new line of the form, and whose errors appear under it. */
export const line = (...fields: Child[]): HTMLElement => element('div', { class: 'line' }, ...fields);

export const group = (title: string, pointer: string, ...lines: Child[]): HTMLElement =>
  element('fieldset', { id: pointer }, element('legend', {}, title), ...lines);
