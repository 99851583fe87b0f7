import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../src/input/limits.ts';
import { parse } from '../../src/input/parse.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { price } from '../../src/pricing/index.ts';
import { CIR, pointersOf, refusalOf, requestWith, termsWith } from './requests.ts';

describe('the schema', () => {
  it('fills in the defaults', () => {
    const contract = { payoff: { type: 'digital', option: 'put', strike: 90 }, barrier: { type: 'curved', lower: 80 } };
    expect(parse(priceRequestSchema, requestWith(contract))).toMatchObject({
      contract: {
        payoff: { cash: 1 },
        exercise: 'european',
        barrier: { knock: 'out', lowerGrowth: 0, upperGrowth: 0 },
      },
      market: { dividendYield: 0, dayCount: 'ACT/365F' },
      method: { type: 'auto' },
      greeks: ['delta', 'gamma', 'vega', 'theta', 'rho'],
    });
  });

  it.each([
    ['', null],
    ['/market', { contract: requestWith().contract }],
    ['/contract/barier', requestWith({ barier: {} })],
    ['/a~1b~0c', requestWith({}, {}, { 'a/b~c': 1 })],
    ['/contract/payoff/type', requestWith({ payoff: { type: 'lookback' } })],
    ['/contract/payoff/strike', requestWith({ payoff: { type: 'vanilla', option: 'call', strike: -1 } })],
    ['/contract/payoff/strike', requestWith({ payoff: { type: 'cash', amount: 1, strike: 100 } })],
    ['/contract/maturity', requestWith({ maturity: '2027-02-30' })],
    ['/contract/maturity', requestWith({ maturity: true })],
    ['/contract/barrier/upper', requestWith({ barrier: { type: 'double', lower: 90 } })],
    ['/contract/barrier/periods', requestWith({ barrier: { type: 'step', periods: [] } })],
    ['/contract/barrier/periods/0/uper', requestWith({ barrier: { type: 'step', periods: [{ until: 1, uper: 9 }] } })],
    ['/market/spot', requestWith({}, { spot: 0 })],
    ['/market/spot', requestWith({}, { spot: '100' })],
    ['/market/spot', requestWith({}, { spot: NaN })],
    ['/market/rate', requestWith({}, { rate: Infinity })],
    ['/market/volatility', requestWith({}, { volatility: 25 })],
    ['/market/volatility/0/value', requestWith({}, { volatility: [{ until: 1, value: -0.2 }] })],
    ['/market/rate/0/until', requestWith({}, { rate: [{ value: 0.02 }] })],
    ['/market/rateModel/correlation', requestWith({}, { rateModel: { ...CIR, correlation: 1.1 } })],
    ['/method/steps', requestWith({}, {}, { method: { type: 'crr', steps: 10.5 } })],
    ['/method/tolerance', requestWith({}, {}, { method: { type: 'analytic', tolerance: 1e-6 } })],
    ['/greeks/1', requestWith({}, {}, { greeks: ['delta', 'charm'] })],
  ])('points at "%s"', (pointer, request) => {
    expect(pointersOf(request)).toEqual([pointer]);
    // price() checks with the compiled schema.
    expect(refusalOf(() => price(request))).toMatchObject({ kind: 'invalid', errors: [{ pointer }] });
  });

  it('names at most 100 faults', () => {
    const volatility = Array.from({ length: 500 }, (_, until) => ({ until, value: 25 }));
    expect(pointersOf(requestWith({}, { volatility }))).toHaveLength(100);
  });
});

describe('a barrier', () => {
  const schedule = (type, ...ends) => ({ type, periods: ends.map((until) => ({ until, lower: 90 })) });
  const single = { type: 'single', lower: 90 };
  it.each([
    ['crossed levels', { type: 'double', lower: 120, upper: 90 }, '/lower'],
    ['equal levels', { type: 'double', lower: 90, upper: 90 }, '/lower'],
    [
      'a crossed period',
      { type: 'step', periods: [{ until: 0.5 }, { until: 1, lower: 99, upper: 98 }] },
      '/periods/1/lower',
    ],
    ['two single levels', { ...single, upper: 120 }, ''],
    ['no single level', { type: 'single' }, ''],
    ['no curve', { type: 'curved' }, ''],
    ['growth without a level', { type: 'curved', lower: 90, upperGrowth: 0.1 }, '/upperGrowth'],
    [
      'a lower curve that meets the upper',
      { type: 'curved', lower: 90, upper: 110, lowerGrowth: 0.21 },
      '/lowerGrowth',
    ],
    [
      'an upper curve that meets the lower',
      { type: 'curved', lower: 90, upper: 110, upperGrowth: -0.21 },
      '/upperGrowth',
    ],
    ['periods out of order', schedule('step', 0.6, 0.3, 1), '/periods/1/until'],
    ['a repeated period', schedule('step', 0.5, 0.5, 1), '/periods/1/until'],
    ['steps that stop early', schedule('step', 0.5, 0.9), '/periods/1/until'],
    ['steps that run over', schedule('step', 1.1), '/periods/0/until'],
    ['an early ending at maturity', schedule('early-ending', 0.5, 1), '/periods/1/until'],
    ['a knock-in rebate at the hit', { ...single, knock: 'in', rebate: { amount: 1, paid: 'at-hit' } }, '/rebate/paid'],
    ['empty monitoring', { ...single, monitoring: {} }, '/monitoring'],
    ['both kinds of monitoring', { ...single, monitoring: { count: 2, times: [1] } }, '/monitoring'],
    ['fixings out of order', { ...single, monitoring: { times: [0.5, 0.25] } }, '/monitoring/times/1'],
    ['a fixing after maturity', { ...single, monitoring: { times: [0.5, 1.5] } }, '/monitoring/times/1'],
  ])('is refused with %s', (_, barrier, field) => {
    expect(pointersOf(requestWith({ barrier }))).toEqual([`/contract/barrier${field}`]);
  });

  it('may have curves that meet only after maturity', () => {
    const barrier = { type: 'curved', lower: 90, upper: 110, lowerGrowth: 0.2 };
    expect(termsWith({ barrier }).barriers[0].lowerGrowth).toBe(0.2);
  });

  it('may end its steps a rounding away from maturity', () => {
    expect(termsWith({ maturity: 0.3, barrier: schedule('step', 0.1 + 0.2) }).barriers[0].periods).toHaveLength(1);
  });
});

describe('the terms as a whole', () => {
  const curve = (...ends) => ends.map((until) => ({ until, value: 0.1 }));
  it.each([
    ['/contract/maturity', { maturity: -0.1 }, {}],
    ['/contract/maturity', { maturity: LIMITS.years + 1 }, {}],
    ['/contract/maturity', { maturity: '2027-06-30' }, {}],
    ['/contract/maturity', { maturity: '2027-03-30' }, { valuationDate: '2027-03-31', dayCount: '30/360' }],
    ['/contract/exerciseTimes', { exercise: 'bermudan' }, {}],
    ['/contract/exerciseTimes', { exercise: 'american', exerciseTimes: [0.5] }, {}],
    ['/contract/exerciseTimes/1', { exercise: 'bermudan', exerciseTimes: [0.5, 2] }, {}],
    ['/market/dividendYield/1/until', {}, { dividendYield: curve(0.5, 0.4) }],
    ['/market/dividends/0/time', {}, { dividends: [{ time: '2027-06-30', amount: 1 }] }],
    ['/market/rate', {}, { rateModel: CIR, rate: curve(1) }],
    ['/market/rate', {}, { rateModel: CIR, rate: -0.01 }],
  ])('point at %s for %j in %j', (pointer, contract, market) => {
    expect(pointersOf(requestWith(contract, market))).toEqual([pointer]);
  });

  it('name every fault at once', () => {
    const contract = { exercise: 'bermudan', barrier: { type: 'double', lower: 120, upper: 90 } };
    const refusal = refusalOf(() => termsWith(contract, { rate: curve(2, 1) }));
    expect(refusal.errors).toHaveLength(3);
    expect(refusal.message).toBe('/contract/exerciseTimes: Bermudan exercise needs exerciseTimes. (and 2 more)');
  });
});
