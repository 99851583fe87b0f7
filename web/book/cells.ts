// The shaded cells and the headings of a map of risk.
import { element, exactly } from '../dom.ts';
import { formatWithin } from '../format.ts';

/**
 * All to the digits of the largest, and to none that `error` hides. `--share` is a figure's size beside the largest,
 * from which CSS draws a bar or a shade. A cell without a value stays blank.
 */
export function cellsOf(values: readonly (number | undefined)[], error = 0): HTMLElement[] {
  const largest = values.reduce<number>((max, value) => Math.max(max, Math.abs(value ?? 0)), 0);
  const lastDigit = Math.max(error, largest / 1000);
  return values.map((value) => {
    if (value === undefined) return element('td');
    const text = formatWithin(value, lastDigit, 4);
    const cell = element('td', { class: `figure ${value < 0 ? 'loss' : 'gain'}` }, exactly(value, text));
    cell.style.setProperty('--share', text === '0' ? '0' : `${Math.abs(value) / largest}`);
    return cell;
  });
}

export const heading = (scope: 'row' | 'col', text: string): HTMLElement =>
  element('th', { scope, class: scope === 'col' && 'figure' }, text);

export interface Grid {
  readonly corner: string;
  readonly columns: readonly string[];
  readonly rows: readonly string[];
  /** Row by row. */
  readonly values: readonly (number | undefined)[];
}

export function heatMap({ corner, columns, rows, values }: Grid, error = 0): HTMLElement {
  const cells = cellsOf(values, error);
  const head = element('tr', {}, element('th', {}, corner), ...columns.map((text) => heading('col', text)));
  const lines = rows.map((text, at) =>
    element('tr', {}, heading('row', text), ...cells.slice(at * columns.length, (at + 1) * columns.length)),
  );
  return element('table', { class: 'heat' }, element('thead', {}, head), element('tbody', {}, ...lines));
}
