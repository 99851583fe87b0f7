import { standingOf } from '../../contract/hit.ts';
import type { PriceAnswer } from '../../api/answer.ts';
import type { PriceRequest } from '../../api/request.ts';
import { termsAtSpot, readTerms, type Terms } from '../../contract/terms.ts';
import { observedToday } from '../../contract/today.ts';
import type { Progress } from '../../methods/method.ts';
import { solvedAnswer } from '../answer.ts';
import { type BookOptions, inCase, orRefusal, type WorkItem, planEach, solveEach, totalCost } from '../work-items.ts';
import { planPrice, type SolvingPlan } from '../plan.ts';
import { runPlan } from '../price.ts';
import { checkWork, withinPriceLimit } from '../work-limit.ts';

/** Rising spots that one solve prices together, or a spot that is priced alone. */
type Band = readonly number[];

/** Spots in the caller's order, and the bands that hold them. */
export interface Ladder {
  readonly spots: readonly number[];
  readonly bands: readonly WorkItem<Band>[];
  /** In microseconds, for each spot. */
  readonly priceLimit?: number;
}

/** A band is no wider than the grid that one spot needs, so that sharing a solve at most doubles it. */
const BAND_DEVIATIONS = 12;
/** The default tolerance follows the band's lowest spot, and would be needlessly tight for one far above it. */
const BAND_RATIO = 4;
const SHARED_SOLVE_COST = 2;
/** Microseconds to read one spot's answer off a shared solve and write it. */
const SPOT_COST = 15;

const atSpot = (request: PriceRequest, spot: number): PriceRequest => ({
  ...request,
  market: { ...request.market, spot },
});

function bandRatio({ market: { volatility }, maturity }: Terms): number {
  const min = volatility.reduce(
    (lowest, { value, varianceWeight = 1 }) =>
      varianceWeight > 0 ? Math.min(lowest, value / Math.sqrt(varianceWeight)) : lowest,
    Infinity,
  );
  return Math.min(Math.exp(BAND_DEVIATIONS * min * Math.sqrt(maturity)), BAND_RATIO);
}

/** Rising runs of spots that are near each other and in the same state. */
function neighbourhoods(request: PriceRequest, spots: readonly number[]): number[][] {
  const terms = readTerms(request.contract, request.market);
  const ratio = bandRatio(terms);
  const runs: number[][] = [];
  let runState = '';
  for (const spot of [...new Set(spots)].sort((a, b) => a - b)) {
    const standing = standingOf(termsAtSpot(terms, spot));
    const today = observedToday(standing.terms);
    const state =
      standing.knockOut || today?.ends ? 'ended' : `${standing.terms.barriers.length} ${today?.unpaidCoupons}`;
    const run = runs.at(-1);
    if (run && state === runState && spot <= run[0] * ratio) run.push(spot);
    else runs.push([spot]);
    runState = state;
  }
  return runs;
}

/** The plan of one solve for all the spots, if the method has one. */
function sharedPlan(request: PriceRequest, spots: readonly number[]): SolvingPlan | undefined {
  if (spots.length === 1) return undefined;
  const plan = orRefusal(() => planPrice(atSpot(request, spots[0])));
  return 'task' in plan && plan.solveSpots && !plan.deferredPart ? plan : undefined;
}

function planBands(request: PriceRequest, spots: readonly number[], options: BookOptions) {
  const runs = neighbourhoods(request, spots).flatMap((run): { run: number[]; plan?: SolvingPlan }[] => {
    const plan = sharedPlan(request, run);
    return plan ? [{ run, plan }] : run.map((spot) => ({ run: [spot] }));
  });
  const planBand = ({ run, plan }: (typeof runs)[number]): WorkItem<Band> => {
    const { cost } = plan ?? planPrice(atSpot(request, run[0]));
    checkWork(cost, options.priceLimit, '/method');
    return { input: run, cost: (plan ? SHARED_SOLVE_COST : 1) * cost + SPOT_COST * run.length };
  };
  return planEach(runs, options, (band) =>
    inCase(
      () => `At spot ${band.run[0]}`,
      () => planBand(band),
    ),
  );
}

/** Cuts the spots, in the order given, at every place that no band straddles. */
export function planLadder(request: PriceRequest, spots: readonly number[], options: BookOptions): WorkItem<Ladder>[] {
  const bands = [...planBands(request, spots, options)];
  const bandOf = new Map(bands.flatMap((band) => band.input.map((spot) => [spot, band])));
  const lastUse = new Map(spots.map((spot, index) => [bandOf.get(spot), index]));
  const items: WorkItem<Ladder>[] = [];
  let [start, end] = [0, 0];
  for (const [index, spot] of spots.entries()) {
    end = Math.max(end, lastUse.get(bandOf.get(spot)) ?? index);
    if (index < end) continue;
    const part = spots.slice(start, index + 1);
    const used = [...new Set(part.flatMap((each) => bandOf.get(each) ?? []))];
    items.push({ input: { spots: part, bands: used, priceLimit: options.priceLimit }, cost: totalCost(used) });
    start = index + 1;
  }
  return items;
}

function solveBand(request: PriceRequest, spots: Band, progress: Progress): PriceAnswer[] {
  const plan = planPrice(atSpot(request, spots[0]), { progress });
  if (spots.length === 1 || !('task' in plan) || !plan.solveSpots) return [runPlan(plan)];
  return plan
    .solveSpots(spots)
    .map((solution, index) => solvedAnswer({ ...plan, terms: termsAtSpot(plan.terms, spots[index]) }, solution));
}

/** An answer for each spot, in order. */
export function solveLadder(
  request: PriceRequest,
  { spots, bands, priceLimit = Infinity }: Ladder,
  progress: Progress,
): PriceAnswer[] {
  const answers = solveEach(bands, progress, (band, ofBand) =>
    withinPriceLimit(band.length * priceLimit, () => solveBand(request, band, ofBand)),
  ).flat();
  const position = new Map(bands.flatMap(({ input }) => input).map((spot, index) => [spot, index]));
  return spots.map((spot) => answers[position.get(spot) ?? NaN]);
}
