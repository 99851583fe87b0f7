// Which nodes are in the continuation region.
import { at } from './doubles';

const ROUNDING: f64 = 1e-12;

export function isHeld(values: usize, obstacle: usize, node: i32): bool {
  return at(values, node) - at(obstacle, node) > ROUNDING * abs(at(values, node));
}

function areHeld(values: usize, obstacle: usize, node: i32): i32 {
  const offset = usize(node) << 3;
  const pair = v128.load(values + offset);
  const excess = f64x2.sub(pair, v128.load(obstacle + offset));
  return i64x2.bitmask(f64x2.gt(excess, f64x2.mul(f64x2.splat(ROUNDING), f64x2.abs(pair))));
}

/** The first node from `node` on that is `held` or not, as asked; `last + 1` if there is none. */
export function firstNodeThat(held: bool, values: usize, obstacle: usize, node: i32, last: i32): i32 {
  const neither = held ? 0 : 3;
  for (; node + 3 <= last; node += 4) {
    if ((areHeld(values, obstacle, node) ^ neither) | (areHeld(values, obstacle, node + 2) ^ neither)) break;
  }
  while (node <= last && isHeld(values, obstacle, node) !== held) node++;
  return node;
}
