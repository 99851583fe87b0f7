// One backward step over nodes 1 to last − 1, two nodes a vector. Each may also write node `last`, which the caller
// sets afterwards, and read one double past it. Four vectors a turn take a quarter less time than one.

function weigh(below: v128, here: v128, above: v128, downs: v128, middles: v128, ups: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(downs, below), f64x2.mul(ups, above)), f64x2.mul(middles, here));
}

export function sweep(from: usize, to: usize, last: i32, down: f64, middle: f64, up: f64): void {
  const downs = f64x2.splat(down);
  const middles = f64x2.splat(middle);
  const ups = f64x2.splat(up);
  const end = from + (usize(last - 1) << 3);
  let below = v128.load(from);
  for (; from + 48 < end; from += 64, to += 64) {
    const first = v128.load(from, 16);
    v128.store(to, weigh(below, v128.load(from, 8), first, downs, middles, ups), 8);
    const second = v128.load(from, 32);
    v128.store(to, weigh(first, v128.load(from, 24), second, downs, middles, ups), 24);
    const third = v128.load(from, 48);
    v128.store(to, weigh(second, v128.load(from, 40), third, downs, middles, ups), 40);
    below = v128.load(from, 64);
    v128.store(to, weigh(third, v128.load(from, 56), below, downs, middles, ups), 56);
  }
  for (; from < end; from += 16, to += 16) {
    const above = v128.load(from, 16);
    v128.store(to, weigh(below, v128.load(from, 8), above, downs, middles, ups), 8);
    below = above;
  }
}

/** The same, with no value under the obstacle. */
export function sweepAbove(from: usize, to: usize, obstacle: usize, last: i32, down: f64, middle: f64, up: f64): void {
  const downs = f64x2.splat(down);
  const middles = f64x2.splat(middle);
  const ups = f64x2.splat(up);
  const end = from + (usize(last - 1) << 3);
  let below = v128.load(from);
  for (; from + 48 < end; from += 64, to += 64, obstacle += 64) {
    const first = v128.load(from, 16);
    let held = weigh(below, v128.load(from, 8), first, downs, middles, ups);
    v128.store(to, f64x2.pmax(held, v128.load(obstacle, 8)), 8);
    const second = v128.load(from, 32);
    held = weigh(first, v128.load(from, 24), second, downs, middles, ups);
    v128.store(to, f64x2.pmax(held, v128.load(obstacle, 24)), 24);
    const third = v128.load(from, 48);
    held = weigh(second, v128.load(from, 40), third, downs, middles, ups);
    v128.store(to, f64x2.pmax(held, v128.load(obstacle, 40)), 40);
    below = v128.load(from, 64);
    held = weigh(third, v128.load(from, 56), below, downs, middles, ups);
    v128.store(to, f64x2.pmax(held, v128.load(obstacle, 56)), 56);
  }
  for (; from < end; from += 16, to += 16, obstacle += 16) {
    const above = v128.load(from, 16);
    const held = weigh(below, v128.load(from, 8), above, downs, middles, ups);
    v128.store(to, f64x2.pmax(held, v128.load(obstacle, 8)), 8);
    below = above;
  }
}

/** A step whose move, in cells, has the given variance and the mean `mean + node·meanSlope`. */
export function sweepStretched(
  from: usize,
  to: usize,
  last: i32,
  discount: f64,
  variance: f64,
  mean: f64,
  meanSlope: f64,
): void {
  const discounts = f64x2.splat(discount);
  const halfDiscounts = f64x2.splat(discount / 2);
  const variances = f64x2.splat(variance);
  const advance = f64x2.splat(2 * meanSlope);
  const end = from + (usize(last - 1) << 3);
  let means = f64x2(mean + meanSlope, mean + 2 * meanSlope);
  for (; from < end; from += 16, to += 16) {
    const here = v128.load(from, 8);
    const rise = f64x2.sub(v128.load(from, 16), here);
    const fall = f64x2.sub(v128.load(from), here);
    const diffusion = f64x2.mul(f64x2.add(variances, f64x2.mul(means, means)), f64x2.add(rise, fall));
    const change = f64x2.add(diffusion, f64x2.mul(means, f64x2.sub(rise, fall)));
    v128.store(to, f64x2.add(f64x2.mul(discounts, here), f64x2.mul(halfDiscounts, change)), 8);
    means = f64x2.add(means, advance);
  }
}

/** obstacle[j] = cash + first·ratio^j + mask[j], for j from 0 to last. */
export function fillObstacle(obstacle: usize, mask: usize, last: i32, cash: f64, first: f64, ratio: f64): void {
  const cashes = f64x2.splat(cash);
  const advance = f64x2.splat(ratio * ratio);
  const end = obstacle + (usize(last) << 3);
  let shares = f64x2(first, first * ratio);
  for (; obstacle <= end; obstacle += 16, mask += 16) {
    v128.store(obstacle, f64x2.add(f64x2.add(cashes, shares), v128.load(mask)));
    shares = f64x2.mul(shares, advance);
  }
}
