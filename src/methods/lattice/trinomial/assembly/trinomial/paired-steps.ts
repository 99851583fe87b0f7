// Steps without exercise on a mesh that stands still. A long and a short step are then one five-point filter, given a
// ghost node past each boundary that makes the first step give the boundary its value.
import { BoundaryCondition } from './boundary-condition';
import { BranchWeights } from './branch-weights';
import { at, put } from './doubles';

function weighed(weight: v128, value: v128, otherWeight: v128, other: v128): v128 {
  return f64x2.add(f64x2.mul(weight, value), f64x2.mul(otherWeight, other));
}

/** Takes pairs of steps in place, on at least four cells. Node 1 is aligned with a vector. */
export function rollBackInPairs(
  values: usize,
  last: i32,
  pairs: i32,
  first: BranchWeights,
  second: BranchWeights,
  lower: BoundaryCondition,
  upper: BoundaryCondition,
): void {
  const twoDown = f64x2.splat(first.down * second.down);
  const oneDown = f64x2.splat(first.down * second.middle + first.middle * second.down);
  const level = f64x2.splat(first.down * second.up + first.middle * second.middle + first.up * second.down);
  const oneUp = f64x2.splat(first.up * second.middle + first.middle * second.up);
  const twoUp = f64x2.splat(first.up * second.up);
  // A ghost is a constant less a multiple of the node next to the boundary, which goes into that node's own weight.
  const isOdd = (last & 1) === 1;
  const perDown = 1 / first.down;
  const perUp = 1 / first.up;
  const lowLevel = f64x2.sub(level, f64x2(second.down * first.up, 0));
  const highCut = second.up * first.down;
  const highLevel = f64x2.sub(level, isOdd ? f64x2(0, highCut) : f64x2(highCut, 0));
  /** The last pair of nodes with one inside the corridor. */
  const end = values + (usize((last | 1) - 2) << 3);
  let lowValue = at(values, 0);
  let highValue = at(values, last);
  for (; pairs > 0; pairs--) {
    const lowGhost = f64x2((lower.after(first.discount) - first.middle * lowValue) * perDown, lowValue);
    const highConstant = (upper.after(first.discount) - first.middle * highValue) * perUp;
    const highGhost = f64x2(isOdd ? highValue : highConstant, highConstant);
    lowValue = lower.after(second.discount);
    highValue = upper.after(second.discount);
    // Each load matches one earlier store, since one that straddled two would wait for them to reach the cache.
    let before = lowGhost;
    let here = v128.load(values, 8);
    let below = v128.shuffle<f64>(before, here, 1, 2);
    let own = lowLevel;
    for (let address = values + 8; address < end; address += 16) {
      const next = v128.load(address, 16);
      const above = v128.shuffle<f64>(here, next, 1, 2);
      const downs = f64x2.add(weighed(twoDown, before, oneDown, below), f64x2.mul(own, here));
      v128.store(address, f64x2.add(downs, weighed(twoUp, next, oneUp, above)));
      before = here;
      below = above;
      here = next;
      own = level;
    }
    const downs = f64x2.add(weighed(twoDown, before, oneDown, below), f64x2.mul(highLevel, here));
    const stepped = f64x2.add(downs, weighed(twoUp, highGhost, oneUp, v128.shuffle<f64>(here, highGhost, 1, 2)));
    v128.store(end, isOdd ? stepped : f64x2.replace_lane(stepped, 1, highValue));
  }
  put(values, 0, lowValue);
  put(values, last, highValue);
}
