/** The value with half of the weight on either side. There must be at least one. */
export function weightedMedian(values: readonly number[], weights = values.map(() => 1)): number {
  const order = [...values.keys()].sort((one, other) => values[one] - values[other]);
  let left = weights.reduce((sum, weight) => sum + weight, 0) / 2;
  return values[order.find((index) => (left -= weights[index]) <= 0) ?? order[0]];
}
