// One step of backward induction on an array of nodes. Arrays are addresses of doubles, and do not overlap.

/** target[i] = down·source[i] + up·source[i + 1] */
export function stepBinomial(target: usize, source: usize, count: i32, down: f64, up: f64): void {
  const downs = f64x2.splat(down);
  const ups = f64x2.splat(up);
  const pairsEnd = target + ((<usize>(count & ~1)) << 3);
  for (; target < pairsEnd; target += 16, source += 16) {
    v128.store(target, f64x2.add(f64x2.mul(downs, v128.load(source)), f64x2.mul(ups, v128.load(source, 8))));
  }
  if (count & 1) store<f64>(target, down * load<f64>(source) + up * load<f64>(source, 8));
}

/** target[i] = down·source[i] + up·source[i + 2] + middle·source[i + 1] */
export function stepTrinomial(target: usize, source: usize, count: i32, down: f64, middle: f64, up: f64): void {
  const downs = f64x2.splat(down);
  const middles = f64x2.splat(middle);
  const ups = f64x2.splat(up);
  const pairsEnd = target + ((<usize>(count & ~1)) << 3);
  for (; target < pairsEnd; target += 16, source += 16) {
    const outer = f64x2.add(f64x2.mul(downs, v128.load(source)), f64x2.mul(ups, v128.load(source, 16)));
    v128.store(target, f64x2.add(outer, f64x2.mul(middles, v128.load(source, 8))));
  }
  if (count & 1) {
    store<f64>(target, down * load<f64>(source) + up * load<f64>(source, 16) + middle * load<f64>(source, 8));
  }
}

/** values[i] = max(values[i], cash + shares·spots[i]) */
export function exercise(values: usize, spots: usize, count: i32, cash: f64, shares: f64): void {
  const cashes = f64x2.splat(cash);
  const holdings = f64x2.splat(shares);
  const pairsEnd = values + ((<usize>(count & ~1)) << 3);
  for (; values < pairsEnd; values += 16, spots += 16) {
    v128.store(values, f64x2.pmax(v128.load(values), f64x2.add(cashes, f64x2.mul(holdings, v128.load(spots)))));
  }
  if (count & 1) store<f64>(values, max(load<f64>(values), cash + shares * load<f64>(spots)));
}
