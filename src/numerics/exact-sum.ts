// Sums without rounding, so that a total does not depend on the order or the grouping of its terms.

/** Numbers of rising size whose bits do not overlap, and which add up to a sum exactly (Shewchuk, 1997). */
export type ExactSum = number[];

export function addExactly(sum: ExactSum, term: number): void {
  let [carry, length] = [term, 0];
  for (const part of sum) {
    const rounded = carry + part;
    const lost = Math.abs(carry) < Math.abs(part) ? carry - (rounded - part) : part - (rounded - carry);
    if (lost !== 0) sum[length++] = lost;
    carry = rounded;
  }
  sum.length = length;
  if (carry !== 0) sum.push(carry);
}

/** The double that is nearest to the sum. */
export function nearestTo(sum: Readonly<ExactSum>): number {
  let total = 0;
  for (let index = sum.length - 1; index >= 0; index--) {
    const rounded = total + sum[index];
    const lost = sum[index] - (rounded - total);
    total = rounded;
    if (lost === 0) continue;
    // What looked like a tie between two doubles is none if the smaller parts lean one way.
    const leans = index > 0 && Math.sign(sum[index - 1]) === Math.sign(lost);
    return leans && total + 2 * lost - total === 2 * lost ? total + 2 * lost : total;
  }
  return total;
}
