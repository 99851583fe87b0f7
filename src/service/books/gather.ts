// Puts a portfolio's results back in order, as a batch whose preface has the totals. One thread does that for the whole
// book, so a chunk's output has each result on a line of its own, to be copied without being parsed.
import type { Progress } from '../../methods/method.ts';
import type { SolvedRun } from '../../pricing/portfolio/runs.ts';
import { Ledger, type Subtotal } from '../../pricing/portfolio/totals.ts';
import type { Preface } from '../../sheets/book.ts';
import type { PortfolioShared } from './portfolio.ts';
import { asBuffer, readList, toBytes } from './work.ts';

const [NEWLINE, COMMA, OPEN_LIST, OPEN_OBJECT] = Buffer.from('\n,[{');

/** The rows in one part of the answer. */
const PART_ROWS = 500;

/** The same JSON as on one line, which is how earlier releases write and read it. */
export const writeRuns = (runs: readonly SolvedRun<unknown>[]): string =>
  runs
    .map(({ results, ...subtotal }) => {
      const lines = results.map((result) => JSON.stringify(result));
      return `${JSON.stringify(subtotal).slice(0, -1)},"results":[\n${lines.join(',\n')}\n]}`;
    })
    .join(',\n');

/** Where the JSON of a result lies. */
interface Excerpt {
  readonly text: Buffer;
  readonly from: number;
  readonly to: number;
}

function readRuns(output: Uint8Array, onRun: (run: Subtotal) => void, onResult: (index: number, at: Excerpt) => void) {
  const written = asBuffer(output);
  const text = written.includes(NEWLINE) ? written : Buffer.from(writeRuns(readList(output)));
  for (let from = 0, end; (end = text.indexOf(NEWLINE, from)) >= 0; from = end + 1) {
    if (text[from] === OPEN_OBJECT) onRun(JSON.parse(`${text.toString('utf8', from, end)}]}`) as Subtotal);
    if (text[from] !== OPEN_LIST) continue;
    const comma = text.indexOf(COMMA, from);
    const to = end - (text[end - 1] === COMMA ? 2 : 1);
    onResult(Number(text.toString('latin1', from + 1, comma)), { text, from: comma + 1, to });
  }
}

function joined(excerpts: readonly Excerpt[]): Uint8Array {
  const part = new Uint8Array(excerpts.reduce((length, { from, to }) => length + 1 + to - from, -1)).fill(COMMA);
  excerpts.reduce((at, { text, from, to }) => at + text.copy(part, at, from, to) + 1, 0);
  return part;
}

/** The parts of the answer. */
export function gatherPortfolio(
  { risk, preface: own }: PortfolioShared,
  outputs: readonly Uint8Array[],
  progress: Progress,
): Uint8Array[] {
  const ledger = new Ledger();
  const excerpts: Excerpt[] = [];
  const [names, marketOf]: [string[], (number | null)[]] = [[], []];
  let market: number | null = null;
  const onRun = (run: Subtotal) => {
    progress(0);
    ledger.add(run);
    if (run.name !== undefined && run.name !== names.at(-1)) names.push(run.name);
    market = run.name === undefined ? null : names.length - 1;
  };
  const onResult = (index: number, excerpt: Excerpt) => {
    excerpts[index] = excerpt;
    marketOf[index] = market;
  };
  for (const output of outputs) readRuns(output, onRun, onResult);
  const { totals, leftOut, warnings } = ledger.close(risk);
  const preface: Preface = {
    ...own,
    warnings: [...own.warnings, ...warnings],
    portfolio: { totals, total: ledger.total(risk), names, marketOf, leftOut },
  };
  const parts = [toBytes(JSON.stringify({ preface }))];
  for (let first = 0; first < excerpts.length; first += PART_ROWS) {
    parts.push(joined(excerpts.slice(first, first + PART_ROWS)));
  }
  return parts;
}
