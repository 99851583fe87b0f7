import { scaleOf } from '../contract/cut.ts';
import { parse } from '../input/parse.ts';
import { Refusal } from '../input/refusal.ts';
import type { Warning } from '../contract/schemas/answer.ts';
import {
  type ImpliedVolatilityAnswer,
  type ImpliedVolatilityRequest,
  type ImpliedVolatilityRequestInput,
  impliedVolatilityRequestSchema,
} from '../contract/schemas/implied-volatility.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { allRoots, peak, type Plateau, type Root, type Sample, type Sampler, survey } from '../numerics/all-roots.ts';
import { doubtsAbout } from './doubts.ts';
import { inCase, totalCost } from './pieces.ts';
import { checkWork, type Plan, planPrice, type PricingOptions } from './plan.ts';
import { runPlan } from './price.ts';

/** The search runs in log volatility, where every feature of a price is far wider than this spacing. */
const SPACING = 0.18;
const FEWEST_INTERVALS = 8;
/** Prices are first taken this many times less precisely, and again in full only if they are near the target. */
const ROUGHNESS = 100;
const NEAR = 4;
/** The rough prices in all, as a multiple of those on the first grid, and the full prices that two roots take. */
const REFINING = 2;
const FULL_PRICES = 15;
/** The number of prices is only known afterwards, so a search may run over its limit by this factor. */
const OVERRUN = 3;
/** A solution that is uncertain by more than this share of itself gets a warning. */
const VAGUE = 0.01;

const shown = (value: number): number => Number(value.toPrecision(7));
const volatilityAt = ({ range: [lowest, highest] }: ImpliedVolatilityRequest, x: number): number =>
  x <= Math.log(lowest) ? lowest : x >= Math.log(highest) ? highest : Math.exp(x);

function planAt(request: ImpliedVolatilityRequest, x: number, tolerance?: number, options?: PricingOptions): Plan {
  const market = { ...request.market, volatility: volatilityAt(request, x) };
  return planPrice({ contract: request.contract, market, method: { type: 'auto', tolerance }, greeks: [] }, options);
}

function gridOf({ range }: ImpliedVolatilityRequest): number[] {
  const [from, to] = range.map(Math.log);
  const intervals = Math.max(Math.ceil((to - from) / SPACING), FEWEST_INTERVALS);
  const inner = Array.from({ length: intervals }, (_, index) => from + ((to - from) * index) / intervals);
  return [...new Set([...inner, to])];
}

const atVolatility = <Value>(request: ImpliedVolatilityRequest, x: number, work: () => Value): Value =>
  inCase(() => `At a volatility of ${shown(volatilityAt(request, x))}, which a narrower range would leave out`, work);

export function planImpliedVolatility(input: unknown, { workLimit }: PricingOptions) {
  const request = parse(impliedVolatilityRequestSchema, input);
  const grid = gridOf(request);
  const typical = Math.min(Math.max(Math.log(0.25), grid[0]), grid[grid.length - 1]);
  const { request: priced, terms, agreed, cost: fullCost } = planAt(request, typical, request.tolerance);
  const usual = toleranceOf({ scale: scaleOf(terms), model: terms.market.model, payoff: terms.payoff }, undefined);
  const tolerance = request.tolerance ?? usual;
  const rough = Math.max(ROUGHNESS * usual, tolerance);
  const scan = grid.map((x) => atVolatility(request, x, () => planAt(request, x, rough)));
  const cost = REFINING * totalCost(scan) + FULL_PRICES * fullCost;
  checkWork(cost, workLimit);
  const warnings = doubtsAbout(priced, { ...agreed, market: { ...agreed.market, volatility: [] } });
  return { request, grid, tolerance, rough, cost, warnings };
}

type Search = ReturnType<typeof planImpliedVolatility>;

/** Two views of the price less the target: one that is precise only near zero, and one that always is. */
function samplers({ request, tolerance, rough, cost }: Search, { workLimit = Infinity, progress }: PricingOptions) {
  let spent = 0;
  const at = (x: number, within: number): Sample => {
    const report = () => progress?.(Math.min(spent / cost, 0.99));
    const plan = atVolatility(request, x, () => planAt(request, x, within, { progress: report }));
    report();
    spent += plan.cost;
    if (spent > OVERRUN * workLimit) checkWork(spent, workLimit);
    const { price, errorEstimate = 0 } = atVolatility(request, x, () => runPlan(plan));
    return { x, y: price - request.price, noise: errorEstimate + 4 * Number.EPSILON * request.price };
  };
  const full: Sampler = (x) => at(x, tolerance);
  const thrifty: Sampler = (x) => {
    const sample = at(x, rough);
    return rough > tolerance && sample.noise > tolerance && Math.abs(sample.y) <= NEAR * sample.noise
      ? full(x)
      : sample;
  };
  return { full, thrifty };
}

const noSolution = (detail: string) => new Refusal('unsupported', [{ pointer: '/price', detail }]);

function outOfReach({ request }: Search, full: Sampler, samples: readonly Sample[]): Refusal {
  const [lowest, highest] = [-1, 1].map((sign) => {
    const rough = samples.reduce((best, each) => (sign * each.y > sign * best.y ? each : best));
    const index = samples.indexOf(rough);
    const around = samples.slice(Math.max(index - 1, 0), index + 2).map(({ x }) => full(x));
    const { x, y } = peak(full, around, (sample) => sign * sample.y);
    return `${shown(Math.max(y + request.price, 0))} (at a volatility of ${shown(volatilityAt(request, x))})`;
  });
  return noSolution(
    `No volatility from ${request.range.join(' to ')} gives a price of ${request.price}. ` +
      `The attainable prices run from ${lowest} to ${highest}.`,
  );
}

function checkDependence({ request }: Search, samples: readonly Sample[]): void {
  const floor = Math.max(...samples.map(({ y, noise }) => y - noise));
  if (samples.some(({ y, noise }) => y + noise < floor)) return;
  const surest = samples.reduce((best, each) => (each.noise < best.noise ? each : best));
  throw noSolution(
    `The price does not depend on volatility: from ${request.range.join(' to ')} the only attainable price, ` +
      `to within its error bound, is ${shown(surest.y + request.price)}.`,
  );
}

function plateauWarning({ request }: Search, { from, to }: Plateau): Warning {
  const [lowest, highest] = [from, to].map((x) => Number(volatilityAt(request, x).toPrecision(3)));
  const message =
    `The price does not depend on volatility from ${lowest} to ${highest}: ` +
    `every volatility there gives ${request.price}, to within the error bound.`;
  return { code: 'volatility-undetermined', message };
}

function rootWarnings({ request }: Search, { x, uncertainty, grazing }: Root): Warning[] {
  if (!grazing && uncertainty <= VAGUE) return [];
  const fault = grazing
    ? 'turns back within its error bound of the target, so there may be two solutions there, one or none'
    : 'hardly moves with volatility, so that solution is vague';
  const message = `Near ${shown(volatilityAt(request, x))} the price ${fault}. A smaller tolerance may settle it.`;
  return [{ code: 'volatility-ill-conditioned', message }];
}

/**
 * Every constant volatility in the range that gives the price. Throws a Refusal if there is none, with the prices
 * that can be attained, or if the price does not depend on volatility.
 */
export function impliedVolatility(
  input: ImpliedVolatilityRequestInput,
  options: PricingOptions = {},
): ImpliedVolatilityAnswer {
  const search = planImpliedVolatility(input, options);
  const { full, thrifty } = samplers(search, options);
  const samples = survey(thrifty, search.grid);
  checkDependence(search, samples);
  const { roots, plateaus } = allRoots(thrifty, samples, SPACING);
  const undetermined = plateaus.map((plateau) => plateauWarning(search, plateau));
  if (roots.length === 0) {
    throw plateaus.length > 0
      ? noSolution(undetermined.map(({ message }) => message).join(' '))
      : outOfReach(search, full, samples);
  }
  const volatilities = roots.map(({ x }) => volatilityAt(search.request, x));
  return {
    volatilities,
    uncertainties: roots.map(({ uncertainty }, index) => uncertainty * volatilities[index]),
    warnings: [...search.warnings, ...undetermined, ...roots.flatMap((root) => rootWarnings(search, root))],
  };
}
