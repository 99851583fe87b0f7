import { describe, expect, it } from 'vitest';
import { legsOfAccumulator, legsOfNote } from './legs.ts';
import { noteByQuadrature } from './oracle.ts';
import { accumulator, expectWorthItsLegs, FLAT, KNOCK_IN, noteWith, phoenix, priced, refusalOf } from './requests.ts';

const GREEKS = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho'];
const CURVES = {
  ...FLAT,
  spotDate: 0.01,
  rate: [
    { until: 0.4, value: 0.03 },
    { until: 1.02, value: 0.05 },
    { until: 2, value: 0.09 },
  ],
  dividends: [
    { time: 0.5, amount: 1.5 },
    { time: 0.8, proportion: 0.01 },
  ],
};
const late = (index: number) => ({ paymentDate: (index + 1) / 4 + 0.1 });

describe('a note is worth its legs, with its Greeks', () => {
  it.each([
    ['with memory and coupons unpaid', phoenix({ unpaidCoupons: 4 })],
    ['without memory', phoenix({ memory: false })],
    ['without a barrier', phoenix({ barrier: undefined })],
    ['once it is knocked in', phoenix({ barrier: { ...KNOCK_IN, touched: true } })],
    [
      'with a double knock-in and its rebate',
      phoenix({ barrier: { ...KNOCK_IN, type: 'double', upper: 130, rebate: { amount: 5 } } }),
    ],
    ['when a call can come without the coupon', phoenix({}, () => ({ couponLevel: 103 }))],
    [
      'when one coupon is certain, and one date has none',
      phoenix({}, (index) => [{}, { coupon: undefined, couponLevel: undefined }, { couponLevel: undefined }][index]),
    ],
    [
      'as a snowball',
      noteWith((index) => ({ callLevel: 103, callAmount: 103 + 3 * index }), {
        barrier: { ...KNOCK_IN, monitoring: { count: 24 } },
      }),
    ],
    [
      'with a single date, which the trinomial steps take',
      { ...phoenix(), observations: [{ time: 0.5, coupon: 3, couponLevel: 90, callLevel: 105 }], memory: false },
    ],
  ])('%s', (_, note) => {
    expectWorthItsLegs(note, legsOfNote(note), FLAT, GREEKS);
  });

  it('paid late, on curves, with a spot lag and dividends', () => {
    const note = phoenix({ paymentDate: 1.3 }, (index) => (index < 2 ? late(index) : {}));
    expectWorthItsLegs(note, legsOfNote(note), CURVES, ['delta', 'rho', 'theta']);
  });

  it('with its last coupon paid on another day than its principal', () => {
    const note = phoenix({ paymentDate: 1.3 }, late);
    expectWorthItsLegs(note, legsOfNote(note), FLAT, ['rho']);
  });
});

describe('an accumulator', () => {
  it.each([
    ['call', 2, { type: 'single', upper: 108 }],
    ['put', 2, { type: 'curved', lower: 90, lowerGrowth: 0.1 }],
    ['call', 1, undefined],
    ['put', 0, { type: 'double', lower: 85, upper: 120 }],
  ])('%s with leverage %d is worth its legs', (option, leverage, barrier) => {
    const contract = accumulator({ payoff: { type: 'accumulator', option, strike: 97, leverage }, barrier });
    expectWorthItsLegs(contract, legsOfAccumulator(contract), FLAT, GREEKS);
  });

  it.each(['auto', 'monte-carlo'])('can be worth less than nothing, by %s', (type) => {
    const legs = legsOfAccumulator(accumulator()).reduce((sum, [weight, leg]) => sum + weight * priced(leg).price, 0);
    const { price, errorEstimate, confidenceInterval } = priced(accumulator(), FLAT, { method: { type } });
    expect(legs).toBeLessThan(-500);
    expect(Math.abs(price - legs)).toBeLessThan(errorEstimate ?? price - confidenceInterval.lower);
  });

  it("pays nothing on the date of the fixing that knocks it out, but does on that of a new period's level", () => {
    const once = {
      maturity: 1,
      observations: [{ time: 0.5 }],
      payoff: { type: 'accumulator', option: 'call', strike: 0 },
    };
    const share = (option) =>
      priced({ payoff: { type: 'asset-or-nothing', option, strike: 108 }, maturity: 0.5 }).price;
    const fixed = { type: 'single', upper: 108, monitoring: { times: [0.5] } };
    const later = { type: 'step', periods: [{ until: 0.5 }, { until: 1, upper: 108 }] };
    for (const method of [{ type: 'lattice' }, { type: 'monte-carlo' }]) {
      const digits = method.type === 'lattice' ? 3 : 0;
      expect(priced({ ...once, barrier: fixed }, FLAT, { method }).price).toBeCloseTo(share('put'), digits);
      expect(priced({ ...once, barrier: later }, FLAT, { method }).price).toBeCloseTo(
        share('put') + share('call'),
        digits,
      );
    }
  });

  it('generates its dates as monitoring does', () => {
    const market = { ...FLAT, valuationDate: '2027-01-15' };
    const listed = ['02-15', '03-15', '04-15'].map((day) => ({ time: `2027-${day}` }));
    const [generated, written] = [{ every: 'month' }, listed].map((observations) =>
      priced(accumulator({ maturity: '3M', observations }), market),
    );
    expect(generated).toEqual(written);
  });
});

describe("an issuer's call", () => {
  const barrier = { ...KNOCK_IN, monitoring: { count: 4 } };
  const callable = (fields) =>
    noteWith(() => ({ coupon: 3, couponLevel: 92, issuerCall: true }), { barrier, ...fields });

  it.each([[{}], [{ memory: true }], [{ memory: true, unpaidCoupons: 6 }]])(
    'agrees with quadrature, given %j',
    (fields) => {
      expect(priced(callable(fields)).price).toBeCloseTo(noteByQuadrature(callable(fields), FLAT), 3);
    },
  );

  it('at maturity caps what is repaid', () => {
    const capped = {
      payoff: { type: 'note', principal: 100, strike: 100 },
      maturity: 1,
      observations: [{ time: 1, issuerCall: true, callAmount: 90 }],
    };
    const put = { payoff: { type: 'vanilla', option: 'put', strike: 90 }, maturity: 1 };
    expectWorthItsLegs(
      capped,
      [
        [90, { payoff: { type: 'cash', amount: 1 }, maturity: 1 }],
        [-1, put],
      ],
      FLAT,
      GREEKS,
    );
  });

  it('that never pays gives the price of the one state for unpaid coupons', () => {
    const idle = phoenix({ unpaidCoupons: 2 }, (index) => (index === 0 ? { issuerCall: true, callAmount: 500 } : {}));
    expectWorthItsLegs(idle, [[1, phoenix({ unpaidCoupons: 2 })]], FLAT, ['delta', 'vega']);
  });

  it('is refused by Monte Carlo, which names the lattice', () => {
    const { kind, message } = refusalOf(() => priced(callable({}), FLAT, { method: { type: 'monte-carlo' } }));
    expect(kind).toBe('unsupported');
    expect(message).toMatch(/no issuer's call.*Methods that can: lattice\./);
  });
});

it.each(['analytic', 'crr', 'bivariate-tree'])('%s refuses a note and an accumulator', (type) => {
  for (const contract of [noteWith(() => ({ coupon: 2 })), accumulator({ barrier: undefined })]) {
    const { message } = refusalOf(() =>
      priced(contract, FLAT, { method: { type, ...(type !== 'analytic' && { steps: 50 }) } }),
    );
    expect(message).toContain('Methods that can: lattice, monte-carlo.');
  }
});

it('crosses days without variance, on which an observation falls', () => {
  const dates = ['2027-01-17', '2027-02-13', '2027-02-14', '2027-03-15'];
  const market = {
    ...FLAT,
    valuationDate: '2027-01-15',
    dayWeights: { weekend: 0 },
    volatility: { type: 'implied', points: [{ expiry: dates[3], value: 0.25 }] },
  };
  const note = { ...phoenix({}, (index) => ({ time: dates[index], couponLevel: 97 - index })), maturity: dates[3] };
  expectWorthItsLegs(
    note,
    legsOfNote(note, () => true),
    market,
  );
});

it('keeps the order of observations that 30/360 puts at one time', () => {
  const market = { ...FLAT, valuationDate: '2027-01-30', dayCount: '30/360' };
  const observations = [
    { time: '2027-03-30', callLevel: 100 },
    { time: '2027-03-31', coupon: 10 },
  ];
  const note = { payoff: { type: 'note', principal: 100, strike: 1e-6 }, maturity: '2027-03-31', observations };
  const uncalled = priced({ payoff: { type: 'digital', option: 'put', strike: 100 }, maturity: 1 / 6 }).price;
  expect(priced(note, market).price).toBeCloseTo(100 * Math.exp(-0.04 / 6) + 10 * uncalled, 3);
});
