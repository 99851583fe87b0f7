// A portfolio as work: cut market by market into runs of positions, each of which names its market.
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import type { Progress } from '../../methods/method.ts';
import { checkRows } from '../../pricing/work-items.ts';
import {
  type CheckedPosition,
  marketNameOf,
  pointerInPortfolio,
  positionPlanner,
} from '../../pricing/portfolio/position.ts';
import { type Portfolio, readPortfolio, type Risk } from '../../pricing/portfolio/request.ts';
import {
  groupByMarket,
  type MarketGroup,
  planRuns,
  type Run,
  solveRun,
  sumCount,
} from '../../pricing/portfolio/runs.ts';
import type { Book, BookRow, Preface } from '../../sheets/book.ts';
import { attach, type Attachments } from '../attachments.ts';
import { type BookHeading, type PlannedRows, workOfBook } from './planned-rows.ts';
import { answerRow, type DividingOptions, type PlacedRow, placeRow, prefaceOf } from './rows.ts';
import { FIGURE_BYTES, packChunks, pastBytes, type Piece, RESULT_ROW_BYTES, SUM_BYTES, type Work } from './work.ts';

type PositionRow = PlacedRow<CheckedPosition>;

export interface PortfolioShared {
  readonly risk: Risk;
  readonly advice?: string;
  readonly preface: Preface;
}

export interface AttachedPortfolio extends Pick<Portfolio, 'markets' | 'risk'> {
  /** Each is a market with its earlier day. */
  readonly attachments: Attachments;
  /** By a market's name. */
  readonly keys: ReadonlyMap<string, string>;
}

/** `open` gives the book, which may need to know the markets. The envelope's own positions are left to it. */
export function openPortfolio<Row>(
  envelope: unknown,
  open: (portfolio: Portfolio, options: DividingOptions) => Book<Row>,
  allowed: DividingOptions,
) {
  const options = { ...allowed, rowLimit: Math.min(allowed.rowLimit, BOOK_LIMITS.jobPositions) };
  const read = readPortfolio(envelope, options);
  const book = open(read, options);
  const { rows, toTrade, marketOf = (row: Row, index: number) => marketNameOf(toTrade(row, index).trade) } = book;
  checkRows(rows.length, options, '/positions');
  const names = rows.map((row, index) => {
    options.progress?.(0);
    return marketOf(row, index);
  });
  const [attachments, keys] = [{}, new Map<string, string>()];
  for (const { name, market, previous } of read.markets.values()) {
    keys.set(name, attach(attachments, JSON.stringify({ market, previous })));
  }
  const portfolio: AttachedPortfolio = { markets: read.markets, risk: read.risk, attachments, keys };
  return { portfolio, book, groups: groupByMarket(read, names) };
}

export function planPositions(
  portfolio: AttachedPortfolio,
  groups: readonly MarketGroup[],
  rowAt: (index: number) => BookRow,
  options: DividingOptions,
): PlannedRows {
  const { risk, keys, attachments } = portfolio;
  const calibrations = new Map<string, number>();
  let [extraBytes, ofPasts] = [0, 0];
  function* runs(): Generator<Piece> {
    const planPosition = positionPlanner(portfolio, calibrations);
    const plan = (index: number) => placeRow(rowAt(index), index, planPosition);
    for (const { input, cost } of planRuns(portfolio, groups, options, plan)) {
      const { market, name, isContinued, positions } = input;
      // Each run has sums of its own. Each row is held twice while the answer replaces the outputs.
      extraBytes += (isContinued ? SUM_BYTES : FIGURE_BYTES) * sumCount(risk, market);
      extraBytes += (RESULT_ROW_BYTES + (risk.pnl ? 2 * FIGURE_BYTES : 0)) * positions.length;
      for (const { input: placed } of positions) {
        if (market && 'contract' in placed.row) ofPasts += pastBytes(placed.row.contract, market);
      }
      yield { input: { name, isContinued, positions }, cost, market: name === undefined ? name : keys.get(name) };
    }
  }
  const chunks = packChunks(runs(), options.chunkCost, attachments);
  return {
    chunks,
    markets: {},
    extraBytes: extraBytes + 2 * ofPasts,
    valued: true,
    started: ofPasts > 0,
    calibrations,
  };
}

export function portfolioHeading<Row>(
  { risk, attachments: markets }: AttachedPortfolio,
  book: Book<Row>,
  options: DividingOptions,
): BookHeading {
  const shared: PortfolioShared = { risk, advice: options.advice, preface: prefaceOf(book, true, options) };
  return { type: 'portfolio', shared, markets, rows: book.rows.length, workLimit: options.workLimit };
}

export function dividePortfolio<Row>(
  envelope: unknown,
  open: (portfolio: Portfolio, options: DividingOptions) => Book<Row>,
  options: DividingOptions,
): Work {
  const { portfolio, book, groups } = openPortfolio(envelope, open, options);
  const planned = planPositions(portfolio, groups, (index) => book.toTrade(book.rows[index], index), options);
  return workOfBook(portfolioHeading(portfolio, book, options), [planned]);
}

export const solvePositions = ({ risk, advice }: PortfolioShared, run: Run<PositionRow>, progress: Progress) => [
  solveRun(risk, run, progress, (placed, solve, report) => {
    const pointerOf = (pointer: string) => pointerInPortfolio(pointer, placed.index, run.name);
    const trade =
      run.market && 'contract' in placed.row ? { contract: placed.row.contract, market: run.market } : undefined;
    return answerRow(placed, solve, { advice, pointerOf, progress: report, trade, market: run.name });
  }),
];
