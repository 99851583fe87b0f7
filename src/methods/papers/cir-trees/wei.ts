import { clamp } from '../../../numerics/range.ts';
import { rootDrift, type CirInputs, type CirTree } from './tree.ts';

/**
 * Wei's tree, as extended to a CIR rate (Appolloni's thesis, section 4.3.1). Rows follow 2√r/σr and columns the part of
 * the log spot that is independent of it. Each is a binomial walk of unit variance that jumps as far as its drift needs.
 */
export function weiTree({ volatility, dividendYield, rate: today, model, steps, years }: CirInputs): CirTree {
  const stride = steps + 1;
  const rootYears = Math.sqrt(years);
  const rootStep = model.volatility * rootYears;
  const residualLoading = Math.sqrt(1 - model.correlation ** 2);

  function rollRow(step: number, row: number, next: Float64Array, values: Float64Array): void {
    const root = 2 * Math.sqrt(today) + (2 * row - step) * rootStep;
    // Below zero the rate is zero, but the root keeps its sign in its own drift.
    const rate = root > 0 ? (root * root) / 4 : 0;
    const rowDrift = rootDrift(model, root) / model.volatility;
    const spotDrift = (rate - dividendYield) / volatility - volatility / 2;
    const columnDrift = (spotDrift - model.correlation * rowDrift) / residualLoading;
    const rowTarget = clamp(row + (rowDrift * rootYears + 1) / 2, 0, step + 1);
    const down = Math.min(Math.floor(rowTarget), step);
    const discount = Math.exp(-rate * years);
    const upWeight = discount * (rowTarget - down);
    const downWeight = discount - upWeight;
    const shift = clamp((columnDrift * rootYears + 1) / 2, -step - 1, step + 1);
    const jump = Math.floor(shift) | 0;
    const chance = shift - jump;
    const below = (down * stride) | 0;
    const above = below + stride;
    const here = row * stride;
    // Jumps that would leave the tree stop at its edge.
    const first = clamp(-jump, 0, step + 1) | 0;
    const end = clamp(step + 1 - jump, first, step + 1) | 0;
    let low = downWeight * next[below + Math.max(jump, 0)] + upWeight * next[above + Math.max(jump, 0)];
    for (let column = 0; column < first; column++) values[here + column] = low;
    for (let column = first; column < end; column++) {
      const high = downWeight * next[below + column + jump + 1] + upWeight * next[above + column + jump + 1];
      values[here + column] = low + chance * (high - low);
      low = high;
    }
    for (let column = end; column <= step; column++) values[here + column] = low;
  }

  const spotRise = 2 * volatility * rootYears;
  const [rowRise, columnRise] = [model.correlation * spotRise, residualLoading * spotRise];
  return { rowRise, columnRise, rootRateSpacing: rootStep, rollRow };
}
