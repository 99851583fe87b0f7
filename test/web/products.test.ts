import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { normalCdf } from '../../src/numerics/normal.ts';
import { price } from '../../src/pricing/index.ts';
import { Draft } from '../../web/draft.ts';
import { CATALOGUE, chooseProduct, payOneTouch, productOf } from '../../web/form/products.ts';
import { BARRIER, changeBarrierType, changeSide } from '../../web/form/reshape-barrier.ts';
import { comparisonsFor } from '../../web/quote/comparisons.ts';
import { quotationsOf } from '../../web/quote/premium.ts';

const NAMES = Object.values(CATALOGUE).flat();
const example = (name) => new Draft({ ...PRICE_EXAMPLES[name].value, greeks: [] });

describe('a product', () => {
  it('is a live contract of that name, whatever came before and wherever the spot is', () => {
    const starts = fc.constantFrom('double', 'one-touch', 'window', 'digital', 'discrete');
    const isBuilt = (start, spot, names) => {
      const draft = example(start);
      draft.set('/market/spot', spot);
      for (const name of names) chooseProduct(draft, name);
      const answer = price(draft.request);
      expect(productOf(draft, names.at(-1))).toBe(names.at(-1));
      expect(answer).toMatchObject({ state: 'alive', warnings: [] });
      expect(answer.price).toBeGreaterThan(0);
    };
    const names = fc.array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 3 });
    const examples = NAMES.map((name) => ['double', 95, [name]]);
    fc.assert(fc.property(starts, fc.constantFrom(0.0067, 1.085, 95, 11_950), names, isBuilt), {
      seed: 1,
      numRuns: 50,
      examples,
    });
  });

  it.each([
    ['one-touch', 'One-touch'],
    ['single', 'Down-and-in'],
    ['double', 'Double knock-out'],
    ['early-ending', 'Early-ending barrier'],
  ])('is recognised in the example %s', (name, product) => {
    expect(productOf(example(name), 'KIKO')).toBe(product);
  });

  it('has its reverse barrier in the money', () => {
    const draft = example('step');
    chooseProduct(draft, 'Reverse knock-out');
    expect(draft.get('/contract')).toMatchObject({ payoff: { option: 'put' }, barrier: { type: 'single', lower: 70 } });
  });

  it('is the same one-touch in either of its two forms', () => {
    const draft = example('one-touch');
    draft.set('/contract/payoff/amount', 5);
    draft.set(BARRIER, { type: 'single', knock: 'in', upper: 1.15 });
    const asKnockIn = price(draft.request).price;
    payOneTouch(draft, 'at-expiry');
    expect(draft.get(`${BARRIER}/rebate`)).toEqual({ amount: 5, paid: 'at-expiry' });
    expect(price(draft.request).price).toBeCloseTo(asKnockIn, 10);
  });
});

describe('a change of barrier type and back', () => {
  const types = ['', 'single', 'double', 'step', 'early-ending', 'curved'];

  it.each(['double', 'single', 'step', 'window', 'early-ending', 'curved', 'discrete', 'bermudan'])(
    'restores %s',
    (name) => {
      for (const other of types) {
        const draft = example(name);
        draft.set(`${BARRIER}/strict`, true);
        const before = draft.get(BARRIER);
        changeBarrierType(draft, BARRIER, other);
        expect(price(draft.request).price, other).toBeGreaterThan(0);
        changeBarrierType(draft, BARRIER, before.type);
        // A double barrier hands its second level on to the types that can hold two.
        const gainsLevel = other === 'double' && name === 'curved';
        expect(draft.get(BARRIER), other)[gainsLevel ? 'toMatchObject' : 'toEqual'](before);
      }
    },
  );

  it('keeps the level of each side', () => {
    const draft = example('double');
    changeBarrierType(draft, BARRIER, 'single');
    changeSide(draft, BARRIER, 'upper');
    expect(draft.get(BARRIER)).toEqual({ type: 'single', knock: 'out', upper: 140 });
  });
});

describe('beside the price', () => {
  const market = { spot: 100, volatility: 0.2, rate: 0.05, dividendYield: 0.01 };
  const put = { type: 'vanilla', option: 'put', strike: 100 };

  function figuresFor(terms) {
    const request = { contract: { payoff: put, maturity: 2, ...terms }, market, greeks: [] };
    const answer = price(request);
    const figures = comparisonsFor({ request, answer }).map(({ key, trades, figure }) => [
      key,
      figure(trades.map((trade) => price({ ...trade, greeks: [] }))).value,
    ]);
    return { price: answer.price, ...Object.fromEntries(figures) };
  }

  // The first passage of a Brownian motion with drift, by reflection.
  const [drift, deviation, depth] = [2 * (0.05 - 0.01 - 0.02), 0.2 * Math.SQRT2, Math.log(0.7)];
  const passage =
    normalCdf((depth - drift) / deviation) +
    Math.exp((2 * drift * depth) / deviation ** 2) * normalCdf((depth + drift) / deviation);

  it('the chance of a hit takes no notice of rebates or exercise', () => {
    const barrier = { type: 'step', periods: [{ until: 2, lower: 70, rebate: 3 }] };
    expect(figuresFor({ barrier, exercise: 'american' }).hit).toBeCloseTo(passage, 6);
  });

  it('a knock-in and its knock-out add up to the option without a barrier', () => {
    const [knockIn, knockOut] = ['in', 'out'].map((knock) =>
      figuresFor({ barrier: { type: 'single', knock, lower: 70 } }),
    );
    expect(knockIn.plain).toBeCloseTo(knockIn.price + knockOut.price, 8);
  });

  it('a KIKO with both levels below ends in if it reaches one and not the other', () => {
    const barriers = [
      { type: 'single', knock: 'in', lower: 85 },
      { type: 'single', lower: 70, rebate: { amount: 2 } },
    ];
    const { hit, in: endsIn } = figuresFor({ barriers });
    expect(hit).toBeCloseTo(passage, 5);
    expect(endsIn).toBeCloseTo(figuresFor({ barrier: barriers[0] }).hit - passage, 5);
  });

  it('the forward is the spot with its carry', () => {
    expect(figuresFor({}).forward).toBeCloseTo(100 * Math.exp(2 * 0.04), 10);
  });
});

it('quotes one FX premium as sums that are all worth the same', () => {
  const ticket = { spot: 150, strike: 160, payout: undefined, quantity: 1e6 };
  const quoted = Object.fromEntries(
    quotationsOf(ticket, { foreign: 'USD', domestic: 'JPY' }).map(({ name, factor }) => [name, 3 * factor]),
  );
  // Three yen a dollar, on 1m dollars against 160m yen.
  const expected = { 'JPY pips': 300, 'USD pips': 1.25, '% JPY': 1.875, '% USD': 2, JPY: 3e6, USD: 20_000 };
  expect(Object.keys(quoted)).toEqual(Object.keys(expected));
  for (const [name, value] of Object.entries(expected)) expect(quoted[name], name).toBeCloseTo(value, 8);
});
