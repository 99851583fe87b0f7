import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { impliedVolatility, price, priceScenarios } from '../../src/pricing/index.ts';
import { between } from '../analytic/contracts.ts';
import { combined, expectAgreement, expectAtMost, noiseAllowance } from '../allowance.ts';
import { frozenMarket } from '../two-factor/helpers.ts';
import { analytic, CALL, lattice, MARKET, PUT } from '../lattice/support.ts';
import { pointersOf, refusalOf, requestWith } from './requests.ts';

const WATCHED = ['always', 'before-knock-in', 'after-knock-in'];
const single = (levels) => ({ type: 'single', ...levels });
const trade = (terms, market = {}) => ({
  contract: { payoff: PUT, maturity: 1, ...terms },
  market: { ...MARKET, ...market },
});
const kiko = (knockIn, knockOut, terms = {}, market = {}) =>
  trade({ barriers: [{ ...knockIn, knock: 'in' }, knockOut], ...terms }, market);

function expectSimulated(request) {
  const sampled = price({
    ...request,
    greeks: [],
    method: { type: 'monte-carlo', paths: 60_000 },
  });
  expect(Math.abs(sampled.price - lattice(request).price)).toBeLessThan(4 * noiseAllowance(sampled));
}

const SIDES = { type: 'double', lower: 85, upper: 120, rebate: { lower: 2, upper: 9 } };
const CROSSING = [
  { type: 'curved', lower: 80, lowerGrowth: 0.15 },
  { type: 'curved', lower: 90, lowerGrowth: -0.1, rebate: { amount: 3 } },
];
const DIVIDENDS = {
  dividends: [
    { time: 0.25, amount: 6 },
    { time: 0.5, proportion: 0.05 },
  ],
};
const EUROPEAN = {
  ...Object.fromEntries(
    WATCHED.flatMap((watched) => [
      [`a KIKO watched ${watched}`, kiko(single({ lower: 92, rebate: { amount: 1 } }), { ...SIDES, watched })],
      [`crossing curves watched ${watched}`, kiko(CROSSING[0], { ...CROSSING[1], watched })],
      [
        `fixings and dividends watched ${watched}`,
        kiko(single({ lower: 92, monitoring: { count: 4 } }), { ...SIDES, watched }, {}, DIVIDENDS),
      ],
    ]),
  ),
  'a rebate for each side, under a high rate': trade(
    { maturity: 3, barrier: SIDES },
    { rate: 0.3, dividendYield: 0.3 },
  ),
  'curves that close the corridor': kiko(
    { type: 'curved', lower: 90, lowerGrowth: 0.3 },
    single({ upper: 110, watched: 'before-knock-in' }),
  ),
  'a period that leaves no room': kiko(
    {
      type: 'step',
      periods: [
        { until: 0.5, lower: 80 },
        { until: 1, lower: 115 },
      ],
    },
    {
      type: 'step',
      periods: [
        { until: 0.5, upper: 130 },
        { until: 1, upper: 105, rebate: 4 },
      ],
      watched: 'before-knock-in',
    },
  ),
};

describe('a KIKO', () => {
  it('is its knock-out less the knock-out at both levels', () => {
    const property = fc.property(
      between(70, 99),
      between(101, 140),
      fc.constantFrom(CALL, PUT),
      (lower, upper, payoff) => {
        const outer = analytic(trade({ payoff, barrier: single({ upper }) }));
        const inner = analytic(trade({ payoff, barrier: { type: 'double', lower, upper } }));
        expectAgreement(
          lattice(kiko(single({ lower }), single({ upper }), { payoff })),
          combined([1, outer], [-1, inner]),
        );
      },
    );
    fc.assert(property, { seed: 13, numRuns: 25 });
  });

  it.each(['european', 'american'])(
    'with both levels below the spot, %s, is what the nearer one makes it',
    (exercise) => {
      const both = (lower, knockOut, watched) =>
        lattice(kiko(single({ lower }), single({ lower: knockOut, watched }), { exercise }));
      const knockIn = lattice(trade({ exercise, barrier: single({ lower: 90, knock: 'in' }) }));
      expectAgreement(both(90, 80, 'before-knock-in'), knockIn);
      expectAgreement(both(90, 80, 'after-knock-in'), both(90, 80, 'always'));
      // The knock-out wins a tie, and leaves no instant to exercise in.
      for (const watched of WATCHED) expect([both(80, 90, watched).price, both(90, 90, watched).price]).toEqual([0, 0]);
    },
  );

  it('is worth more the less its knock-out is watched, and the more freely it is exercised', () => {
    const at = (watched, terms) => lattice(kiko(single({ lower: 92 }), single({ upper: 108, watched }), terms));
    const styles = [
      {},
      { exercise: 'bermudan', exerciseTimes: [0.5] },
      { exercise: 'american', exerciseFrom: 0.5 },
      { exercise: 'american' },
    ];
    styles.forEach((style, index) => {
      for (const watched of WATCHED.slice(1)) expectAtMost(at('always', style), at(watched, style));
      if (index > 0) expect(at('always', style).price).toBeGreaterThan(at('always', styles[index - 1]).price);
    });
  });

  const [knockIn, knockOut] = [single({ lower: 90 }), single({ upper: 115, rebate: { amount: 2 } })];
  it.each([
    ['knocked-in', { touched: true }, { watched: 'before-knock-in' }, 120, {}],
    ['knocked-in', { touched: true }, { watched: 'after-knock-in' }, 100, { barrier: knockOut }],
    ['knocked-in', {}, {}, 85, { barrier: knockOut }],
    ['knocked-out', { touched: true }, {}, 120, { barrier: knockOut }],
    ['knocked-out', {}, { watched: 'before-knock-in' }, 120, { barrier: knockOut }],
    ['knocked-out', {}, { touched: true }, 85, { barrier: { ...knockOut, touched: true } }],
  ])('is %s with %j and %j at %d', (state, ofIn, ofOut, spot, same) => {
    const answer = lattice(kiko({ ...knockIn, ...ofIn }, { ...knockOut, ...ofOut }, {}, { spot }));
    expect(answer).toMatchObject({ state, price: lattice(trade(same, { spot })).price });
  });

  it('lives beyond a knock-out that is not yet watched', () => {
    const request = kiko(knockIn, { ...knockOut, watched: 'after-knock-in' }, {}, { spot: 120 });
    expect(lattice(request).state).toBe('alive');
    expectSimulated(request);
  });

  it('gives each scenario what that spot gets alone, and its implied volatility back', () => {
    const { contract, market } = kiko(knockIn, knockOut);
    for (const scenario of priceScenarios({ contract, market, spots: [85, 88, 95, 100, 120], greeks: [] }).results) {
      expectAgreement(scenario, lattice({ contract, market: { ...market, spot: scenario.spot } }));
    }
    const { volatility, ...rest } = market;
    const found = impliedVolatility({
      contract,
      market: rest,
      price: lattice({ contract, market }).price,
      range: [0.1, 0.4],
    });
    expect(found.volatilities).toEqual([expect.closeTo(volatility, 4)]);
  });
});

describe('rebates', () => {
  const touch = (barrier, market = {}) => trade({ payoff: { type: 'cash', amount: 0 }, barrier }, market);

  it('by side pay the chances of a martingale to reach each level first', () => {
    const { contract, market } = touch(SIDES, { rate: 0, dividendYield: 0 });
    expectAgreement(lattice({ contract: { ...contract, maturity: 15 }, market }), { price: (2 * 20 + 9 * 15) / 35 });
  });

  it.each(['at-hit', 'at-expiry'])('by period, paid %s, are one-touches that end one after another', (paid) => {
    const periods = [
      { until: 0.5, upper: 115 },
      { until: 1, upper: 105 },
    ];
    const early = analytic(touch({ type: 'early-ending', periods: periods.slice(0, 1), rebate: { amount: 1, paid } }));
    const whole = analytic(touch({ type: 'step', periods, rebate: { amount: 1, paid } }));
    const barrier = { type: 'step', periods: [periods[0], { ...periods[1], rebate: 7 }], rebate: { amount: 3, paid } };
    expectAgreement(lattice(touch(barrier)), combined([7, whole], [-4, early]));
  });

  it("pay that of the side and period that today's spot is beyond", () => {
    expect([80, 125].map((spot) => lattice(touch(SIDES, { spot })).price)).toEqual([2, 9]);
    const periods = [
      { until: -0.5, upper: 99, rebate: 1 },
      { until: 1, upper: 99, rebate: 5 },
    ];
    expect(lattice(touch({ type: 'step', periods })).price).toBe(5);
  });
});

describe('a first exercise date', () => {
  it('runs from the American option to the European one', () => {
    const from = (exerciseFrom) => lattice(trade({ exercise: 'american', exerciseFrom }));
    expect(from(-1)).toEqual(lattice(trade({ exercise: 'american' })));
    expectAgreement(from(1), analytic(trade({})));
  });

  it('allows no exercise before it, on a barrier or deep in the money', () => {
    const terms = { exercise: 'american', exerciseFrom: 0.5 };
    expect(lattice(trade({ ...terms, barrier: single({ lower: 80 }) }, { spot: 80 })).price).toBe(0);
    expectAgreement(lattice(trade(terms, { spot: 10 })), { price: 100 * Math.exp(-0.03) - 10 * Math.exp(-0.01) });
  });
});

it('takes a proportional dividend as a lower spot', () => {
  const paying = trade({}, { dividends: [{ time: 0.4, proportion: 0.1 }] });
  expectAgreement(lattice(paying), analytic(trade({}, { spot: 90 })));
});

describe.each(Object.entries(EUROPEAN))('%s', (_, request) => {
  it('is priced alike by the lattice and by simulation', () => {
    expectSimulated(request);
  });

  it.each([{}, { exercise: 'american', exerciseFrom: 0.3 }])(
    'is priced alike under a frozen CIR rate, with %j',
    (style) => {
      const [contract, { market }] = [{ ...request.contract, ...style }, request];
      expectAgreement(lattice({ contract, market: frozenMarket(market) }, [], 5e-3), lattice({ contract, market }));
    },
  );
});

describe('what is refused', () => {
  const [knockIn, knockOut] = [single({ lower: 90, knock: 'in' }), single({ upper: 115 })];
  const stepped = (period, rest = {}) => ({ type: 'step', periods: [{ until: 1, ...period }], ...rest });
  it.each([
    ['barriers', { barrier: knockOut, barriers: [knockIn, knockOut] }],
    ['barriers', { barriers: [knockIn] }],
    ['barriers/1/knock', { barriers: [knockOut, knockOut] }],
    ['barriers/0/watched', { barriers: [{ ...knockIn, watched: 'always' }, knockOut] }],
    ['barriers/1/touched', { barriers: [knockIn, { ...knockOut, watched: 'after-knock-in', touched: true }] }],
    ['barriers/1/monitoring/times/0', { barriers: [knockIn, { ...knockOut, monitoring: { times: [2] } }] }],
    ['barrier/watched', { barrier: { ...knockOut, watched: 'always' } }],
    ['barrier/rebate/lower', { barrier: { ...knockIn, rebate: { lower: 1 } } }],
    ['barrier/rebate/lower', { barrier: { ...knockOut, rebate: { lower: 1 } } }],
    ['barrier/rebate/upper', { barrier: { ...knockOut, rebate: { amount: 1, upper: 1 } } }],
    ['barrier/rebate/amount', { barrier: { ...knockOut, rebate: { paid: 'at-hit' } } }],
    ['barrier/periods/0/rebate', { barrier: stepped({ rebate: 1 }) }],
    ['barrier/periods/0/rebate', { barrier: stepped({ lower: 90, rebate: 1 }, { knock: 'in' }) }],
    ['barrier/touched', { barrier: { ...SIDES, rebate: { ...SIDES.rebate, paid: 'at-expiry' }, touched: true } }],
    ['exerciseFrom', { exerciseFrom: 0.5 }],
    ['exerciseFrom', { exercise: 'american', exerciseFrom: 2 }],
  ])('names %s in %j', (field, terms) => {
    expect(pointersOf(requestWith(terms))).toEqual([`/contract/${field}`]);
  });

  it.each([
    [{ barriers: [knockIn, knockOut] }, {}],
    [{ barriers: [knockIn, { ...knockOut, watched: 'before-knock-in' }] }, {}],
    [{ barrier: SIDES }, {}],
    [{ exercise: 'american', exerciseFrom: 0.5 }, {}],
    [{}, { dividends: [{ time: 0.5, proportion: 0.02 }] }],
  ])('by formulas and trees, with the methods that can, is %j in %j', (terms, market) => {
    for (const type of ['analytic', 'bil', 'crr', 'finite-difference']) {
      const refusal = refusalOf(() => price({ ...trade(terms, market), method: { type } }));
      expect(refusal).toMatchObject({
        kind: 'unsupported',
        message: expect.stringMatching(/Methods that can: lattice(, monte-carlo)?\.$/),
      });
    }
  });
});
