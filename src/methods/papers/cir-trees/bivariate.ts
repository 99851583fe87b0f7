import { clamp } from '../../../numerics/range.ts';
import { type CirInputs, type CirTree } from './tree.ts';

/** Where the rate goes from one row: the rows it reaches, and its chance of the upper one. */
interface RateBranch {
  readonly down: number;
  readonly up: number;
  readonly chance: number;
  /** The wanted covariance of the rate's move with the spot's return, and the rate's mean move, over its two moves' gap. */
  readonly covariance: number;
  readonly meanMove: number;
}

/**
 * Appolloni, Caramellino and Zanette's tree (Appolloni's thesis, section 4.4). Rows are rates, evenly spaced in √r, and
 * columns are spots. Probabilities match the moments of r itself, so nothing is singular at zero.
 */
export function bivariateTree(inputs: CirInputs): CirTree {
  const { volatility, dividendYield, model, steps, years } = inputs;
  const stride = steps + 1;
  const spotStep = volatility * Math.sqrt(years);
  const rootStep = (model.volatility * Math.sqrt(years)) / 2;
  const rates = Float64Array.from(
    { length: 2 * steps + 1 },
    (_, level) => Math.max(0, Math.sqrt(inputs.rate) + (level - steps) * rootStep) ** 2,
  );
  const rateAt = (step: number, row: number) => rates[steps + 2 * row - step];
  const returns = Float64Array.from({ length: 2 * stride }, (_, i) => Math.expm1((2 * (i - steps) - 1) * spotStep));
  /** The spot's return if its column rises by `jump` in a step. */
  const returnOf = (jump: number) => returns[steps + jump];

  function branchRate(step: number, row: number): RateBranch {
    const rate = rateAt(step, row);
    const target = rate + model.meanReversion * (model.longRunRate - rate) * years;
    let down = row;
    let up = row + 1;
    while (down > 0 && rateAt(step + 1, down) > target) down--;
    while (up <= step && rateAt(step + 1, up) < target) up++;
    const low = rateAt(step + 1, down);
    const gap = rateAt(step + 1, up) - low;
    if (gap === 0) return { down, up, chance: 0, covariance: 0, meanMove: 0 };
    const chance = clamp((target - low) / gap, 0, 1);
    const covariance = (model.correlation * model.volatility * Math.sqrt(rate) * volatility * years) / gap;
    return { down, up, chance, covariance, meanMove: (low - rate) / gap + chance };
  }

  function rollRow(step: number, row: number, next: Float64Array, values: Float64Array): void {
    const { down, up, chance, covariance, meanMove } = branchRate(step, row);
    const discount = Math.exp(-rateAt(step, row) * years);
    const target = (rateAt(step, row) - dividendYield) * years;
    let fall = 0;
    let rise = 1;
    while (fall > -step && returnOf(fall) > target) fall--;
    while (rise <= step && returnOf(rise) < target) rise++;
    // Columns whose jumps stay on the tree share their probabilities; each of the others is a run of its own.
    for (let column = 0; column <= step;) {
      const lowJump = Math.max(fall, -column);
      const highJump = Math.min(rise, step + 1 - column);
      const end = lowJump === fall && highJump === rise ? step + 2 - rise : column + 1;
      const low = returnOf(lowJump);
      const gap = returnOf(highJump) - low;
      const spotChance = clamp((target - low) / gap, 0, 1);
      // The joint probabilities may be negative. Clamping them would spoil the means.
      const both = spotChance * chance + (covariance - (low + spotChance * gap) * meanMove) / gap;
      const upHigh = discount * both;
      const upLow = discount * (chance - both);
      const downHigh = discount * (spotChance - both);
      const downLow = discount * (1 - chance - spotChance + both);
      const here = row * stride;
      const above = up * stride + lowJump;
      const below = down * stride + lowJump;
      const across = highJump - lowJump;
      for (; column < end; column++) {
        values[here + column] =
          upHigh * next[above + across + column] +
          upLow * next[above + column] +
          downHigh * next[below + across + column] +
          downLow * next[below + column];
      }
    }
  }

  return { rowRise: 0, columnRise: 2 * spotStep, rootRateSpacing: 2 * rootStep, rollRow };
}
