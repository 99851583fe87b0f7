/**
 * The weights on f(step) − f(0) that give a derivative of f at 0. One step gives the chord's slope, and two give the
 * slope or curvature of the parabola through the three points.
 */
export function derivativeWeights(order: number, steps: readonly number[]): number[] {
  if (steps.length === 1) return [1 / steps[0]];
  const [a, b] = steps;
  return order === 1 ? [b / (a * (b - a)), a / (b * (a - b))] : [2 / (a * (a - b)), 2 / (b * (b - a))];
}
