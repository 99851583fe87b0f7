import { scaleOf } from '../../contract/cut.ts';
import { parse } from '../../input/parse.ts';
import { Refusal } from '../../input/refusal.ts';
import type { PriceAnswer } from '../../api/answer.ts';
import {
  type ConvergenceAnswer,
  type ConvergenceRequest,
  type ConvergenceRequestInput,
  convergenceRequestSchema,
  type ConvergenceRow,
  type SteppedMethod,
} from '../../api/convergence.ts';
import { type MethodChoice, methodSchema } from '../../api/method.ts';
import type { Progress } from '../../methods/method.ts';
import { type BookOptions, orRefusal, type WorkItem, solveEach, totalCost } from '../work-items.ts';
import { planPrice, type PricingOptions } from '../plan.ts';
import { runTrial } from '../price.ts';
import { checkWork, withinPriceLimit, withinWorkLimit } from '../work-limit.ts';

/** One cell of the table; the first is the reference. */
export type StudyRun = { readonly method: MethodChoice; readonly priceLimit?: number } | { readonly skipped: string };
export type StudyResult = { readonly answer: PriceAnswer; readonly time: number } | { readonly skipped: string };

/** As fractions of the contract's scale. The reference takes the first that costs no more than REFERENCE_COST. */
const REFERENCE_TOLERANCES = [1e-9, 1e-8, 1e-7];
const REFERENCE_COST = 300_000;
/** A run of under this many milliseconds is timed again, since the first may include compiling the method. */
const RETIME_UNDER = 20;
/** An error shows the method's order only if it is this many times the uncertainty of the two prices. */
const CLEARANCE = 3;

const plan = ({ contract, market }: ConvergenceRequest, method: MethodChoice, options?: PricingOptions) =>
  planPrice({ contract, market, method, greeks: [] }, options);

function planReference(request: ConvergenceRequest, { priceLimit }: BookOptions): WorkItem<StudyRun> {
  const { terms, cost } = plan(request, { type: 'auto' }, { workLimit: priceLimit });
  for (const fraction of REFERENCE_TOLERANCES) {
    const method = { type: 'auto', tolerance: fraction * scaleOf(terms) || undefined } as const;
    const tight = orRefusal(() =>
      plan(request, method, { workLimit: Math.min(REFERENCE_COST, priceLimit ?? Infinity) }),
    );
    if (!(tight instanceof Refusal)) return { input: { method, priceLimit }, cost: tight.cost };
  }
  return { input: { method: { type: 'auto' }, priceLimit }, cost };
}

function planSeries(request: ConvergenceRequest, index: number, { priceLimit }: BookOptions): WorkItem<StudyRun>[] {
  const runs = request.steps.map((steps, stepsIndex): WorkItem<StudyRun> => {
    const method = methodSchema.parse({ type: request.methods[index], steps });
    const planned = orRefusal(() => plan(request, method));
    if (planned instanceof Refusal) return { input: { skipped: planned.errors[0].detail }, cost: 0 };
    checkWork(planned.cost, priceLimit, `/steps/${stepsIndex}`);
    return { input: { method }, cost: planned.cost * (planned.cost < 1000 * RETIME_UNDER ? 2 : 1) };
  });
  const reasons = runs.flatMap(({ input }) => ('skipped' in input ? input.skipped : []));
  if (reasons.length < runs.length) return runs;
  throw new Refusal('unsupported', [{ pointer: `/methods/${index}`, detail: reasons[reasons.length - 1] }]);
}

export function planConvergence(input: unknown, options: BookOptions) {
  const request = parse(convergenceRequestSchema, input);
  const reference = planReference(request, options);
  const items = [reference, ...request.methods.flatMap((_, index) => planSeries(request, index, options))];
  checkWork(totalCost(items), options.workLimit, '/steps');
  return { request, items };
}

export function solveRun(request: ConvergenceRequest, run: StudyRun, progress: Progress): StudyResult {
  if ('skipped' in run) return run;
  const timed = (report: Progress) => {
    const start = performance.now();
    const answer = runTrial(plan(request, run.method, { progress: report }));
    return { answer, time: performance.now() - start };
  };
  if (run.method.type === 'auto') return withinPriceLimit(run.priceLimit, () => timed(progress));
  const first = orRefusal(() => timed(progress));
  if (first instanceof Refusal) return { skipped: first.errors[0].detail };
  if (first.time >= RETIME_UNDER) return first;
  const second = timed(() => {
    progress(1);
  });
  return second.time < first.time ? second : first;
}

/** Minus the least-squares slope of log |error| against log steps. */
function observedOrder(rows: readonly ConvergenceRow[], reference: PriceAnswer): number | undefined {
  const uncertainty = (reference.errorEstimate ?? 0) + 1e-13 * Math.abs(reference.price);
  const points = rows
    .filter(({ error, standardError = 0 }) => Math.abs(error) > CLEARANCE * (uncertainty + standardError))
    .map(({ steps, stepsUsed = steps, error }) => ({ x: Math.log(stepsUsed), y: Math.log(Math.abs(error)) }));
  if (new Set(points.map(({ x }) => x)).size < 2) return undefined;
  const mean = points.reduce((sum, { x }) => sum + x, 0) / points.length;
  const covariance = points.reduce((sum, { x, y }) => sum + (x - mean) * y, 0);
  return -covariance / points.reduce((sum, { x }) => sum + (x - mean) ** 2, 0);
}

function seriesOf(method: SteppedMethod, cells: readonly (StudyResult & { steps: number })[], reference: PriceAnswer) {
  const rows = cells.flatMap((cell): ConvergenceRow | [] => {
    if ('skipped' in cell) return [];
    const { price, standardError, method: used } = cell.answer;
    return {
      steps: cell.steps,
      ...(used.steps !== undefined && used.steps !== cell.steps && { stepsUsed: used.steps }),
      price,
      error: price - reference.price,
      ...(standardError !== undefined && { standardError }),
      time: Number(cell.time.toPrecision(3)),
    };
  });
  const skipped = cells.flatMap((cell) => ('skipped' in cell ? { steps: cell.steps, detail: cell.skipped } : []));
  const order = observedOrder(rows, reference);
  return { method, rows, skipped, ...(order !== undefined && { observedOrder: order }) };
}

export function tabulate({ methods, steps }: ConvergenceRequest, outcomes: readonly StudyResult[]): ConvergenceAnswer {
  const { answer: reference } = outcomes[0] as Extract<StudyResult, { answer: unknown }>;
  const series = methods.map((method, index) => {
    const cells = steps.map((count, row) => ({ ...outcomes[1 + index * steps.length + row], steps: count }));
    return seriesOf(method, cells, reference);
  });
  return { reference, series };
}

/** Prices one contract by each method at each step count, and compares them with the best price available. */
export function studyConvergence(input: ConvergenceRequestInput, options: BookOptions = {}): ConvergenceAnswer {
  const { request, items } = planConvergence(input, options);
  const outcomes = withinWorkLimit(options.workLimit, () =>
    solveEach(items, options.progress, (run, progress) => solveRun(request, run, progress)),
  );
  return tabulate(request, outcomes);
}
