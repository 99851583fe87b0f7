// Which moves of the market the Greeks need, and how their changes become Greeks.
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { type MarketBump, UNIT_JACOBIAN } from '../../market/interval.ts';
import type { ValueChange, Valuation } from '../method.ts';

/** The sizes of the Greeks' bumps. */
export interface BumpSizing {
  /** As a fraction of the distance over which the price bends. */
  readonly fraction: number;
  /** Whether an American exercise boundary snaps to nodes, whose noise needs a wider bump of the volatility. */
  readonly snapsToNodes?: boolean;
}

/** What Greeks are made from: the slopes that need no bump, and a change for each bump. */
export interface Sensitivities extends Omit<Valuation, 'price'> {
  readonly changes: readonly ValueChange[];
}

export const PARAMETER_OF: Partial<Record<Greek, keyof MarketBump>> = {
  vega: 'volatility',
  vanna: 'volatility',
  volga: 'volatility',
  rho: 'rate',
  dividendRho: 'dividendYield',
};

/** As a fraction of a curve's lowest volatility, unless the method asks for more. */
const LARGEST_VOLATILITY_BUMP = 0.01;
/** A rate's bump is at most its fraction of 100%, or else this. Any less is lost in the rounding of a brief discount. */
const MIN_RATE_CAP = 1e-4;
/** An American exercise boundary hops from node to node as the volatility moves, and a bump must span many hops. */
const AMERICAN_WIDENING = 10;

export const needsSlopes = (greeks: readonly Greek[]): boolean =>
  greeks.some((greek) => greek === 'vanna' || !(greek in PARAMETER_OF));

/** How far a parameter must move to bend the price: a rate does so once its drift rivals the diffusion. */
export function naturalSize(
  { intervals, maturity }: Pick<Timeline, 'intervals' | 'maturity'>,
  parameter: keyof MarketBump,
  relativeBump: number,
): number {
  // The smallest shift of the quotes that moves some interval's number by as much as its volatility.
  const min = intervals.reduce(
    (bound, { volatility, jacobian = UNIT_JACOBIAN }) =>
      Math.min(bound, volatility / Math.max(1, Math.abs(jacobian[parameter]))),
    Infinity,
  );
  if (parameter !== 'volatility')
    return Math.min(min / Math.sqrt(maturity), 1 / maturity, Math.max(1, MIN_RATE_CAP / relativeBump));
  // A bump sized by one quiet segment of a curve would be lost in the rounding of the rest.
  const max = intervals.reduce((bound, { volatility }) => Math.max(bound, volatility), 0);
  return Math.min(Math.sqrt(min * max), min * Math.max(1, LARGEST_VOLATILITY_BUMP / relativeBump));
}

// Written out, since a computed key takes longer than a closed form does.
export const bumpOf = (parameter: keyof MarketBump, size: number): MarketBump => ({
  volatility: parameter === 'volatility' ? size : 0,
  rate: parameter === 'rate' ? size : 0,
  dividendYield: parameter === 'dividendYield' ? size : 0,
});

/** Either side of the parameter, unless that makes a CIR rate negative. */
export function pairOf(
  timeline: Timeline,
  parameter: keyof MarketBump,
  relativeBump: number,
  round = (size: number) => size,
): MarketBump[] {
  const size = round(relativeBump * naturalSize(timeline, parameter, relativeBump));
  const oneSided = parameter === 'rate' && timeline.model.type === 'cir' && timeline.intervals[0].rate < size;
  return [bumpOf(parameter, size), bumpOf(parameter, oneSided ? 2 * size : -size)];
}

/** A pair of bumps for each parameter that the Greeks need. */
export function bumpsFor(
  greeks: readonly Greek[],
  timeline: Timeline,
  { fraction, snapsToNodes }: BumpSizing,
): MarketBump[] {
  const bumps: MarketBump[] = [];
  for (const greek of greeks) {
    const parameter = PARAMETER_OF[greek];
    if (!parameter || bumps.some((bump) => bump[parameter] !== 0)) continue;
    const widened = parameter === 'volatility' && snapsToNodes && timeline.exercise === 'american';
    bumps.push(...pairOf(timeline, parameter, widened ? AMERICAN_WIDENING * fraction : fraction));
  }
  return bumps;
}

/** A Greek from the parabola through the unbumped value and a pair of bumps. */
export function fromPair(
  greek: Greek,
  parameter: keyof MarketBump,
  bumps: readonly MarketBump[],
  changes: readonly ValueChange[],
): number {
  const first = bumps.findIndex((bump) => bump[parameter] !== 0);
  const of = greek === 'vanna' ? 'delta' : 'price';
  const [near, far] = [bumps[first][parameter], bumps[first + 1][parameter]];
  const nearChord = changes[first][of] / near;
  const halfCurvature = (changes[first + 1][of] / far - nearChord) / (far - near);
  return greek === 'volga' ? 2 * halfCurvature : nearChord - halfCurvature * near;
}

export function greeksFrom(solution: Sensitivities, bumps: readonly MarketBump[], wanted: readonly Greek[]): Greeks {
  const greeks: Greeks = {};
  for (const greek of wanted) {
    const parameter = PARAMETER_OF[greek];
    greeks[greek] = parameter
      ? fromPair(greek, parameter, bumps, solution.changes)
      : solution[greek as 'delta' | 'gamma' | 'theta'];
  }
  return greeks;
}
