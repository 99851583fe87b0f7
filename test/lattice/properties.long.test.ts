import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { combined, expectAgreement, expectAtMost } from '../allowance.ts';
import { lattice } from './support.ts';

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);

const markets = fc.record({
  spot: fc.constant(100),
  volatility: between(0.08, 0.6),
  rate: between(-0.02, 0.1),
  dividendYield: between(-0.02, 0.08),
});
const struck = (types) =>
  fc.record({ type: fc.constantFrom(...types), option: fc.constantFrom('call', 'put'), strike: between(75, 130) });
const levels = fc.record({ lower: between(55, 98), upper: between(102, 170) }, { requiredKeys: [] });
const trades = (payoffs = struck(['vanilla', 'digital', 'asset-or-nothing'])) =>
  fc.record({
    payoff: payoffs,
    maturity: between(0.1, 2),
    exercise: fc.constantFrom('european', 'american', 'bermudan'),
    knock: fc.constantFrom('out', 'in'),
    corridors: fc.array(levels, { minLength: 1, maxLength: 3 }),
    market: markets,
  });

function requestOf({ payoff, maturity, exercise, knock, corridors, market }, barrierTerms = {}) {
  const periods = corridors.map((corridor, index) => ({
    ...corridor,
    until: (maturity * (index + 1)) / corridors.length,
  }));
  const exerciseTimes = exercise === 'bermudan' ? [0.3 * maturity, 0.7 * maturity] : undefined;
  return {
    contract: { payoff, maturity, exercise, exerciseTimes, barrier: { type: 'step', periods, knock, ...barrierTerms } },
    market,
  };
}

const valueOf = (trade, barrierTerms) => lattice(requestOf(trade, barrierTerms));
const mapLevels = (trade, lowerOf, upperOf) =>
  trade.corridors.map(({ lower, upper }) => ({ lower: lower && lowerOf(lower), upper: upper && upperOf(upper) }));
const holds = (arbitrary, check) => () => fc.assert(fc.property(arbitrary, check), { seed: 3, numRuns: 40 });

describe('for any step contract', () => {
  it(
    'a European knock-in and knock-out add up to the option without the barrier',
    holds(trades(), (trade) => {
      // A Bermudan with no early date is a European, but its knock-in is solved on two layers, not by parity.
      const { contract, market } = requestOf({ ...trade, exercise: 'bermudan', knock: 'in' });
      const knockIn = lattice({ contract: { ...contract, exerciseTimes: [] }, market });
      const knockOut = valueOf({ ...trade, exercise: 'european', knock: 'out' });
      const sum = combined([1, knockIn], [1, knockOut]);
      expectAgreement(sum, lattice({ contract: { payoff: trade.payoff, maturity: trade.maturity }, market }));
    }),
  );

  it(
    'European ≤ Bermudan ≤ American',
    holds(trades(), (trade) => {
      const [european, bermudan, american] = ['european', 'bermudan', 'american'].map((exercise) =>
        valueOf({ ...trade, exercise }),
      );
      expectAtMost(european, bermudan);
      expectAtMost(bermudan, american);
    }),
  );

  it(
    'a knock-out without a rebate is worth no less in a wider corridor',
    holds(trades(), (trade) => {
      const corridors = mapLevels(
        trade,
        (lower) => 0.99 * lower,
        (upper) => 1.01 * upper,
      );
      expectAtMost(valueOf({ ...trade, knock: 'out' }), valueOf({ ...trade, knock: 'out', corridors }));
    }),
  );

  it(
    'splitting each period changes nothing',
    holds(trades(), (trade) => {
      // Equal neighbours would be merged again before the lattice saw them.
      const nudged = mapLevels(
        trade,
        (lower) => lower * (1 - 1e-13),
        (upper) => upper * (1 + 1e-13),
      );
      const corridors = trade.corridors.flatMap((corridor, index) => [corridor, nudged[index]]);
      expectAgreement(valueOf(trade), valueOf({ ...trade, corridors }));
    }),
  );

  it(
    'scaling spot, strike and barriers scales the price',
    holds(
      fc.tuple(trades(struck(['vanilla', 'asset-or-nothing'])), fc.constantFrom(6.5e-5, 650)),
      ([trade, factor]) => {
        const times = (level) => factor * level;
        const scaled = valueOf({
          ...trade,
          payoff: { ...trade.payoff, strike: times(trade.payoff.strike) },
          corridors: mapLevels(trade, times, times),
          market: { ...trade.market, spot: times(100) },
        });
        expectAgreement(valueOf(trade), combined([1 / factor, scaled]));
      },
    ),
  );

  it(
    'a call is the put with spot and strike, and rate and yield, exchanged',
    holds(trades(struck(['vanilla'])), (trade) => {
      const { strike } = trade.payoff;
      const { rate, dividendYield } = trade.market;
      const mirror = (level) => level && (100 * strike) / level;
      const put = valueOf({
        ...trade,
        payoff: { type: 'vanilla', option: 'put', strike: 100 },
        corridors: trade.corridors.map(({ lower, upper }) => ({ lower: mirror(upper), upper: mirror(lower) })),
        market: { ...trade.market, spot: strike, rate: dividendYield, dividendYield: rate },
      });
      expectAgreement(valueOf({ ...trade, payoff: { ...trade.payoff, option: 'call' } }), put);
    }),
  );

  it(
    'the Greeks satisfy the pricing equation, with theta taken from moving every date',
    holds(trades(struck(['vanilla'])), (trade) => {
      const { contract, market } = requestOf(trade);
      const { price, greeks } = lattice({ contract, market }, ['delta', 'gamma', 'theta']);
      const moment = 2e-4;
      const later = (years) => {
        const periods = contract.barrier.periods.map((period) => ({ ...period, until: period.until - years }));
        const exerciseTimes = contract.exerciseTimes?.map((time) => time - years);
        const moved = {
          ...contract,
          maturity: contract.maturity - years,
          exerciseTimes,
          barrier: { ...contract.barrier, periods },
        };
        return lattice({ contract: moved, market }, [], 3e-6).price;
      };
      const theta = (later(moment) - later(-moment)) / (2 * moment);
      const carry = (market.rate - market.dividendYield) * 100 * greeks.delta;
      const residual = theta + carry + 0.5 * (100 * market.volatility) ** 2 * greeks.gamma - market.rate * price;
      const allowed = 3e-6 / moment + 1e-3 * Math.abs(theta);
      expect(Math.abs(greeks.theta - theta)).toBeLessThan(allowed);
      const exercisedNow = trade.exercise === 'american' && greeks.gamma === 0;
      expect(exercisedNow ? residual : Math.abs(residual)).toBeLessThan(allowed);
    }),
  );
});
