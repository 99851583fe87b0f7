// An American put by its integral equation. Set the market, the barrier and a guess at the curve; fit; then sum at each spot.
import { curvature, slope, value } from './american/gap-puts';
import { boundaryAt } from './american/curve';
import { both, first } from './american/functions';
import { sumAt } from './american/price';

export { setCurve } from './american/curve';
export { fit } from './american/newton';
export { setBarrier, setMarket } from './american/put';

export function boundaryToday(): f64 {
  return first(boundaryAt(both(1)));
}

/** Writes the value and its first two derivatives in log spot to `target`. */
export function valueAt(target: usize, logSpot: f64, boundary: f64, rule: usize, points: i32): void {
  sumAt(logSpot, boundary, rule, points);
  store<f64>(target, value);
  store<f64>(target, slope, 8);
  store<f64>(target, curvature, 16);
}
