import { describe, expect, test } from 'vitest';
import { price, priceScenarios } from '../../src/pricing/index.ts';

const dateOf = (day) => `2027-08-${String(day).padStart(2, '0')}`;

test.each([10, 11, 12, 17, 18, 19, 23, 24])(
  'a forward is without a dividend of day %d that settles on its date',
  (day) => {
    const contract = {
      payoff: { type: 'cash', amount: 100 },
      maturity: dateOf(25),
      deliveryDate: dateOf(26),
      barrier: { type: 'single', upper: 105 },
    };
    const dated = { valuationDate: dateOf(4), spotDate: dateOf(5), spot: 100, rate: 0, volatility: 0.5 };
    const market = { ...dated, dividends: [{ time: dateOf(day), amount: 1 }] };
    const points = [day + 1, 27].map((each) => ({ time: dateOf(each), value: 99 }));
    const [quoted, plain] = [{ type: 'forwards', points }, 0].map((dividendYield) =>
      price({ contract, market: { ...market, dividendYield }, greeks: [] }),
    );
    expect(Math.abs(quoted.price - plain.price)).toBeLessThan(quoted.errorEstimate + plain.errorEstimate);
  },
);

describe('forward prices that fall by a dividend', () => {
  /** A Thursday, on which two business days are four calendar days, and a Monday. */
  const [THURSDAY, MONDAY] = [
    { valuationDate: dateOf(5), spotDate: dateOf(9) },
    { valuationDate: dateOf(2), spotDate: dateOf(4) },
  ];
  const noTouch = (maturity, deliveryDate) => ({
    payoff: { type: 'cash', amount: 100 },
    maturity,
    deliveryDate,
    barrier: { type: 'single', lower: 95 },
  });
  const LONG = noTouch('2027-10-01', '2027-10-06');
  /** With no rate and no yield. `firstWithout` is the first day whose forward is without the dividend. */
  function markets(dates, day, firstWithout, dividend = { amount: 1 }) {
    const plain = { ...dates, spot: 100, rate: 0, volatility: 0.2, dividends: [{ time: dateOf(day), ...dividend }] };
    const times = [...[11, 15, 18, 20, 27].map(dateOf), '2027-12-01'];
    const points = times.map((time) => ({ time, value: time < dateOf(firstWithout) ? 100 : 99 }));
    return [{ ...plain, dividendYield: { type: 'forwards', points } }, plain];
  }
  const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

  test.each([
    ['in calendar time, under a contract with a longer lag', MONDAY, 16, 18],
    ['in business days, which are fewer', THURSDAY, 16, 18],
    ['in calendar time, although business days are fewer', THURSDAY, 16, 20],
    ['in business days, which are more', MONDAY, 13, 17],
  ])('imply no yield when it settles %s', (_, dates, day, firstWithout) => {
    for (const dividend of [{ amount: 1 }, { proportion: 0.01 }]) {
      const [quoted, plain] = markets(dates, day, firstWithout, dividend).map(
        (market) => priceScenarios({ contract: LONG, market, greeks: [], spots: [100, 104] }).results,
      );
      quoted.forEach((rung, at) => {
        expect(Math.abs(rung.price - plain[at].price)).toBeLessThan(rung.errorEstimate + plain[at].errorEstimate);
        expect(codesOf(rung)).toEqual([]);
      });
    }
  });

  const forwardOf = (market, maturity, deliveryDate) =>
    price({
      contract: { payoff: { type: 'asset-or-nothing', option: 'call', strike: 0 }, maturity, deliveryDate },
      market,
    });

  test('are met under interest, where the contract settles the dividend after the next of them', () => {
    const [quoted] = markets(MONDAY, 16, 18);
    const market = { ...quoted, rate: 0.08 };
    market.dividendYield.points.at(-1).value = 100;
    const found = forwardOf(market, '2027-11-25', '2027-12-01').price * Math.exp((0.08 * 119) / 365);
    expect(found).toBeCloseTo(100, 6);
  });

  test("warn, and still count, where that for the contract's delivery holds a dividend that it sees", () => {
    const found = forwardOf(markets(THURSDAY, 16, 20)[0], dateOf(16), dateOf(18));
    expect(found.price).toBeCloseTo(100, 9);
    expect(codesOf(found)).toContain('forward-across-dividend');
    expect(codesOf(forwardOf(markets(THURSDAY, 16, 18)[0], dateOf(16), dateOf(18)))).toEqual([]);
  });
});
