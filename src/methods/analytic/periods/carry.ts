import type { Range } from '../../../numerics/range.ts';
import type { Progress } from '../../method.ts';
import { type Claim, growsWithSpot, type Piece } from '../claim.ts';
import { addSurvivingPiece } from '../formulas/closed-form.ts';
import { fitSeam } from './fit.ts';
import { addHitValue } from '../formulas/hit-value.ts';
import { type Detail, detailsAtStart, finestWidth, jumpAt } from './mesh.ts';
import { Panel } from './panel.ts';
import { Quadrature } from './quadrature.ts';
import { type Seam, seamsOf } from './seam.ts';
import { endLower, endUpper, type Stage } from '../stage.ts';
import { Sum } from '../sum.ts';

/** A knock-out's value at the start of a stage, for a position inside the barriers. */
export type ValueAt = (position: number) => Sum;

/** Where the panels lie on each seam. */
export type Mesh = readonly { readonly seam: Seam; readonly parts: readonly Range[] }[];

export interface Carried {
  readonly valueAt: ValueAt;
  readonly mesh: Mesh;
  /** What interpolation, quadrature and the paths left out can add to today's price. */
  readonly error: number;
  /** The largest expected slope in log spot on any seam. */
  readonly steepness: number;
}

export interface Aim {
  readonly starts: Range;
  /** The error to aim for in today's price. */
  readonly tolerance: number;
  readonly progress: Progress;
}

/** Over a wider panel, exp(y) would drown the low end in the rounding of the high end. */
export const GROWING_VALUE: Detail = { low: 0, high: Infinity, width: 3 };

/** The value at the start of the last stage. */
export function closedForm(stage: Stage, { surviving, atHit }: Claim): ValueAt {
  return (position) => {
    const sum = new Sum();
    for (const piece of surviving) addSurvivingPiece(sum, stage, position, piece);
    if (atHit > 0) addHitValue(sum, stage, position, atHit);
    return sum;
  };
}

/** The value at the start of a stage, given the panels on the seam at its end, where they survive the next one. */
function stepBack(stage: Stage, claim: Claim, seam: Seam, alive: readonly Panel[]): ValueAt {
  const { atHit } = claim;
  const knockedOut = (low: number, high: number) =>
    atHit > 0 && low < high ? [new Panel(low, high, () => atHit)] : [];
  const below = knockedOut(seam.low, alive.at(0)?.low ?? seam.high);
  const above = knockedOut(alive.at(-1)?.high ?? seam.high, seam.high);
  const quadrature = new Quadrature(stage, [...below, ...alive, ...above], growsWithSpot(claim));
  return (position) => {
    const sum = new Sum();
    quadrature.addIntegral(sum, position);
    if (atHit > 0) addHitValue(sum, stage, position, atHit);
    return sum;
  };
}

/** No more than the knock-out could be worth if nothing but its best payment were ever made. */
function ceilingOf({ surviving, atHit }: Claim, seams: readonly Seam[], last: Stage): number {
  const { past, starts } = seams[seams.length - 1];
  const decay = past.decay + last.decay;
  const forward = starts.high + past.drift + last.drift + 0.5 * (past.variance + last.variance);
  const bestOf = ({ cash, shares, high }: Piece) =>
    shares > 0 ? shares * Math.exp(Math.min(forward, high, endUpper(last)) - decay) : Math.abs(cash) * Math.exp(-decay);
  const leastDecay = seams.reduce((least, seam) => Math.min(least, seam.past.decay), Math.min(0, decay));
  return surviving.reduce((total, piece) => total + bestOf(piece), atHit * Math.exp(-leastDecay));
}

/** Carries a knock-out's value back from its last stage to its first, choosing the panels on each seam as it goes. */
export function carry(stages: readonly Stage[], claim: Claim, { starts, tolerance, progress }: Aim): Carried {
  const grows = growsWithSpot(claim);
  const seams = seamsOf(stages, starts, grows);
  const last = stages[seams.length];
  const variance = seams[seams.length - 1].past.variance + last.variance;
  const mesh: Mesh[number][] = [];
  let valueAt = closedForm(last, claim);
  let details = claim.surviving.flatMap(({ low, high }) => [jumpAt(low), jumpAt(high)]);
  let error = Number.EPSILON * stages.length * ceilingOf(claim, seams, last);
  let steepness = 0;
  for (let index = seams.length - 1; index >= 0; index--) {
    const seam = seams[index];
    const next = stages[index + 1];
    const later = valueAt;
    details.push(jumpAt(endLower(next)), jumpAt(endUpper(next)));
    const fit = fitSeam({
      seam,
      range: { low: Math.max(seam.low, next.lower), high: Math.min(seam.high, next.upper) },
      valueAt: (position) => later(position).value,
      details: [...detailsAtStart(next, details), ...(grows ? [GROWING_VALUE] : [])],
      // Gamma feels an error in inverse proportion to the variance up to its seam.
      tolerance: tolerance * Math.max(1e-5, seam.past.variance / variance / seams.length),
      finestWidth: finestWidth(next),
    });
    mesh.push({ seam, parts: fit.panels.map(({ low, high }) => ({ low, high })) });
    valueAt = stepBack(stages[index], claim, seam, fit.panels);
    details = [...fit.details, jumpAt(next.lower), jumpAt(next.upper)];
    error += fit.error;
    steepness = Math.max(steepness, fit.steepness);
    progress(1 - index / seams.length);
  }
  return { valueAt, mesh: mesh.reverse(), error, steepness };
}

/** The same for a slightly different market on the same panels, so that their errors cancel in a Greek. */
export function carryOn(mesh: Mesh, stages: readonly Stage[], claim: Claim, progress: Progress): ValueAt {
  let valueAt = closedForm(stages[mesh.length], claim);
  for (let index = mesh.length - 1; index >= 0; index--) {
    const { seam, parts } = mesh[index];
    const later = valueAt;
    const panels = parts.map(({ low, high }) => new Panel(low, high, (position) => later(position).value));
    valueAt = stepBack(stages[index], claim, seam, panels);
    progress(1 - index / mesh.length);
  }
  return valueAt;
}
