// Which rows are headers.
import { readProduct } from '../cells/product-words.ts';
import type { SplitLines } from '../files/csv.ts';
import type { SheetRow } from '../files/sheet.ts';
import { unreadable } from '../text.ts';
import type { HeadingReader } from './headings.ts';

/** The header is among this many first lines. */
export const MAX_OPENING_LINES = 50;
/** A header is judged by this many of its cells. */
const MAX_JUDGED = 200;

export const isFigure = (cell: string): boolean =>
  cell !== '' && /^[-+−(.$€£'\s]*\d[^a-z]*(?:[a-z]{0,3}|[-\s]?[a-z]{3}[-\s]?\d+)$/i.test(cell.slice(0, 60));

function judge(cells: readonly string[], headings: HeadingReader) {
  const filled = cells.filter(Boolean).slice(0, MAX_JUDGED);
  const figures = filled.filter(isFigure).length;
  const read = figures > filled.length / 4 ? [] : filled.map((cell) => headings.read(cell));
  return { filled: filled.length, figures, known: new Set(read.flatMap((each) => each?.column ?? [])).size };
}

/** The line and the way of splitting it that give the most known headings, or else the widest line of words alone. */
export function headerAmong(lines: SplitLines, headings: HeadingReader) {
  let best: { line: number; way: number; score: number } | undefined;
  for (const [line, ways] of lines.entries()) {
    for (const [way, cells] of ways.entries()) {
      const { filled, figures, known } = judge(cells, headings);
      const score = known >= 2 ? known : filled >= 3 && figures === 0 ? 1 - 1 / filled : 0;
      if (score > (best?.score ?? 0)) best = { line, way, score };
    }
    // A later header with more columns must not turn the trades above it into a title.
    if (best && best.score >= 5) break;
  }
  return best;
}

export const noHeader = () =>
  unreadable('There is no header row. Name the columns above the trades, as in: id,option,strike,maturity,spot.');

/** Whether a row below the first header starts another table. */
export function isHeader({ cells }: SheetRow, headings: HeadingReader): boolean {
  // Every trade has several figures, so this spares nearly all rows the rest.
  const first = cells.findIndex(isFigure);
  if (first >= 0 && cells.findLastIndex(isFigure) > first) return false;
  const { filled, known } = judge(cells, headings);
  if (known >= 3) return true;
  // Headings that are unknown must not let the trades below them be read by the header before.
  const isName = (cell: string) => !/[\d#]/.test(cell) && (known > 0 || !readProduct(cell));
  return new Set(cells.filter(Boolean)).size >= Math.max(4, filled - 1) && cells.every(isName);
}

/** The headings of a header in two rows, as with units below the names, if they make sense together. */
export function joined(upper: SheetRow, lower: SheetRow, headings: HeadingReader): string[] | undefined {
  const hasFigures = ({ cells }: SheetRow) => cells.some((cell) => isFigure(cell) && !/000/.test(cell));
  if (upper.number + 1 !== lower.number || hasFigures(upper) || hasFigures(lower)) return undefined;
  const length = Math.max(upper.cells.length, lower.cells.length);
  const texts = Array.from({ length }, (_, index) => {
    const [above = '', below = ''] = [upper, lower].map(({ cells }) => cells.at(index)?.replace(/^-$/, ''));
    return above === below ? above : `${above} ${below}`.trim();
  });
  return headings.readAll(texts).faults.length === 0 ? texts : undefined;
}
