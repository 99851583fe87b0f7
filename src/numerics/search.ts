// Searches on a line that need no derivatives.

/** Narrows a bracket so many times around the point where `isBelow` turns from true to false. */
export function bisect(isBelow: (x: number) => boolean, low: number, high: number, halvings: number) {
  for (let halving = 0; halving < halvings; halving++) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return { low, high, middle: (low + high) / 2 };
}

export const GOLDEN_FRACTION = (3 - Math.sqrt(5)) / 2;

/** The highest point by golden section, from three of which the middle one is the highest. A tie goes to the left. */
export function goldenSection<Point extends { readonly x: number }>(
  pointAt: (x: number) => Point,
  score: (point: Point) => number,
  [left, best, right]: readonly Point[],
  isSettled: (left: Point, best: Point, right: Point) => boolean,
): Point {
  while (!isSettled(left, best, right)) {
    const towardsRight = right.x - best.x > best.x - left.x;
    const trial = pointAt(best.x + GOLDEN_FRACTION * ((towardsRight ? right : left).x - best.x));
    if (towardsRight) [left, best, right] = score(trial) > score(best) ? [best, trial, right] : [left, best, trial];
    else [left, best, right] = score(trial) >= score(best) ? [left, trial, best] : [trial, best, right];
  }
  return best;
}
