// Finds every value of one unknown that gives a price. Implied volatility and `solve` differ only in the unknown.
import { scaleOf } from '../../contract/cut.ts';
import { minPriceOf } from '../../contract/timeline.ts';
import type { Warning } from '../../api/answer.ts';
import type { PriceRequest } from '../../api/request.ts';
import { Refusal } from '../../input/refusal.ts';
import { toleranceOf } from '../../methods/valuation.ts';
import {
  allRoots,
  peak,
  type Plateau,
  type Root,
  type Sample,
  type Sampler,
  survey,
} from '../../numerics/all-roots.ts';
import { costOf } from '../cost.ts';
import { inCase } from '../work-items.ts';
import { type Plan, planPrice, type PricingOptions } from '../plan.ts';
import { runTrial } from '../price.ts';
import { checkWork } from '../work-limit.ts';

/** In the logarithm of a volatility, every feature of a price is far wider than this. */
export const SPACING = 0.18;
const MIN_INTERVALS = 8;
const MAX_INTERVALS = 64;
/** Prices are first taken this many times less precisely, and again in full only if they are near the target. */
const ROUGHNESS = 100;
const NEAR = 4;
/** The rough prices in all, as a multiple of those on the first grid, and the full prices that two roots take. */
const REFINING = 2;
const FULL_PRICES = 19;
/** A solution that is uncertain by more than this along its axis gets a warning. */
const VAGUE = 0.01;

/** The search runs in x: the logarithm of a positive unknown, and otherwise its fraction of the range. */
export function axisOver([lowest, highest]: readonly number[]) {
  const [isLog, width] = [lowest > 0, highest - lowest];
  const xOf = (value: number) => (isLog ? Math.log(value) : (value - lowest) / width);
  const [from, to] = [xOf(lowest), xOf(highest)];
  const valueAt = (x: number) => (x <= from ? lowest : x >= to ? highest : isLog ? Math.exp(x) : lowest + x * width);
  const intervals = Math.min(Math.max(Math.ceil((to - from) / SPACING), MIN_INTERVALS), MAX_INTERVALS);
  const inner = Array.from({ length: intervals }, (_, index) => from + ((to - from) * index) / intervals);
  return {
    xOf,
    valueAt,
    riseFrom: (x: number, step: number) => (isLog ? valueAt(x) * Math.expm1(step) : width * step),
    spacing: (to - from) / intervals,
    grid: [...new Set([...inner, to])],
  };
}

export type Axis = ReturnType<typeof axisOver>;

export interface Unknown {
  readonly price: number;
  readonly range: readonly number[];
  readonly axis: Axis;
  /** Where prices are first taken, and how wide a range that gives the price must be to count as no solution. */
  readonly grid: readonly number[];
  readonly widest: number;
  /** A value whose cost is usual. */
  readonly typical: number;
  /** Whether all its values share one market, and so its calibration. */
  readonly isOfContract: boolean;
  /** Asks for the price alone. */
  requestAt(value: number): PriceRequest;
  /** For messages: its name, words for one value of it, and the first word of a warning's code. */
  readonly name: string;
  describe(value: number): string;
  readonly code: string;
}

const shown = (value: number): number => Number(value.toPrecision(7));
const described = (unknown: Unknown, x: number): string => unknown.describe(shown(unknown.axis.valueAt(x)));

const inCaseAt = <Value>(unknown: Unknown, x: number, work: () => Value): Value =>
  inCase(() => `At ${described(unknown, x)}, which a narrower range would leave out`, work);

/** With `rough` in place of the request's tolerance, if its method takes one. */
function planAt(unknown: Unknown, x: number, rough?: number, options?: PricingOptions): Plan {
  const request = unknown.requestAt(unknown.axis.valueAt(x));
  const { type } = request.method;
  const loosened = rough !== undefined && (type === 'auto' || type === 'lattice');
  return planPrice(loosened ? { ...request, method: { type, tolerance: rough } } : request, options);
}

const usualTolerance = ({ terms }: Plan) =>
  toleranceOf({ scale: scaleOf(terms), model: terms.market.model, payoff: terms.payoff }, undefined);

function fullTolerance(plan: Plan): number {
  const { method } = plan.request;
  return ('tolerance' in method ? method.tolerance : undefined) ?? usualTolerance(plan);
}

const workOf = ({ isOfContract }: Unknown, plan: Plan): number => (isOfContract ? costOf(plan).own : plan.cost);

export function planSearch(unknown: Unknown, { workLimit }: PricingOptions) {
  const typical = planAt(unknown, unknown.typical);
  if (unknown.price < minPriceOf(typical.terms)) {
    throw new Refusal('invalid', [
      { pointer: '/price', detail: "Must be at least 0. Only an accumulator's price can be negative." },
    ]);
  }
  const rough = Math.max(ROUGHNESS * usualTolerance(typical), fullTolerance(typical));
  const plans = unknown.grid.map((x) => inCaseAt(unknown, x, () => planAt(unknown, x, rough)));
  const scan = plans.reduce((sum, plan) => sum + workOf(unknown, plan), 0);
  // The typical value may be one where the contract is knocked out, and costs nothing.
  const full = Math.max(workOf(unknown, typical), scan / unknown.grid.length);
  const cost = REFINING * scan + FULL_PRICES * full + costOf(typical).shared;
  checkWork(cost, workLimit);
  return { unknown, typical, rough, cost };
}

type Search = ReturnType<typeof planSearch>;

/** Two views of the price less the target: one that is precise only near zero, and one that always is. */
function samplers({ unknown, typical, rough, cost }: Search, { progress }: PricingOptions) {
  let spent = 0;
  const at = (x: number, within?: number) => {
    const report = () => progress?.(Math.min(spent / cost, 0.99));
    const plan = inCaseAt(unknown, x, () => planAt(unknown, x, within, { progress: report }));
    report();
    spent += workOf(unknown, plan);
    const { price, errorEstimate = 0, confidenceInterval: interval } = inCaseAt(unknown, x, () => runTrial(plan));
    const error = interval ? interval.upper - price : errorEstimate;
    return {
      plan,
      sample: { x, y: price - unknown.price, noise: error + 4 * Number.EPSILON * Math.abs(unknown.price) },
    };
  };
  const full: Sampler = (x) => at(x).sample;
  const thrifty: Sampler = (x) => {
    const { plan, sample } = at(x, rough);
    const tolerance = fullTolerance({ ...plan, request: typical.request });
    // A looser lattice may meet the tolerance too, but a solution must give the price on the grids of its own answer.
    const isOnGrids = 'task' in plan && plan.task.options.type === 'lattice';
    const isRough = fullTolerance(plan) > tolerance && (isOnGrids || sample.noise > tolerance);
    return isRough && Math.abs(sample.y) <= NEAR * sample.noise ? full(x) : sample;
  };
  return { full, thrifty };
}

const noSolution = (...sentences: string[]) =>
  new Refusal('unsupported', [{ pointer: '/price', detail: sentences.join(' ') }]);

function unattainable({ unknown, typical }: Search, full: Sampler, samples: readonly Sample[]): string {
  const [lowest, highest] = [-1, 1].map((sign) => {
    const rough = samples.reduce((best, each) => (sign * each.y > sign * best.y ? each : best));
    const index = samples.indexOf(rough);
    const around = samples.slice(Math.max(index - 1, 0), index + 2).map(({ x }) => full(x));
    const { x, y } = peak(full, around, (sample) => sign * sample.y);
    return `${shown(Math.max(y + unknown.price, minPriceOf(typical.terms)))} (at ${described(unknown, x)})`;
  });
  return (
    `No ${unknown.name} from ${unknown.range.join(' to ')} gives a price of ${unknown.price}. ` +
    `The attainable prices run from ${lowest} to ${highest}.`
  );
}

function checkDependence({ name, range, price }: Unknown, samples: readonly Sample[]): void {
  const floor = Math.max(...samples.map(({ y, noise }) => y - noise));
  if (samples.some(({ y, noise }) => y + noise < floor)) return;
  const surest = samples.reduce((best, each) => (each.noise < best.noise ? each : best));
  throw noSolution(
    `The price does not depend on ${name}: from ${range.join(' to ')} the only attainable price,`,
    `to within its error bound, is ${shown(surest.y + price)}.`,
  );
}

function plateauWarning({ name, code, axis, price }: Unknown, { from, to }: Plateau): Warning {
  const [lowest, highest] = [from, to].map((x) => Number(axis.valueAt(x).toPrecision(3)));
  const message =
    `The price does not depend on ${name} from ${lowest} to ${highest}: ` +
    `every ${name} there gives ${price}, to within the error bound.`;
  return { code: `${code}-undetermined`, message };
}

const jumpWarning = (unknown: Unknown, { x }: Root): Warning => ({
  code: 'price-jumps',
  message: `At ${described(unknown, x)} the price jumps over ${unknown.price}, which is no solution.`,
});

function rootWarnings({ name, code, axis }: Unknown, { x, uncertainty, grazing }: Root): Warning[] {
  if (!grazing && uncertainty <= VAGUE) return [];
  const fault = grazing
    ? 'turns back within its error bound of the target, so there may be two solutions there, one or none'
    : `hardly moves with ${name}, so that solution is vague`;
  const message = `Near ${shown(axis.valueAt(x))} the price ${fault}. A smaller tolerance may settle it.`;
  return [{ code: `${code}-ill-conditioned`, message }];
}

/** Throws a Refusal if no value gives the price, with those that can be attained, or if every value does. */
export function runSearch(search: Search, options: PricingOptions) {
  const { unknown } = search;
  const { axis } = unknown;
  const { full, thrifty } = samplers(search, options);
  const samples = survey(thrifty, unknown.grid);
  checkDependence(unknown, samples);
  const { roots: crossings, plateaus } = allRoots(thrifty, samples, unknown.widest);
  const isJump = ({ miss }: Root) => miss > usualTolerance(search.typical);
  const roots = crossings.filter((root) => !isJump(root));
  const others = [
    ...plateaus.map((plateau) => plateauWarning(unknown, plateau)),
    ...crossings.filter(isJump).map((jump) => jumpWarning(unknown, jump)),
  ];
  if (roots.length === 0) {
    const attainable = plateaus.length > 0 ? [] : [unattainable(search, full, samples)];
    throw noSolution(...attainable, ...others.map(({ message }) => message));
  }
  return {
    solutions: roots.map(({ x }) => axis.valueAt(x)),
    uncertainties: roots.map(({ x, uncertainty }) => axis.riseFrom(x, uncertainty)),
    warnings: [...others, ...roots.flatMap((root) => rootWarnings(unknown, root))],
  };
}
