// The transpose of values/projection.ts, for one factor node.
import type { LinearPayoff } from '../../../../contract/payoff.ts';
import { doubles } from '../../../../numerics/doubles.ts';
import type { GridValues } from '../values/grid-values.ts';
import { forEachPiece, hatHeight, roughNodesOf } from '../values/projection.ts';
import { GAUSS, type ValueFunction } from '../values/value-function.ts';

/** Is told the price's derivative in a continuation value at one spot. */
export type Deposit = (spot: number, mass: number) => void;

const onNode = new Float64Array(1);

/** What exercise pays over holding on. */
function gainAt({ continuationAt }: ValueFunction, spot: number): number {
  return continuationAt(spot, onNode) - onNode[0];
}

/** The same for the larger of the continuation value and what exercise pays, which no quote moves. */
export function depositIfHeld(values: ValueFunction, deposit: Deposit, spot: number, mass: number): void {
  if (mass !== 0 && !(gainAt(values, spot) > 0)) deposit(spot, mass);
}

/** The part of a piece in which the holder holds on, where the gain runs straight through its two Gauss points. */
function heldPart(values: ValueFunction, from: number, to: number): [number, number] {
  const early = gainAt(values, from + (0.5 - GAUSS) * (to - from));
  if (early === -Infinity) return [from, to];
  const late = gainAt(values, from + (0.5 + GAUSS) * (to - from));
  const rise = (late - early) / (2 * GAUSS);
  const [first, last] = [(early + late - rise) / 2, (early + late + rise) / 2];
  if (late === -Infinity || (first <= 0 && last <= 0)) return [from, to];
  if (first >= 0 && last >= 0) return [from, from];
  const crossing = from - (first / rise) * (to - from);
  return first < 0 ? [from, crossing] : [crossing, to];
}

/**
 * Takes the masses on a grid's nodes to the value function that was projected on it. Those on its boundaries and its
 * strike node are left to the caller, and may grow.
 */
export function projectTransposed(
  values: ValueFunction,
  { spots, values: masses, strikeNode }: GridValues,
  exercise: LinearPayoff | undefined,
  deposit: Deposit,
): void {
  const last = spots.length - 1;
  const nodes = roughNodesOf(values, { spots, values: doubles(spots.length), strikeNode }, exercise);
  const onMeans = doubles(spots.length);
  for (let i = 1; i < last; i++) {
    if (i === strikeNode) continue;
    if (!nodes.rough[i]) {
      depositIfHeld(values, deposit, spots[i], masses[i]);
      continue;
    }
    const { below, above } = nodes.weightsAt(i);
    onMeans[i - 1] += below * masses[i];
    onMeans[i] += (1 - below - above) * masses[i];
    onMeans[i + 1] += above * masses[i];
  }
  for (const i of [0, strikeNode, last]) {
    masses[i] += onMeans[i];
    onMeans[i] = 0;
  }
  forEachPiece(values, spots, nodes.rough, (cell, start, end) => {
    const [from, to] = heldPart(values, start, end);
    const low = onMeans[cell] * hatHeight(spots, cell);
    const slope = (onMeans[cell + 1] * hatHeight(spots, cell + 1) - low) / (spots[cell + 1] - spots[cell]);
    for (let side = -1; from < to && side <= 1; side += 2) {
      const spot = from + (0.5 + side * GAUSS) * (to - from);
      deposit(spot, ((low + slope * (spot - spots[cell])) * (to - from)) / 2);
    }
  });
}
