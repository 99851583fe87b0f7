import { expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';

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
