import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { codesOf, fileWith, priceCsv, tradesOf } from './read.ts';

const NO_OPTION = { payoff: undefined, option: undefined, strike: undefined };
const NOTE = {
  ...NO_OPTION,
  Product: 'Phoenix Autocallable',
  maturity: '1Y',
  'Initial Level': 200,
  spot: 190,
  Frequency: 'Quarterly',
  'First Call': '6M',
  'Autocall Level': '100%',
  'Step-down': '2.5%',
  'Coupon p.a.': '8%',
  'Coupon Barrier': '70%',
  Memory: 'Yes',
  'Knock-in': '60%',
  Notional: '2m',
};
const DATED = { valuationDate: '2027-03-01', maturity: '2028-01-31', calendar: 'weekends', 'Trade Date': '2026-01-30' };
const ACCUMULATOR = {
  ...NO_OPTION,
  Product: 'Accumulator',
  strike: 90,
  KO: 105,
  Gearing: 2,
  Frequency: 'Daily',
  valuationDate: '2027-01-15',
  maturity: '3M',
  'Daily Shares': 500,
};

const tradeWith = (cells) => tradesOf(fileWith(cells))[0];
const resultWith = (cells) => priceCsv(fileWith(cells))[0];
const column = (cells, field) => tradeWith(cells).contract.observations.map((each) => each[field]);

describe('a note in one row', () => {
  it("is read from a term sheet's words", () => {
    const coupon = { coupon: 2, couponLevel: 140 };
    const contract = {
      payoff: { type: 'note', principal: 100, strike: 200 },
      maturity: '1Y',
      observations: [
        { time: '3M', ...coupon },
        { time: '6M', ...coupon, callLevel: 200 },
        { time: '9M', ...coupon, callLevel: 195 },
        { time: '1Y', ...coupon, callLevel: 190 },
      ],
      memory: true,
      barrier: { type: 'single', knock: 'in', lower: 120 },
    };
    const market = { spot: 190, volatility: 0.2, rate: 0.05 };
    expect(tradeWith(NOTE)).toEqual({ quantity: 20_000, contract, market });
    expect(resultWith(NOTE)).toMatchObject({ value: 20_000 * price({ contract, market }).price, warnings: [] });
  });

  it('that is live keeps the steps that it has taken, and its missed coupons', () => {
    const live = { ...NOTE, ...DATED, 'Missed Coupons': 2, Status: 'Knocked in' };
    expect(column(live, 'time')).toEqual(['2027-04-30', '2027-07-30', '2027-10-29', '2028-01-31']);
    expect(column(live, 'callLevel')).toEqual([185, 180, 175, 170]);
    expect(tradeWith(live).contract).toMatchObject({ unpaidCoupons: 4, barrier: { touched: true } });
    expect(column({ ...live, 'Trade Date': undefined, 'First Call': '2026-07-31' }, 'callLevel')).toEqual([
      185, 180, 175, 170,
    ]);
  });

  it('is observed today, unless it is traded today', () => {
    const today = { ...NOTE, ...DATED, valuationDate: '2027-04-30' };
    expect(column(today, 'time')).toHaveLength(4);
    expect(column({ ...today, 'Trade Date': '2027-04-30' }, 'time')).toHaveLength(3);
    expect(column({ ...today, 'Trade Date': '2027-04-26', valuationDate: '2027-04-26' }, 'time')).toHaveLength(3);
  });

  it.each([
    [{ maturity: 1.5, Frequency: 'Semi-annual' }, 'time', [0.5, 1, 1.5]],
    [{ Frequency: 'annual', 'First Call': '', Denomination: 1000 }, 'coupon', [80]],
    [{ 'Call Frequency': '6M', 'First Call': '' }, 'callLevel', [undefined, 200, undefined, 195]],
    [{ 'Observation Dates': '0.26|0.51|1', maturity: 1 }, 'callLevel', [undefined, 200, 195]],
    [{ Product: 'Callable BRC', 'Autocall Level': '', 'Step-down': 0 }, 'issuerCall', [undefined, true, true, true]],
    [{ ...DATED, 'Payment Lag': 2 }, 'paymentDate', ['2027-05-04', '2027-08-03', '2027-11-02', '2028-02-02']],
  ])('with %j has the %s', (cells, field, values) => {
    expect(column({ ...NOTE, ...cells }, field)).toEqual(values);
    expect(resultWith({ ...NOTE, ...cells }).error).toBeUndefined();
  });

  it('has a frequency for its coupons and another for its knock-in, in whichever column that stands', () => {
    const cells = { ...NOTE, ...DATED, 'Knock-in': undefined, Barrier: '60%', Monitoring: 'daily' };
    const barrier = {
      type: 'single',
      knock: 'in',
      lower: 120,
      monitoring: { every: 'business-day', from: '2026-01-30' },
    };
    expect(tradeWith(cells).contract.barrier).toEqual(barrier);
    expect(tradeWith({ ...NOTE, ...DATED, 'KI Frequency': 'daily' }).contract.barrier).toEqual(barrier);
  });
});

describe('an accumulator in one row', () => {
  it('pays its quantity on each date', () => {
    expect(tradeWith(ACCUMULATOR)).toMatchObject({
      quantity: 500,
      contract: {
        payoff: { type: 'accumulator', option: 'call', strike: 90, leverage: 2 },
        observations: { every: 'business-day' },
        barrier: { knock: 'out', upper: 105 },
      },
    });
    expect(resultWith(ACCUMULATOR).warnings).toEqual([]);
  });

  it("that is live sees today's fixing before today's observation", () => {
    const live = { ...ACCUMULATOR, maturity: '2027-04-15', 'Trade Date': '2026-10-15', Monitoring: 'daily' };
    expect(tradeWith(live).contract.observations).toEqual({ every: 'business-day', from: '2026-10-15' });
    expect(resultWith({ ...live, spot: 106 })).toMatchObject({ price: 0, state: 'knocked-out' });
  });

  it('is a put when it decumulates, and is knocked out by a spot beyond its level', () => {
    expect(tradeWith({ ...ACCUMULATOR, Product: 'Decumulator', KO: 95 }).contract).toMatchObject({
      payoff: { option: 'put' },
      barrier: { lower: 95 },
    });
    expect(resultWith({ ...ACCUMULATOR, spot: 106 })).toMatchObject({ price: 0, state: 'knocked-out' });
  });
});

it('prices the example book without a doubt', () => {
  const results = priceCsv(readFileSync('examples/notes.csv'));
  expect(results.map(({ error, warnings }) => error ?? warnings)).toEqual(Array(5).fill([]));
});

describe('a payout in the first currency', () => {
  const TOUCH = { ...NO_OPTION, Product: 'No-touch', upper: 110, Pair: 'USDJPY' };

  it.each([
    [{ ...TOUCH, 'Payout (USD)': 1000 }],
    [{ ...TOUCH, 'Payout Ccy': 'USD', 'Notional (USD)': 1000 }],
    [{ ...TOUCH, Pair: undefined, Payout: 1000, 'Pays in': 'underlying' }],
  ])('is read from %j', (cells) => {
    const { price: unit, value = unit } = resultWith(cells);
    const shares = {
      payoff: { type: 'vanilla', option: 'call', strike: 0 },
      maturity: 1,
      barrier: { type: 'single', upper: 110 },
    };
    expect(value / 1000).toBeCloseTo(
      price({ contract: shares, market: { spot: 100, volatility: 0.2, rate: 0.05 } }).price,
      3,
    );
  });

  it("is that of a knock-out's own rebate too", () => {
    expect(tradeWith({ Pair: 'USDJPY', 'KO Upper': 120, 'KO Rebate (USD)': 0.01 }).contract.paysIn).toBe('underlying');
  });

  it('is refused beside a rebate in the second', () => {
    expect(resultWith({ ...TOUCH, 'Payout (USD)': 1000, 'Rebate (JPY)': 5 }).error.detail).toContain(
      'This is in JPY, but Payout (USD) says USD',
    );
  });
});

it("an option's row reads these columns as it always has, and lets them be filled down", () => {
  const cells = {
    lower: 90,
    Frequency: 'weekly',
    valuationDate: '2027-01-15',
    Coupon: 0,
    Memory: 'no',
    Description: 'Reverse convertible',
  };
  expect(tradeWith(cells).contract).toMatchObject({
    payoff: { type: 'vanilla' },
    barrier: { monitoring: { every: 'week' } },
  });
  expect(tradeWith({ lower: 90, 'Observation Dates': '0.5|1' }).contract.barrier.monitoring).toEqual({
    times: [0.5, 1],
  });
});

it.each([
  [{ ...NOTE, 'Coupon p.a.': 8 }, 'column Coupon p.a.: This is a rate a year'],
  [{ ...NOTE, 'Coupon p.a.': '', 'Coupon Barrier': '', Product: 'Autocall' }, 'A value is needed'],
  [{ ...NOTE, 'Coupon Barrier': '' }, 'A phoenix needs its coupon barrier'],
  [{ ...NOTE, 'Autocall Level': '' }, 'An autocall needs its level'],
  [{ ...NOTE, Frequency: '' }, 'A coupon a year is paid monthly'],
  [{ ...NOTE, Frequency: 'daily' }, 'column Frequency'],
  [{ ...NOTE, 'First Call': '5M' }, 'No observation falls on this date'],
  [{ ...NOTE, 'First Call': '2Y' }, 'No observation falls on this date'],
  [{ ...NOTE, 'Step-down': 2.5 }, 'both as percentages'],
  [{ ...NOTE, 'Step-down': '-2.5%' }, 'without a sign'],
  [{ ...NOTE, 'Step-down': '60%' }, 'to 0 or below'],
  [{ ...NOTE, 'Call Frequency': 'monthly' }, 'a multiple of frequency'],
  [{ ...NOTE, Memory: 'No', 'Missed Coupons': 1 }, 'only a note with memory'],
  [{ ...NOTE, Memory: 'No', Product: 'Phoenix Memory' }, "contradicts the trade's type"],
  [{ ...NOTE, 'Knock-in': undefined, 'KO Barrier': '100%' }, 'map=KO Barrier:callLevel'],
  [{ ...NOTE, Quantity: 10, Denomination: 1000 }, 'quantity times the denomination'],
  [{ ...NOTE, 'Payment Lag': 5 }, 'need a valuationDate'],
  [{ ...NOTE, Leverage: 2 }, 'for an accumulator'],
  [{ ...NOTE, option: 'put' }, 'does not apply'],
  [{ ...NOTE, maturity: '2028-01-31' }, 'needs a valuationDate'],
  [{ ...ACCUMULATOR, Frequency: '' }, 'Say how often'],
  [{ ...ACCUMULATOR, Coupon: '5%' }, 'for a note'],
  [{ Coupon: '5%' }, 'say so in a column product'],
])('%j is refused', (cells, detail) => {
  expect(resultWith(cells).error?.detail).toContain(detail);
});

it.each([
  [{ ...NOTE, ...DATED, 'Trade Date': undefined, 'First Call': '' }, 'trade-date-assumed'],
  [{ ...NOTE, maturity: 1.02, 'First Call': '' }, 'trade-date-assumed'],
  [{ ...NOTE, Notional: undefined, Quantity: 10 }, 'denomination-assumed'],
  [{ ...NOTE, 'First Call': 1 }, 'possible-unit-slip'],
  [{ ...ACCUMULATOR, 'Daily Shares': undefined, Notional: 500 }, 'notional-as-quantity'],
])('%j draws %s', (cells, code) => {
  expect(codesOf(resultWith(cells))).toEqual([code]);
});
