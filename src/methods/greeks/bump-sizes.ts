// How far to bump each parameter, given the fractions that suit a method's noise.
import type { Timeline } from '../../contract/timeline.ts';
import { type BumpParameter, NO_BUMP } from '../../market/bump.ts';
import { bumpedIntervals, type Interval, isStill, UNIT_JACOBIAN } from '../../market/interval.ts';
import { type BumpSizes, NARROW_BUMP } from './differences.ts';

type CurveParameter = Exclude<BumpParameter, 'spot'>;

/** As a fraction of a curve's lowest volatility, unless the method asks for more. */
const LARGEST_VOLATILITY_BUMP = 0.01;
/** A rate's bump is at most its fraction of 100%, or else this. Any less is lost in the rounding of a brief discount. */
const MIN_RATE_CAP = 1e-4;

/** An interval as it would be without day weights, which scale a bump along with the volatility. */
function unweighted(interval: Interval): Interval {
  const { volatility, jacobian } = interval;
  if (!jacobian || jacobian.varianceWeight === 1 || isStill(interval)) return interval;
  const root = Math.sqrt(jacobian.varianceWeight);
  return {
    ...interval,
    volatility: volatility / root,
    jacobian: { ...jacobian, volatility: jacobian.volatility / root },
  };
}

/** How far a parameter must move to bend the price: a rate does so once its drift rivals the diffusion. */
export function naturalSize(
  { intervals: all, maturity }: Pick<Timeline, 'intervals' | 'maturity'>,
  parameter: CurveParameter,
  fraction: number,
): number {
  const intervals = all.every(isStill) ? all : all.filter((interval) => !isStill(interval)).map(unweighted);
  // The smallest shift of the quotes that moves some interval's number by as much as its volatility.
  const min = intervals.reduce(
    (bound, { volatility, jacobian = UNIT_JACOBIAN }) =>
      Math.min(bound, volatility / Math.max(1, Math.abs(jacobian[parameter]))),
    Infinity,
  );
  if (parameter !== 'volatility')
    return Math.min(min / Math.sqrt(maturity), 1 / maturity, Math.max(1, MIN_RATE_CAP / fraction));
  // A bump sized by one quiet segment of a curve would be lost in the rounding of the rest.
  const max = intervals.reduce((bound, { volatility }) => Math.max(bound, volatility), 0);
  return Math.min(Math.sqrt(min * max), min * Math.max(1, LARGEST_VOLATILITY_BUMP / fraction));
}

/** Either side of the parameter, unless that takes a rate under the model's least. */
const stepsOf = ({ intervals, model }: Timeline, parameter: CurveParameter, step: number): number[] => [
  step,
  parameter === 'rate' && intervals[0].rate - step < model.minRate ? 2 * step : -step,
];

/** Of a method without an error bound. */
export interface BumpSizing {
  /** Of the natural size. */
  readonly fraction: number;
  /** Whether an American exercise boundary hops from node to node as the volatility moves. */
  readonly snapsToNodes?: boolean;
}

/** A bump of the volatility must then span many hops. */
const AMERICAN_WIDENING = 10;

export const unboundedSizes =
  (timeline: Timeline, sizing: BumpSizing): BumpSizes =>
  (parameter) => {
    if (parameter === 'spot') return undefined;
    const widened = parameter === 'volatility' && sizing.snapsToNodes && timeline.exercise === 'american';
    const fraction = widened ? AMERICAN_WIDENING * sizing.fraction : sizing.fraction;
    return { steps: stepsOf(timeline, parameter, fraction * naturalSize(timeline, parameter, fraction)), fraction };
  };

/** Of a method with an error bound: fractions of the natural size for first and second derivatives. */
export interface BumpFractions {
  readonly first: number;
  readonly second: number;
  /** In place of `first` for a rate or a yield under early exercise, unless twice this reaches a kink. */
  readonly wide?: number | undefined;
}

/** Up to this fraction, a bump to one side is enough. */
export const SMOOTH_BUMP = 1e-6;
/** The slope beside a kink can near its limit as slowly as a logarithm, so it is read some way off. */
const KINK_BUMP = 1e-4;
/** Early exercise also bends the price over the gap between rate and yield, which can be far under the natural size. */
const WIDEST_SHARP_BUMP = 0.004;
/** Doubling a pair of bumps changes a smooth Greek by three times its bias. This leaves a margin. */
const DOUBLING_WEIGHT = 0.6;

/** To a power of √2, so that contracts on one fitted surface ask for the same bumped fits. */
const rounded = (size: number): number => Math.exp((Math.round(2 * Math.log2(size)) * Math.LN2) / 2);

/** Early exercise begins to pay where a rate or a yield passes 0, or one passes the other. The price kinks there. */
function straddlesKink({ intervals }: Timeline, parameter: CurveParameter, steps: readonly number[]): boolean {
  const [up, down] = steps.map((step) => bumpedIntervals(intervals, NO_BUMP.plus(parameter, step)));
  const crosses = (one: number, other: number) => one !== other && one * other <= 0;
  return up.some(({ rate, dividendYield }, index) => {
    const other = down[index];
    return (
      crosses(rate, other.rate) ||
      crosses(dividendYield, other.dividendYield) ||
      crosses(rate - dividendYield, other.rate - other.dividendYield)
    );
  });
}

/**
 * For a wide move of the spot. A five-point slope leaves a few hundredths of what doubling the steps changes, and ripples
 * too short for it, which show in the curvature. They are a larger part of a curvature's own bias.
 */
export const wideSpotSizes =
  (step: number): BumpSizes =>
  (_, order) => ({
    steps: [step, -step],
    fraction: NARROW_BUMP,
    movesSpot: true,
    ...(order === 1 ? { doublingWeight: 0.015, kinkWeight: 0.05, kinkIsCentred: true } : { doublingWeight: 0.1 }),
  });

export const boundedSizes =
  (timeline: Timeline, fractions: BumpFractions): BumpSizes =>
  (parameter, order) => {
    if (parameter === 'spot') return undefined;
    const stepsAt = (fraction: number) =>
      stepsOf(timeline, parameter, rounded(fraction * naturalSize(timeline, parameter, fraction)));
    const sharp = parameter !== 'volatility' && timeline.exercise !== 'european';
    const wide = sharp && fractions.wide ? Math.min(fractions.wide, WIDEST_SHARP_BUMP) : 0;
    const wanted = wide > 0 && !straddlesKink(timeline, parameter, stepsAt(2 * wide)) ? wide : fractions.first;
    const first = sharp ? Math.min(wanted, WIDEST_SHARP_BUMP) : wanted;
    const beside = Math.max(first, KINK_BUMP);
    const kinked = sharp && straddlesKink(timeline, parameter, stepsAt(beside));
    const fraction = order === 2 ? fractions.second : kinked ? beside : first;
    const steps = stepsAt(fraction);
    if (fraction <= SMOOTH_BUMP) return { steps: [steps[0]], fraction };
    const measured = fraction > (sharp ? KINK_BUMP : NARROW_BUMP);
    // At a kink the Greek is the mean of the slopes on the two sides, and its bound is the whole gap between them.
    const kinkIsCentred = kinked && measured && straddlesKink(timeline, parameter, stepsAt(KINK_BUMP));
    return {
      steps,
      fraction,
      doublingWeight: measured ? DOUBLING_WEIGHT : 0,
      kinkWeight: Number(kinked),
      kinkIsCentred,
    };
  };
