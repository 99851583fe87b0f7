import { describe, expect, test } from 'vitest';
import { answerTo, codesOf, fileWith, fxFileWith, priceCsv, tradesOf } from './read.ts';

const YEN = { Pair: 'USDJPY', strike: 150, spot: 151.2 };
const NO_TOUCH = { option: undefined, strike: undefined, Product: 'No Touch', upper: 1.2 };
const fx = (cells) => priceCsv(fxFileWith(cells))[0];
const equity = (cells) => priceCsv(fileWith(cells))[0];

describe('USD 5m against the yen', () => {
  const { value } = fx({ ...YEN, quantity: 5e6 });
  const legs = { option: undefined, 'Call Ccy': 'USD', 'Call Amount': '5m', 'Put Ccy': 'JPY', 'Put Amount': '750m' };

  test.each([
    { Notional: '5m' },
    { Notional: '$5,000,000' },
    { Notional: '¥750,000,000' },
    { Notional: 'JPY 750m' },
    { Notional: '750 Mio. JPY' },
    { Notional: '750mJPY' },
    { Size: 'JPY750m' },
    { 'Notional (¥)': '750m' },
    { Notional: '750m', Ccy: 'Japanese Yen' },
    { Notional: '750m', 'Notional Ccy': 'jpy', Ccy: 'USD' },
    { Pair: undefined, Ccy1: 'USD', Ccy2: 'JPY', 'Ccy2 Amount': '750m' },
    { Pair: undefined, Instrument: 'USD/JPY option', Notional: '¥750m' },
    legs,
    { ...legs, Pair: undefined },
    { ...legs, 'Put Amount': '-750m', Side: 'Buy' },
    { 'Call Amount': '5m', 'Put Amount': '750m' },
  ])('as %j', (cells) => {
    expect(fx({ ...YEN, ...cells })).toMatchObject({ value, currency: 'JPY' });
  });

  test.each([
    [{ Notional: '€5m' }, 'This is in €'],
    [{ Notional: '5m', Ccy: 'EUR' }, 'This is in EUR'],
    [{ Notional: '5m', Ccy: 'dollars?' }, 'column Ccy'],
    [{ 'Notional (USD)': '¥750m' }, 'says ¥'],
    [{ Notional: '$5m', 'Notional Ccy': 'JPY' }, 'says $'],
    [{ Notional: '$5m €' }, 'is not a number'],
    [{ Pair: 'USDCAD', Notional: '$5m' }, 'could be USD or CAD'],
    [{ strike: '€150' }, 'the spot is in JPY'],
    [{ Ccy1: 'EUR', Ccy2: 'JPY' }, 'column Ccy1'],
    [{ ...legs, 'Put Amount': '700m' }, 'make this 750000000'],
    [{ ...legs, option: 'put' }, 'makes it a call'],
    [{ ...legs, 'Put Ccy': 'USD' }, 'contradict'],
    [{ ...legs, 'Put Amount': '-750m' }, 'Say buy or sell'],
    [{ Quantity: 1, Notional: '5m' }, 'not the size'],
    [{ Quantity: '', Notional: 'five' }, 'is not a number'],
  ])('not as %j', (cells, detail) => {
    expect(fx({ ...YEN, ...cells }).error?.detail).toContain(detail);
  });
});

describe('a fixed sum', () => {
  const worthOf = (cells) => fx({ ...NO_TOUCH, Side: 'Buy', ...cells }).value;
  const [inDollars, inEuros] = [worthOf({ Payout: 1e5 }), worthOf({ Payout: 1e5, paysIn: 'underlying' })];

  test.each([
    [{ Payout: '$100,000' }, inDollars],
    [{ Payout: '€100k' }, inEuros],
    [{ Payout: 1e5, Ccy: 'EUR' }, inEuros],
    [{ Notional: 'EUR 100k' }, inEuros],
    [{ Notional: '€1m', Payout: '10%' }, inEuros],
    [{ Notional: '5m', Payout: 1e5 }, inDollars],
    [{ Notional: '€10m', Payout: '100 pips' }, inDollars],
    [{ Quantity: 20, 'Total Payout': 1e5 }, inDollars],
  ])('as %j', (cells, value) => {
    expect(worthOf(cells)).toBeCloseTo(value, 4);
  });

  test.each([
    { 'Rebate Amount': 25_000 },
    { Rebate: '$25k' },
    { Rebate: '50 pips' },
    { 'Rebate (pips)': 50 },
    { 'Total Rebate': 25_000 },
    { 'Rebate Amount': 0.005 },
  ])('%j on EUR 5m is 0.005 a euro', (cells) => {
    const [{ contract }] = tradesOf(fxFileWith({ Notional: '5m', upper: 1.18, ...cells }));
    expect(contract).toMatchObject({ barrier: { rebate: { amount: 0.005 } } });
    expect(contract.paysIn).toBeUndefined();
  });
});

test('a notional in money buys shares at the initial level, and a bare one is units', () => {
  expect(equity({ Notional: '€5m', initialLevel: 80 })).toMatchObject({
    quantity: 62_500,
    currency: 'EUR',
    warnings: [],
  });
  expect(equity({ Notional: '5m', Currency: 'EUR', strike: '90%' }).quantity).toBe(50_000);
  expect(equity({ Notional: '5m' }).quantity).toBe(5e6);
  expect(equity({ Quantity: 500, Currency: 'EUR' })).toMatchObject({ quantity: 500, currency: 'EUR' });
});

test.each([
  [{ Notional: '€5m' }, 'Give the initialLevel'],
  [{ Notional: '€5m', initialLevel: 80, spot: '$100' }, 'give its pair'],
  [{ Quantity: 100, lower: 80, 'Rebate Amount': 50 }, 'for one unit or for all'],
  [{ Quantity: 100, lower: 80, Rebate: '5 pips' }, 'need a pair'],
  [{ payoff: 'digital', Notional: 5000, Payout: 5000 }, 'would multiply the payout'],
])('%j fails its row', (cells, detail) => {
  expect(equity(cells).error?.detail).toContain(detail);
});

test('rates that are named for currencies serve each pair in its own way', () => {
  const rates = { rate: undefined, 'USD Rate %': 4, 'EUR Depo (%)': 2.5, 'Rate (JPY)': '0.6%' };
  const marketOf = (cells) => tradesOf(fxFileWith({ ...rates, ...cells }))[0].market;
  expect(marketOf({})).toMatchObject({ rate: 0.04, dividendYield: 0.025 });
  expect(marketOf(YEN)).toMatchObject({ rate: 0.006, dividendYield: 0.04 });
  expect(fx({ ...rates, Pair: 'GBPUSD' }).error.detail).toContain('no rate for GBP');
});

test('forward points are pips over the spot', () => {
  expect(fx({ 'Fwd Points': 81.5 }).price).toBe(fx({ Forward: 1.09815 }).price);
  expect(fx({ ...YEN, 'Swap Pts': '3M:-130, 1Y:-500' }).price).toBe(
    fx({ ...YEN, forwards: '3M:149.9|1Y:146.2' }).price,
  );
  expect(fx({ Pair: 'USDKRW', 'Fwd Points': 5 }).error.detail).toContain('whose pip');
});

describe('a row and its market', () => {
  const market = { spot: 1.09, volatility: 0.08, rate: 0.04 };
  const outcomes = (heading, rows, markets) => {
    const lines = rows.map((cells) => `call,1.1,1,${cells}`);
    const answer = answerTo([`option,strike,maturity,${heading}`, ...lines].join('\n'), {}, markets);
    const priced = answer.results.map((row) => 'price' in row);
    expect(answer.leftOut).toBe(priced.filter((each) => !each).length);
    return priced;
  };

  test.each([
    ['Pair', ['GBPUSD'], { EURUSD: market }, [false]],
    ['Pair', ['USDEUR'], { 'eur/usd close': market }, [false]],
    ['Underlying', ['SX5E'], { EURUSD: market }, [false]],
    ['Ccy1,Ccy2', ['GBP,USD', 'EUR,USD'], { EURUSD: market }, [false, true]],
    ['Description', ['GBP/USD call'], { EURUSD: market }, [false]],
    ['Market,Pair', ['EURUSD,GBPUSD', 'EURUSD,Fiber'], { EURUSD: market }, [false, true]],
    ['Market,Ticker', ['ACME,ACME', 'ACME,BETA', ',BETA'], { ACME: market }, [true, false, false]],
    ['Pair', ['EURUSD'], { today: { ...market, currency: 'JPY' } }, [false]],
    ['Currency', ['EUR', 'USD'], { today: market }, [true, false]],
    ['Pair', ['GBPUSD', 'GBP/USD'], { today: market }, [true, true]],
    ['Pair', ['EURUSD Curncy'], { 'EURUSD close': market, USDJPY: market }, [true]],
    ['Side,Quantity', ['Sell,'], { today: market }, [false]],
  ])('%s %j on %j', (heading, rows, markets, priced) => {
    expect(outcomes(heading, rows, markets)).toEqual(priced);
  });

  test("a market's name gives its pair to rows that name none, if their levels fit it", () => {
    const answer = answerTo(
      'option,strike,maturity,Notional\ncall,1.1,1,$5.5m\ncall,5000,1,10',
      {},
      { EURUSD: market },
    );
    expect(answer.results[0].quantity).toBeCloseTo(5e6, 6);
    expect(answer.results[1].error.detail).toContain('is not one of EURUSD');
    expect(codesOf(answer)).toEqual([]);
  });
});
