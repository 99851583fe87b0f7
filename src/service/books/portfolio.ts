// A portfolio as work: cut market by market, and then put back in order as a batch whose preface has the totals.
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import type { Progress } from '../../methods/method.ts';
import { checkRows, type WorkItem } from '../../pricing/work-items.ts';
import { quoteTimes } from '../../pricing/portfolio/quotes.ts';
import {
  type CheckedPosition,
  marketNameOf,
  pointerInPortfolio,
  positionPlanner,
} from '../../pricing/portfolio/position.ts';
import { type Portfolio, readPortfolio, type Risk, scenarioCount } from '../../pricing/portfolio/request.ts';
import { planRuns, type Run, type SolvedRun, solveRun } from '../../pricing/portfolio/runs.ts';
import { Ledger } from '../../pricing/portfolio/totals.ts';
import type { Book, Preface } from '../../sheets/book.ts';
import { answerRow, type DividingOptions, type PlacedRow, placeRow, prefaceOf } from './rows.ts';
import type { BatchResult } from './schemas.ts';
import { FIGURE_BYTES, packChunks, pastBytes, RESULT_ROW_BYTES, toBytes, type Work } from './work.ts';

type PositionRow = PlacedRow<CheckedPosition>;

interface PortfolioShared {
  readonly risk: Risk;
  readonly advice?: string;
  readonly preface: Preface;
}

/** The rows in one part of the answer. */
const PART_ROWS = 500;

const inPortfolio = (options: DividingOptions): DividingOptions => ({
  ...options,
  rowLimit: Math.min(options.rowLimit, BOOK_LIMITS.jobPositions),
});

/** `open` gives the book, which may need to know the markets. The envelope's own positions are left to it. */
export function dividePortfolio<Row>(
  envelope: unknown,
  open: (portfolio: Portfolio, options: DividingOptions) => Book<Row>,
  allowed: DividingOptions,
): Work {
  const options = inPortfolio(allowed);
  const portfolio = readPortfolio(envelope, options);
  const { risk } = portfolio;
  const book = open(portfolio, options);
  const { rows, toTrade, marketOf = (row: Row, index: number) => marketNameOf(toTrade(row, index).trade) } = book;
  checkRows(rows.length, options, '/positions');
  const names = rows.map((row, index) => {
    options.progress?.(0);
    return marketOf(row, index);
  });
  let [figures, ofPasts] = [0, 0];
  function* runs(): Generator<WorkItem<Run<PositionRow>>> {
    const planPosition = positionPlanner(portfolio);
    const plan = (index: number) => placeRow(toTrade(rows[index], index), index, planPosition);
    for (const run of planRuns(portfolio, names, options, plan)) {
      const { market } = run.input;
      const quotes = market && risk.buckets ? Object.values(quoteTimes(market, risk.buckets)).flat().length : 0;
      figures += 2 * (1 + risk.greeks.length) + quotes + scenarioCount(risk);
      for (const { input } of run.input.positions) {
        if (market && 'contract' in input.row) ofPasts += pastBytes(input.row.contract, market);
      }
      // A profit's five figures, in the run's sums and in each row, which is held twice.
      if (risk.pnl) figures += 5 + 2 * run.input.positions.length;
      yield run;
    }
  }
  const chunks = packChunks(runs(), options.chunkCost);
  const preface = { ...prefaceOf(book, true, options), ...(ofPasts > 0 && { started: true }) };
  const shared: PortfolioShared = { risk, advice: options.advice, preface };
  // Each row is held twice while the answer replaces the outputs, and each run has sums of its own.
  const extraBytes = RESULT_ROW_BYTES * rows.length + FIGURE_BYTES * figures + 2 * ofPasts;
  return { type: 'portfolio', shared: toBytes(JSON.stringify(shared)), chunks, rows: rows.length, extraBytes };
}

export const solvePositions = ({ risk, advice }: PortfolioShared, run: Run<PositionRow>, progress: Progress) => [
  solveRun(risk, run, progress, (placed, solve, report) => {
    const pointerOf = (pointer: string) => pointerInPortfolio(pointer, placed.index, run.name);
    const trade =
      run.market && 'contract' in placed.row ? { contract: placed.row.contract, market: run.market } : undefined;
    return answerRow(placed, solve, { advice, pointerOf, progress: report, trade, market: run.name });
  }),
];

/** The parts of the answer. Only one chunk at a time is held as objects. */
export function gatherPortfolio(
  { risk, preface: own }: PortfolioShared,
  solved: Iterable<SolvedRun<BatchResult>>,
  progress: Progress,
): Uint8Array[] {
  const ledger = new Ledger();
  const texts: Buffer[] = [];
  const [names, marketOf]: [string[], (number | null)[]] = [[], []];
  for (const run of solved) {
    progress(0);
    ledger.add(run);
    if (run.name !== undefined && run.name !== names.at(-1)) names.push(run.name);
    for (const [index, result] of run.results) {
      texts[index] = Buffer.from(`${index % PART_ROWS === 0 ? '' : ','}${JSON.stringify(result)}`);
      marketOf[index] = run.name === undefined ? null : names.length - 1;
    }
  }
  const { totals, leftOut, warnings } = ledger.close(risk);
  const preface: Preface = {
    ...own,
    warnings: [...own.warnings, ...warnings],
    portfolio: { totals, total: ledger.total(risk), names, marketOf, leftOut },
  };
  const parts = [toBytes(JSON.stringify({ preface }))];
  for (let first = 0; first < texts.length; first += PART_ROWS) {
    parts.push(Buffer.concat(texts.slice(first, first + PART_ROWS)));
  }
  return parts;
}
