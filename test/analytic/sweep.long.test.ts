import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analytic, between, hardRequests, solve, split, taskOf } from './contracts.ts';

const sweep = (numRuns, property) => fc.assert(property, { seed: 4, numRuns, endOnFailure: true });

/** Their bounds, but no more than the formulas promise. */
const allowance = ({ spot }, ...answers) =>
  answers.reduce((total, { errorEstimate }) => total + Math.min(errorEstimate, 1e-9 * spot), 0);

describe('over random hard inputs', () => {
  it('the error estimate is under 1e-9 of scale, and covers the gap to a far tighter solve on other dates', () => {
    const shares = fc.oneof(between(0.05, 0.95), fc.constantFrom(1e-6, 0.9999));
    sweep(
      Number(process.env.SWEEP_RUNS ?? 400),
      fc.property(hardRequests, shares, (request, share) => {
        const task = taskOf({ ...request, greeks: [] });
        const answer = solve(task);
        const tight = solve({ ...task, timeline: split(task.timeline, share) }, 1e-14);
        // No carry is tighter than a closed form, so there both are on trial.
        const bound =
          answer.errorEstimate + (task.timeline.intervals.length === 1 ? allowance(request.market, tight) : 0);
        expect(answer.price).toBeGreaterThanOrEqual(0);
        expect(answer.errorEstimate).toBeLessThan(1e-9 * task.timeline.spot);
        expect(Math.abs(answer.price - tight.price)).toBeLessThanOrEqual(bound);
      }),
    );
  });

  it('a rebate is worth the same at the hit as at expiry when there is no interest', () => {
    sweep(
      150,
      fc.property(hardRequests, ({ contract, market }) => {
        const [early, late] = ['at-hit', 'at-expiry'].map((paid) => {
          const barrier = { ...contract.barrier, knock: 'out', rebate: { amount: market.spot, paid } };
          return analytic(
            { ...contract, barrier },
            { ...market, rate: 0, dividendYield: market.dividendYield - market.rate },
          );
        });
        expect(Math.abs(early.price - late.price)).toBeLessThanOrEqual(allowance(market, early, late));
      }),
    );
  });

  it('a call is the put on the inverse of its underlying', () => {
    sweep(
      150,
      fc.property(hardRequests, ({ contract: { maturity, barrier }, market }) => {
        const { spot, rate, dividendYield } = market;
        const inverse = ({ lower, upper, lowerGrowth, upperGrowth, ...rest }) => ({
          ...rest,
          ...(upper && { lower: (spot * spot) / upper }),
          ...(lower && { upper: (spot * spot) / lower }),
          ...(upperGrowth && { lowerGrowth: -upperGrowth }),
          ...(lowerGrowth && { upperGrowth: -lowerGrowth }),
        });
        const plain = { ...barrier, rebate: undefined };
        const mirrored = plain.periods ? { ...plain, periods: plain.periods.map(inverse) } : inverse(plain);
        const payoff = (option) => ({ type: 'vanilla', option, strike: spot });
        const call = analytic({ payoff: payoff('call'), maturity, barrier: plain }, market);
        const swapped = { ...market, rate: dividendYield, dividendYield: rate };
        const put = analytic({ payoff: payoff('put'), maturity, barrier: mirrored }, swapped);
        // Inverting a level rounds it, which tells for a spot 1e-6 from a barrier.
        const rounding = 1e-9 * call.price;
        expect(Math.abs(call.price - put.price)).toBeLessThanOrEqual(allowance(market, call, put) + rounding);
      }),
    );
  });
});
