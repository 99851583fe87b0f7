import { parse } from '../src/input/parse.ts';
import type { CalibrationRequest } from '../src/api/calibration.ts';
import type { ImpliedVolatilityRequest } from '../src/api/implied-volatility.ts';
import { type PriceRequest, priceRequestSchema } from '../src/api/request.ts';
import type { SolveRequestInput } from '../src/api/solve.ts';
import type { Progress } from '../src/methods/method.ts';
import { calibrateMarket, planCalibration } from '../src/pricing/calibrate.ts';
import { planConvergence, solveRun, tabulate } from '../src/pricing/studies/convergence.ts';
import { impliedVolatility, planImpliedVolatility } from '../src/pricing/studies/implied-volatility.ts';
import type { BookOptions, WorkItem } from '../src/pricing/work-items.ts';
import { planPrice } from '../src/pricing/plan.ts';
import { planScenarios, solveScenarios } from '../src/pricing/studies/scenarios.ts';
import { planSolve, solve } from '../src/pricing/studies/solve.ts';
import { gatherPortfolio, writeRuns } from '../src/service/books/gather.ts';
import { solvePositions } from '../src/service/books/portfolio.ts';
import { solvePiece } from '../src/service/books/rows.ts';
import type { WorkType } from '../src/service/books/work.ts';
import { blockPieces, type BlockRange, combineBlocks, price, solveBlocks } from './price.ts';

/** How one type of request is solved in pieces. All that passes between these functions goes through JSON. */
export interface Workload {
  /** The piece's part of the outputs. */
  solve(shared: unknown, piece: unknown, progress: Progress): readonly unknown[];
  /** Makes the answer from all outputs in order. Without it, the only output is the answer. */
  combine?(shared: unknown, outputs: readonly unknown[], progress: Progress): unknown;
  /** In its place, for outputs that are too large to hold as objects all at once: makes the answer's parts. */
  gather?(shared: unknown, outputs: readonly Uint8Array[], progress: Progress): Uint8Array[];
  /** Lays out a chunk's output for `gather`. */
  write?(outputs: readonly unknown[]): string;
}

export interface Division {
  readonly shared: unknown;
  readonly pieces: Iterable<WorkItem<unknown>>;
  readonly rows?: number;
  readonly extraBytes?: number;
  /** Where the limit of one price holds in place of that of a book. */
  readonly workLimit?: number;
}

type Blocks = Omit<BlockRange, 'request'> | null;

export const WORKLOADS: Record<WorkType, Workload> = {
  price: {
    solve: (request: PriceRequest, blocks: Blocks, progress) =>
      blocks ? solveBlocks({ request, ...blocks }, progress) : [price(request, progress)],
    combine: (request: PriceRequest, solved: readonly number[][], progress) =>
      Array.isArray(solved[0]) ? combineBlocks({ request, solved }, progress) : solved[0],
  },
  batch: { solve: solvePiece },
  scenarios: { solve: solveScenarios },
  convergence: {
    solve: (...run: Parameters<typeof solveRun>) => [solveRun(...run)],
    combine: tabulate,
  },
  'implied-volatility': {
    solve: (request: ImpliedVolatilityRequest, { workLimit }: { workLimit: number }, progress) => [
      impliedVolatility(request, { workLimit, progress }),
    ],
  },
  portfolio: { solve: solvePositions, write: writeRuns, gather: gatherPortfolio },
  solve: {
    solve: (request: SolveRequestInput, { workLimit }: { workLimit: number }, progress) => [
      solve(request, { workLimit, progress }),
    ],
  },
  calibrate: {
    solve: (request: CalibrationRequest, _piece, progress) => [calibrateMarket(request, { progress })],
  },
};

/** In a calibration's answer: a quote, and a slice with its plotted smile. */
const QUOTE_BYTES = 350;
const SLICE_BYTES = 7000;

/** A search is one piece. */
const searching =
  (plan: (input: unknown, options: BookOptions) => { request: unknown; cost: number }) =>
  (input: unknown, { priceLimit: workLimit }: BookOptions): Division => {
    const { request, cost } = plan(input, { workLimit });
    return { shared: request, pieces: [{ input: { workLimit }, cost }] };
  };

type Divider = (request: unknown, options: BookOptions) => Division;

/** Books are not here, since they are divided as they are read. */
export const DIVIDERS: Record<Exclude<WorkType, 'batch' | 'portfolio'>, Divider> = {
  price(input, { priceLimit }) {
    const plan = planPrice(parse(priceRequestSchema, input), { workLimit: priceLimit });
    const pieces = blockPieces(plan)?.map(({ input: { from, to }, cost }) => ({ input: { from, to }, cost }));
    return { shared: plan.request, pieces: pieces ?? [{ input: null, cost: plan.cost }] };
  },
  scenarios(input, options) {
    const { request, items: pieces } = planScenarios(input, options);
    return { shared: request, pieces, rows: pieces.reduce((rows, { input }) => rows + input.spots.length, 0) };
  },
  convergence(input, options) {
    const { request, items: pieces } = planConvergence(input, options);
    return { shared: request, pieces };
  },
  'implied-volatility': searching(planImpliedVolatility),
  solve: searching(planSolve),
  calibrate(input, { priceLimit }) {
    const { request, cost, quotes, slices } = planCalibration(input, { workLimit: priceLimit });
    const extraBytes = QUOTE_BYTES * quotes + SLICE_BYTES * slices;
    return { shared: request, pieces: [{ input: null, cost }], extraBytes, workLimit: priceLimit };
  },
};
