import { describe, expect, it } from 'vitest';
import { calibrate, price } from '../../src/pricing/index.ts';
import { quoteMapsOf } from '../../web/book/quote-map.ts';
import { Draft } from '../../web/draft.ts';
import { withLevelsMoved } from '../../web/form/move-levels.ts';
import { chooseProduct, productOf } from '../../web/form/products.ts';
import { SCHEDULED } from '../../web/form/scheduled.ts';
import { sheetOf, writeSheet } from '../../web/form/term-sheet.ts';
import { readStrikeRule, strikeBy } from '../../web/form/strike-rule.ts';
import { slicesOf } from '../../web/smile/slices.ts';

const market = { spot: 50, volatility: 0.25, rate: 0.03, valuationDate: '2027-01-15' };
const call = { payoff: { type: 'vanilla', option: 'call', strike: 50 }, maturity: 0.5 };

describe('a note or an accumulator', () => {
  it.each(Object.values(SCHEDULED).flat())('is built as a live %s, and leaves nothing behind', (name) => {
    const draft = new Draft({ contract: call, market, greeks: [], method: { type: 'auto', tolerance: 1 } });
    chooseProduct(draft, name);
    expect(productOf(draft)).toBe(name);
    expect(price(draft.request)).toMatchObject({ state: 'alive', warnings: [] });
    chooseProduct(draft, 'Vanilla');
    expect(Object.keys(draft.object('/contract')).sort()).toEqual(['maturity', 'payoff']);
  });

  const sheet = { months: 6, coupon: 0.07, couponLevel: 40, call: 'auto', firstCall: 1, callLevel: 50, stepDown: 2.5 };
  function written() {
    const payoff = { type: 'note', principal: 1000, strike: 50 };
    const draft = new Draft({ contract: { payoff, maturity: '2028-07-20' }, market });
    writeSheet(draft, sheet);
    return draft;
  }

  it('has the dates and amounts of its term sheet', () => {
    expect(written().get('/contract/observations')).toEqual([
      { time: '2027-07-20', coupon: 35, couponLevel: 40 },
      { time: '2028-01-20', coupon: 35, couponLevel: 40, callLevel: 50 },
      { time: '2028-07-20', coupon: 35, couponLevel: 40, callLevel: 47.5 },
    ]);
  });

  it('shows that sheet again from a link, on a later day and on another spot, but not once a date differs', () => {
    const { contract } = written().request;
    const later = new Draft({ contract, market: { ...market, valuationDate: '2027-07-01' } });
    expect(sheetOf(later)).toMatchObject(sheet);
    const moved = new Draft({ contract: withLevelsMoved(contract, 50, 4369.7), market });
    expect(sheetOf(moved)).toMatchObject({ coupon: 0.07, callLevel: 4369.7, stepDown: 218.485 });
    later.set('/contract/observations/1/coupon', 36);
    expect(sheetOf(later)).toBeUndefined();
  });
});

describe('a strike by rule', () => {
  const priced = (trades) => Promise.resolve(trades.map((trade) => price({ ...trade, greeks: [] })));

  it('is read as desks write it', () => {
    expect(['atmf', '25d', '10 Δ put', '25', '0D'].map(readStrikeRule)).toEqual([
      'ATMF',
      '25D',
      '10DP',
      undefined,
      undefined,
    ]);
  });

  it("has that delta on a share's flat market", async () => {
    const draft = new Draft({ contract: call, market: { ...market, dividendYield: 0.05 } });
    draft.set('/contract/payoff/strike', await strikeBy('25D', draft, { delta: 'spot' }, priced));
    expect(price(draft.request).greeks.delta).toBeCloseTo(0.25, 4);
  });

  it.each([
    { delta: 'spot', premiumAdjusted: true },
    { delta: 'forward', atm: 'forward' },
  ])('is that of the quote itself, under %j', async (conventions) => {
    const slices = [{ expiry: 0.5, atm: 0.1, riskReversal25: -0.02, butterfly25: 0.004 }];
    const volatility = { type: 'fx-quotes', strangle: 'smile', ...conventions, slices };
    const fx = { spot: 150, rate: 0.01, dividendYield: 0.05, volatility };
    const draft = new Draft({ contract: call, market: fx });
    const found = await Promise.all(['25DP', 'ATM', '25D'].map((rule) => strikeBy(rule, draft, volatility, priced)));
    expect(found).toEqual(calibrate({ market: fx }).quotes.map(({ strike }) => expect.closeTo(strike, 2)));
  });
});

it("plots a chain's bids and asks at the volatilities that they were made with", () => {
  const quotes = [40, 45, 50, 55, 60].flatMap((strike) =>
    ['call', 'put'].map((option) => {
      const contract = { payoff: { type: 'vanilla', option, strike }, maturity: 1 };
      const [bid, ask] = [0.24, 0.26].map(
        (volatility) => price({ contract, market: { ...market, volatility }, greeks: [] }).price,
      );
      return { expiry: 1, strike, option, bid: strike === 60 && option === 'call' ? 0 : bid, ask };
    }),
  );
  const answer = calibrate({ market: { ...market, volatility: undefined }, chain: { exercise: 'european', quotes } });
  const [{ spreads, dropped }] = slicesOf(answer, new Draft(), { quotes, places: [], notes: [] });
  expect(spreads.length).toBeGreaterThan(3);
  for (const spread of spreads)
    expect(spread).toMatchObject({ bid: expect.closeTo(0.24, 5), ask: expect.closeTo(0.26, 5) });
  expect(dropped).toEqual([{ strike: 60, volatility: expect.closeTo(0.26, 5) }]);
});

it('maps every quote of a wide grid into a band of strikes, and loses none', () => {
  const strikes = Array.from({ length: 41 }, (_, at) => 30 + at);
  const slices = ['3M', '1Y'].map((expiry) => ({ expiry, strikes }));
  const quotes = slices.flatMap((_, slice) =>
    strikes.map((strike, at) => ({ pointer: `/volatility/slices/${slice}/values/${at}`, value: slice * strike })),
  );
  const [{ rows, columns, values }] = quoteMapsOf(
    { spot: 50, volatility: { type: 'grid', slices } },
    { quotes },
    false,
    true,
  );
  expect([rows, columns.at(0), columns.at(-1)]).toEqual([['3M', '1Y'], '≤60%', '≥140%']);
  // 48 to 52 are nearest to 100% of the spot.
  expect(values[columns.length + columns.indexOf('100%')]).toBeCloseTo(2.5, 12);
  expect(values.reduce((sum, value) => sum + value)).toBeCloseTo((41 * 50) / 100, 12);
});
