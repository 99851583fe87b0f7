import { expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { CIR, requestWith } from '../contract/requests.ts';

const warningsOf = (contract, market) => price(requestWith(contract, market, { greeks: [] })).warnings;
const single = (fields) => ({ barrier: { type: 'single', lower: 90, ...fields } });
const days = [30, 90].map((until) => ({ until, value: 0.2 }));

it.each([
  ['contract.maturity is 90', { maturity: 90 }, {}],
  ['lower barrier is 0.9', single({ lower: 0.9 }), {}],
  ['upper barrier is 1.1', { barrier: { type: 'single', upper: 1.1, knock: 'in' } }, {}],
  ['strike is 100', {}, { spot: 1.08 }],
  ['rebate is 50000', single({ rebate: { amount: 50_000 } }), {}],
  ['lowerGrowth is -2', single({ type: 'curved', lowerGrowth: -2 }), {}],
  ['market.spotDate is 2', {}, { spotDate: 2 }],
  ['dividends[0].time is 45', {}, { dividends: [{ time: 45, amount: 1 }] }],
  ['dividend is 85', {}, { dividends: [{ time: 2, amount: 85 }] }],
  ['market.volatility is 30', {}, { volatility: days }],
])('a likely slip is named: %s', (said, contract, market) => {
  expect(warningsOf(contract, market)).toEqual([
    { code: 'possible-unit-slip', message: expect.stringContaining(said) },
  ]);
});

const periods = [
  { until: 0.4, lower: 90 },
  { until: 0.8, lower: 80 },
];

it.each([
  ['market.dayCount', {}, { dayCount: 'ACT/360' }],
  ['market.calendar', {}, { calendar: { holidays: [] } }],
  ['market.rateModel.correlation', {}, { rateModel: { ...CIR, volatility: 0 } }],
  ['market.rateModel.longRunRate', {}, { rateModel: { ...CIR, meanReversion: 0 } }],
  ['contract.exercise', { exercise: 'bermudan', exerciseTimes: [] }, {}],
  ['contract.barrier.rebate.paid', single({ rebate: { amount: 0, paid: 'at-hit' } }), {}],
  ['contract.barrier', { barrier: { type: 'step', periods: [{ until: 1 }] } }, {}],
  ['contract.barrier.periods[0]', { barrier: { type: 'early-ending', periods, monitoring: { times: [0.5] } } }, {}],
  ['monitoring.times', { barrier: { type: 'early-ending', periods, monitoring: { times: [0.1, 0.5, 0.9] } } }, {}],
])('%s is named where it has no effect', (field, contract, market) => {
  const message = expect.stringContaining(`${field} has no effect`);
  expect(warningsOf(contract, market)).toEqual([{ code: 'field-ignored', message }]);
});

it('an ordinary live trade draws no warning', () => {
  const barrier = {
    type: 'step',
    periods: [{ until: -0.2, lower: 70 }, ...periods],
    monitoring: { times: [-0.3, 0.4, 0.8] },
  };
  const dividends = [-0.1, 0.5, 1.5].map((time) => ({ time, amount: 1 }));
  expect(warningsOf({ maturity: 0.8, barrier }, { dividends, spotDate: '2D' })).toEqual([]);
});
