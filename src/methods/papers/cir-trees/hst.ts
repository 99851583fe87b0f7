import { clamp } from '../../../numerics/range.ts';
import { rootDrift, type CirInputs, type CirTree } from './tree.ts';

/**
 * Hilliard, Schwartz and Tucker's tree (Appolloni's thesis, section 4.3.2). With R = 2√r and X = σr·ln S/σ, rows follow
 * X + R and columns X − R, which are independent. The thesis misprints r, which is R²/4, and leaves out that a negative
 * R is reflected.
 */
export function hstTree({ volatility, dividendYield, rate: today, model, steps, years }: CirInputs): CirTree {
  const stride = steps + 1;
  const rowStep = model.volatility * Math.sqrt(2 * (1 + model.correlation) * years);
  const columnStep = model.volatility * Math.sqrt(2 * (1 - model.correlation) * years);
  const scale = model.volatility / volatility;
  const fixedDrift = -scale * (dividendYield + volatility ** 2 / 2);
  const rowsPerDrift = years / (2 * rowStep);
  const columnsPerDrift = years / (2 * columnStep);
  const ratioRatio = Math.exp((-years * columnStep ** 2) / 2);

  function rollRow(step: number, row: number, next: Float64Array, values: Float64Array): void {
    const firstRoot = 2 * Math.sqrt(today) + (row - step / 2) * rowStep + (step / 2) * columnStep;
    let discount = 0;
    let ratio = 0;
    for (let column = 0; column <= step; column++) {
      const root = firstRoot - column * columnStep;
      // Along a row the discount is a bell curve, which two products follow wherever it has not underflowed.
      if (!(discount > 1e-100)) {
        discount = Math.exp((-years * root * root) / 4);
        ratio = Math.exp((years * columnStep * (2 * root - columnStep)) / 4);
      }
      const spotDrift = (scale * root * root) / 4 + fixedDrift;
      const rateDrift = rootDrift(model, Math.abs(root));
      const rowTarget = clamp(row + 0.5 + (spotDrift + rateDrift) * rowsPerDrift, 0, step + 1);
      const columnTarget = clamp(column + 0.5 + (spotDrift - rateDrift) * columnsPerDrift, 0, step + 1);
      const down = Math.min(rowTarget | 0, step);
      const left = Math.min(columnTarget | 0, step);
      const at = down * stride + left;
      const rightChance = columnTarget - left;
      const below = next[at] + rightChance * (next[at + 1] - next[at]);
      const above = next[at + stride] + rightChance * (next[at + stride + 1] - next[at + stride]);
      values[row * stride + column] = discount * (below + (rowTarget - down) * (above - below));
      discount = ratio < 1e100 ? discount * ratio : 0;
      ratio *= ratioRatio;
    }
  }

  const rootRateSpacing = (rowStep + columnStep) / 2;
  return { rowRise: rowStep / scale, columnRise: columnStep / scale, rootRateSpacing, rollRow };
}
