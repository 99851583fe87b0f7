import { describe, expect, test } from 'vitest';
import { calibrate, Refusal } from '../../src/pricing/index.ts';
import { BASE, codesOf, dateIn, largestMiss, listed, priceOf, TODAY, trueMarket } from './listed.ts';

const DAYS = [2, 30, 180];
const { quotes } = listed(trueMarket(DAYS));
const fit = (list = quotes, market = {}) =>
  calibrate({ market: { ...BASE, ...market }, chain: { exercise: 'european', quotes: list } });
const trueForward = (years: number) => 100 * Math.exp(0.025 * years);

function expectTruth(answer, forwardError = 0.01) {
  for (const { expiry, forward } of answer.smiles)
    expect(Math.abs(forward - trueForward(expiry))).toBeLessThan(forwardError);
  expect(largestMiss(answer)).toBeLessThan(0.004);
}

function refusalOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    if (error instanceof Refusal) return { kind: error.kind, ...error.errors[0] };
    throw error;
  }
  return undefined;
}

describe('a clean chain', () => {
  const answer = fit();

  test('gives its forwards and volatilities, and a market that prices every quote inside its spread', () => {
    expectTruth(answer);
    expect(answer.warnings).toEqual([]);
    for (const { pointer, price, inside } of answer.quotes) {
      const quote = quotes[Number(pointer.split('/')[3])];
      expect(price).toBeCloseTo(priceOf(answer.market, quote), 9);
      expect([inside, price >= quote.bid && price <= quote.ask]).toEqual([true, true]);
    }
  });

  test('has each quote either fitted or dropped, and its market loses none', () => {
    const pointers = [...answer.quotes, ...answer.dropped].map(({ pointer }) => pointer);
    expect(pointers.toSorted()).toEqual(quotes.map((_, at) => `/chain/quotes/${at}`).toSorted());
    expect(calibrate({ market: answer.market })).toMatchObject({
      dropped: [],
      heston: { variance: answer.heston.variance },
    });
  });

  test('gives the same market in any order', () => {
    expect(fit(quotes.toReversed()).market).toEqual(answer.market);
  });
});

test('junk is dropped with its reason, and moves nothing', () => {
  const expiry = dateIn(30);
  const junk = [
    [{ expiry: TODAY, strike: 100, option: 'call', bid: 1, ask: 2 }, /expires today/],
    [{ expiry, strike: 101.01, option: 'call', bid: 3, ask: 2 }, /bid is above its ask/],
    [{ expiry, strike: 101.02, option: 'call', bid: 0, ask: 2 }, /no bid/],
    [{ expiry, strike: 101.03, option: 'call', bid: 2 }, /no ask/],
    [{ expiry, strike: 80.01, option: 'call', bid: 15, ask: 16 }, /under its intrinsic/],
    [{ expiry, strike: 101.04, option: 'call', bid: 150, ask: 160 }, /No volatility/],
    [{ ...quotes[62], ask: quotes[62].ask + 1 }, /quoted again/],
    [{ expiry, strike: 102.05, option: 'call', bid: 4, ask: 4.05 }, /./],
    [{ expiry: dateIn(90), strike: 100, option: 'put', bid: 9, ask: 9.1 }, /under 3 strikes/],
  ] as const;
  const answer = fit([...junk.map(([quote]) => quote), ...quotes]);
  expect(answer.dropped.slice(0, junk.length)).toEqual(
    junk.map(([, reason], at) => ({ pointer: `/chain/quotes/${at}`, reason: expect.stringMatching(reason) })),
  );
  expectTruth(answer);
});

test('a stale pair at the money does not move the forward', () => {
  const isStale = ({ expiry, strike, option }) => expiry === dateIn(30) && strike === 100 && option === 'call';
  expectTruth(
    fit(quotes.map((quote) => (isStale(quote) ? { ...quote, bid: quote.bid + 1, ask: quote.bid + 1.01 } : quote))),
  );
});

test.each([
  [100.3, 100.3, 'spot-stale'],
  [102, 100, 'spot-replaced'],
  [98, 100, 'spot-replaced'],
])('a stale spot of %d leaves the forwards, and gives a spot of %d', (spot, kept, code) => {
  const answer = fit(quotes, { spot });
  expectTruth(answer);
  expect([answer.market.spot, codesOf(answer)]).toEqual([expect.closeTo(kept, 1), [code]]);
});

test('an expiry with no pair takes its forward from the others', () => {
  const isKept = ({ expiry, strike, option }) => expiry !== dateIn(30) || strike > 100 === (option === 'call');
  const answer = fit(quotes.filter(isKept));
  expectTruth(answer);
  expect(codesOf(answer)).toEqual(['forward-assumed']);
});

test("calls alone take the market's own forwards", () => {
  expectTruth(
    fit(
      quotes.filter(({ option }) => option === 'call'),
      { dividendYield: 0.015 },
    ),
    1e-6,
  );
});

test('lone prices give the surface, and no verdict on a spread', () => {
  const market = trueMarket(DAYS);
  const answer = fit(
    quotes.map(({ expiry, strike, option }) => ({
      expiry,
      strike,
      option,
      price: priceOf(market, { expiry, strike, option }),
    })),
  );
  expectTruth(answer, 1e-5);
  expect(largestMiss(answer)).toBeLessThan(1e-4);
  expect(answer.quotes.filter((quote) => 'inside' in quote)).toEqual([]);
});

test('a dividend that is not given, between two daily expiries, becomes one of the market', () => {
  const truth = trueMarket([9, 10], { dividends: [{ time: dateIn(10), proportion: 0.01 }] });
  const answer = fit(listed(truth).quotes);
  expect(answer.market.dividends).toEqual([{ time: dateIn(10), proportion: expect.closeTo(0.01, 3) }]);
  expect([codesOf(answer), answer.quotes.filter(({ inside }) => !inside)]).toEqual([['dividend-implied'], []]);
});

test('with a settlement lag the forwards are for delivery', () => {
  const lag = { spotDate: dateIn(2) };
  const list = listed(trueMarket(DAYS, lag)).quotes;
  const answer = fit(list, lag);
  expectTruth(answer);
  const [{ pointer, price }] = answer.quotes.slice(-8);
  expect(priceOf(answer.market, list[Number(pointer.split('/')[3])])).toBeCloseTo(price, 6);
});

const scaled = (quote, factor, keys) => ({
  ...quote,
  ...Object.fromEntries(keys.map((key) => [key, quote[key] * factor])),
});

test.each([
  [
    'different futures',
    quotes.map((quote) => (quote.expiry === dateIn(2) ? quote : scaled(quote, 1.12, ['strike', 'bid', 'ask']))),
    {},
    /\/expiry$/,
    /different futures/,
  ],
  ['prices for a lot', quotes.map((quote) => scaled(quote, 100, ['bid', 'ask'])), {}, /quotes$/, /strike's units/],
  [
    'calls for puts',
    quotes.map((quote) => ({ ...quote, option: quote.option === 'put' ? 'call' : 'put' })),
    {},
    /quotes$/,
    /exchanged/,
  ],
  ["another asset's spot", quotes, { spot: 10 }, /spot$/, /too far from a spot of 10/],
  ['a past chain', quotes, { valuationDate: '2028-01-04' }, /quotes$/, /has expired/],
  ['dates without today', quotes, { valuationDate: undefined }, /0\/expiry$/, /valuationDate/],
  ['a price beside a bid', [{ ...quotes[0], price: 1 }], {}, /quotes\/0$/, /either/],
  ['a volatility beside it', quotes, { volatility: 0.2 }, /volatility$/, /Leave this out/],
])('a chain is refused for %s', (_, list, market, pointer, detail) => {
  expect(refusalOf(() => fit(list, market))).toMatchObject({
    pointer: expect.stringMatching(pointer),
    detail: expect.stringMatching(detail),
  });
});

test('a market with neither a surface nor a chain is refused', () => {
  expect(refusalOf(() => calibrate({ market: BASE }))).toMatchObject({
    kind: 'invalid',
    pointer: '/market/volatility',
  });
});
