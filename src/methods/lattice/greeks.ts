// Refines each Greek until its own bound is small enough, once for every model.
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import type { MarketBump } from '../../market/bump.ts';
import { type BoundedGreeks, greekScalesOf, LEEWAY } from '../greeks/bounds.ts';
import { boundedSizes, SMOOTH_BUMP, wideSpotSizes } from '../greeks/bump-sizes.ts';
import { bumpsOf, type Difference, differencesFor, isSlope } from '../greeks/differences.ts';
import type { Task } from '../method.ts';
import { finerLevels, isMisleading, knownErrors } from './errors.ts';
import { type GreekEstimate, estimateGreek, type SpotContext } from './greek-estimate.ts';
import { type GridCache, moved, solvesFor } from './grid-cache.ts';
import type { GridLevel, Scheme } from './scheme.ts';

/** A second difference magnifies noise by the inverse square of its bump, and an exercise boundary makes noise. */
const VOLGA_BUMP = { smooth: 0.002, noisy: 0.01 };
/** A finer grid's Greek is taken unless its bound is this many times larger, as it is once rounding takes over. */
const NOISIER = 1.2;
/** The bound of a coarser grid's Greek is at least this many times its distance from a finer one's. */
const REACH = 1.5;
/** A group of Greeks is refined within this many times the work of the price, or else this many microseconds. */
const MAX_WORK = { times: 10, min: 30_000 };
/** One more level is this many times the work, and cuts an error as much. A Greek may take it to escape a warning. */
const NEXT_LEVEL = 4;
/** The likely work of one bump on all its grids, over that of the price. */
const BUMP_WORK = 0.8;

type BumpTerms = Pick<Scheme, 'minBump' | 'minVolatilityBump' | 'wideRateBump' | 'secondDifference' | 'spotBump'>;

function differencesOf(
  { timeline, greeks }: Task,
  { minBump, minVolatilityBump = minBump, wideRateBump: wide, secondDifference, spotBump }: BumpTerms,
): Difference[] {
  const noisy = timeline.exercise === 'american' || minBump > SMOOTH_BUMP;
  const second = Math.max(secondDifference?.minBump ?? minVolatilityBump, noisy ? VOLGA_BUMP.noisy : VOLGA_BUMP.smooth);
  const { spot } = timeline;
  return differencesFor(greeks, spot, (parameter, order) =>
    parameter === 'spot' && spotBump
      ? { steps: [spotBump, -spotBump], fraction: spotBump * spot * greekScalesOf(timeline, spot).delta }
      : boundedSizes(timeline, { first: parameter === 'volatility' ? minVolatilityBump : minBump, second, wide })(
          parameter,
          order,
        ),
  );
}

/** Every bump that the Greeks take, on some grid. */
export function likelyBumps(task: Task, scheme: BumpTerms): MarketBump[] {
  return bumpsOf(differencesOf(task, scheme), ['terms', 'doubled']);
}

/** The likely work of the Greeks over that of the price. */
export const solvesForGreeks = (task: Task, scheme: Scheme): number =>
  task.greeks.length === 0 ? 0 : (scheme.bumpWork ?? BUMP_WORK) * solvesFor(scheme, likelyBumps(task, scheme));

const isInSpot = (greek: Greek): boolean => greek === 'delta' || greek === 'gamma';

/** For each Greek, its best estimate so far at each spot. */
type Best = Partial<Record<Greek, GreekEstimate[]>>;

/** A coarser estimate that is kept must reach the finer one, which may have found what its grids all missed. */
function better(coarser: GreekEstimate | undefined, finer: GreekEstimate): GreekEstimate {
  if (!coarser) return finer;
  const bound = Math.max(coarser.bound, REACH * Math.abs(finer.value - coarser.value));
  return finer.bound > NOISIER * bound ? { ...coarser, bound } : finer;
}

const narrowlyWarns = ({ bound, target, excess }: GreekEstimate): boolean =>
  bound > LEEWAY * target && excess <= NEXT_LEVEL;

/** Judges the differences on one level. Gives those that are still unsettled, and the estimate that is furthest off. */
function judge(
  grids: GridCache,
  open: readonly Difference[],
  [level, pricedLevel]: readonly GridLevel[],
  contexts: readonly SpotContext[],
  best: Best,
) {
  const bumps = bumpsOf(open);
  for (const series of grids.series(level, true)) for (const each of series) grids.changes(each, bumps);
  grids.changes(level, bumpsOf(open, ['doubled']));
  const priced = contexts.map(({ at, spot }) => knownErrors(grids, level, pricedLevel, at, spot));
  let worst: GreekEstimate | undefined;
  const unsettled = open.filter((difference) => {
    const kept = (best[difference.greek] ??= []);
    let settled = true;
    for (const context of contexts) {
      const finer = estimateGreek(grids, difference, context, priced[context.at]);
      kept[context.at] = better(kept.at(context.at), finer);
      if (!(kept[context.at].excess > 1)) continue;
      settled = false;
      if (!worst || finer.excess > worst.excess) worst = finer;
    }
    return !settled;
  });
  return { unsettled, worst };
}

/** The task's Greeks with their bounds at each spot, given the level that gave the prices. */
export function refineGreeks(
  task: Task,
  grids: GridCache,
  priced: GridLevel,
  contexts: readonly SpotContext[],
): BoundedGreeks[] {
  const { scheme } = grids;
  const usualWork = Math.max(scheme.minGreekWork ?? MAX_WORK.min, MAX_WORK.times * grids.spent);
  const [work, lastWork] = [1, NEXT_LEVEL].map((times) => Math.min(scheme.workLimit / 2, times * usualWork));
  const best: Best = {};
  const differences = differencesOf(task, scheme);
  const settle = (isInGroup: (greek: Greek) => boolean, start: GridLevel, among = differences) => {
    let granted = 0;
    for (let [open, level] = [among.filter(({ greek }) => isInGroup(greek)), start]; open.length > 0;) {
      const { unsettled, worst } = judge(grids, open, [level, priced], contexts, best);
      if (!worst) return;
      const bumps = bumpsOf(unsettled);
      // On top of the first level, a Greek may go as far as the price did.
      granted ||= grids.spentOnGrids + grids.workFor(priced, bumps);
      const limit = granted + (narrowlyWarns(worst) ? lastWork : work);
      const affordable = (finer: GridLevel) => grids.affords(finer, limit, bumps, priced);
      const next = finerLevels(worst.errors, worst.allowed).find(affordable);
      if (!next) return;
      [open, level] = [unsettled, next];
    }
  };
  // What is read off the grids, as a random rate's rho is, need not drag any bumps to a finer level.
  const readsRho = differences.some((each) => each.greek === 'rho' && solvesFor(scheme, bumpsOf([each])) === 0);
  const isFree = (greek: Greek) => isSlope(greek) || (readsRho && greek === 'rho');
  // A difference of prices needs fewer digits than the price.
  let coarser = moved(
    scheme.bumpLevel?.(priced) ?? priced,
    0,
    priced[0] > (scheme.maxSharedLevel ?? scheme.minBumpLevel) ? -1 : 0,
  );
  while (contexts.some((each) => isMisleading(grids, coarser[0], priced, each))) {
    const finer = moved(coarser, 0, 1);
    if (grids.workFor(finer, bumpsOf(differences)) > work) break;
    coarser = finer;
  }
  const { wideSpotBump } = scheme;
  if (task.greeks.some(isInSpot) && wideSpotBump?.isSmooth(coarser, grids.spend)) {
    settle(
      isInSpot,
      coarser,
      differencesFor(task.greeks.filter(isInSpot), contexts[0].spot, wideSpotSizes(wideSpotBump.step)),
    );
  }
  const isMet = (greek: Greek) => best[greek]?.every(({ bound, target }) => bound <= LEEWAY * target);
  if (scheme.spotBump && !wideSpotBump) settle(isInSpot, coarser);
  // A slight move of the surface is the last resort after a wide one, and must not use up theta's work.
  if (wideSpotBump) settle((greek) => isInSpot(greek) && !isMet(greek), priced);
  settle((greek) => isFree(greek) && best[greek] === undefined, priced);
  settle((greek) => !isFree(greek) && greek !== 'volga', coarser);
  settle(
    (greek) => greek === 'volga',
    priced.with(0, Math.max(priced[0], scheme.secondDifference?.minLevel ?? scheme.minBumpLevel)),
  );
  return contexts.map(({ at }) => {
    const [greeks, greekErrors]: Greeks[] = [{}, {}];
    for (const greek of task.greeks) {
      greeks[greek] = best[greek]?.[at].value;
      greekErrors[greek] = best[greek]?.[at].bound;
    }
    return { greeks, greekErrors };
  });
}
