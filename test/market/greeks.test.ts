// Greeks, scenarios and implied volatility under quoted curves and settlement dates, against separate requests.
import { describe, expect, it } from 'vitest';
import { impliedVolatility, price, priceScenarios, studyConvergence } from '../../src/pricing/index.ts';
import { pointersOf, requestWith } from '../contract/requests.ts';

const at = (values, key = 'time') => [0.3, 0.7, 1.4].map((time, index) => ({ [key]: time, value: values[index] }));
const implied = { type: 'implied', points: at([0.32, 0.26, 0.28], 'expiry') };
const zero = (compounding) => ({ type: 'zero', compounding, dayCount: 'ACT/360', points: at([0.09, 0.12, 0.11]) });
const discount = { type: 'discount', points: at([0.99, 0.96, 0.93]) };
const forwards = { type: 'forwards', points: at([101, 101.5, 104]) };
const barrier = { type: 'single', lower: 85, rebate: { amount: 4 } };
const lags = [{ deliveryDate: 1.1 }, { spotDate: 0.02, dividendYield: 0.03 }];

const CASES = {
  'implied volatilities': [{ barrier }, { volatility: implied }],
  'annual and simple zero rates': [{ barrier }, { rate: zero('annual'), dividendYield: zero('simple') }],
  'discount factors': [{ barrier }, { rate: discount, dividendYield: discount }],
  forwards: [{ barrier }, { rate: zero('simple'), dividendYield: forwards }],
  'settlement dates': [{ barrier, ...lags[0] }, lags[1]],
  'a payment date and a rebate at the hit': [{ barrier, paymentDate: 1.4 }, { rate: zero('annual') }],
  'a payment date and a knock-in': [{ barrier: { ...barrier, knock: 'in' }, paymentDate: 1.4 }, { rate: -0.02 }],
  'a rebate that is owed': [
    { barrier: { ...barrier, touched: true, rebate: { amount: 4, paid: 'at-expiry' } }, paymentDate: 1.4 },
    { spotDate: 0.02, rate: zero('simple') },
  ],
  'an expiry today': [
    { maturity: 0, paymentDate: 0.4 },
    { spot: 110, spotDate: 0.02 },
  ],
  everything: [
    { barrier, ...lags[0], paymentDate: 1.4 },
    { ...lags[1], volatility: implied, rate: zero('annual'), dividendYield: forwards },
  ],
};

function moved(curve = 0, shift) {
  if (typeof curve === 'number') return curve + shift;
  const move = ({ time, value }) =>
    curve.type === 'discount' || curve.type === 'forwards' ? value * Math.exp(-shift * time) : value + shift;
  return { ...curve, points: curve.points.map((point) => ({ ...point, value: move(point) })) };
}

/** Forward prices move with the spot, and their yield runs from the spot date. */
function marketMoved(market, field, shift) {
  const result = { ...market, [field]: moved(market[field], shift) };
  if (market.dividendYield?.type !== 'forwards' || (field !== 'spot' && field !== 'dividendYield')) return result;
  const factor = field === 'spot' ? result.spot / market.spot : Math.exp(shift * (market.spotDate ?? 0));
  const points = result.dividendYield.points.map(({ time, value }) => ({ time, value: value * factor }));
  return { ...result, dividendYield: { type: 'forwards', points } };
}

const STEP = 1e-4;
const slope = (valueAt) => (valueAt(STEP) - valueAt(-STEP)) / (2 * STEP);
const ALL = ['delta', 'vega', 'rho', 'dividendRho', 'vanna', 'volga'];

describe.each(Object.entries(CASES))('with %s', (_, [terms, quotes]) => {
  const request = requestWith(terms, quotes, { method: { type: 'analytic' }, greeks: ALL });
  const answerAt = (field, shift) => price({ ...request, market: marketMoved(request.market, field, shift) });
  const { greeks } = price(request);

  it.each([
    ['delta', 'spot'],
    ['vega', 'volatility'],
    ['rho', 'rate'],
    ['dividendRho', 'dividendYield'],
  ])('%s is the slope in %s', (greek, field) => {
    expect(greeks[greek]).toBeCloseTo(
      slope((shift) => answerAt(field, shift).price),
      4,
    );
  });

  it('vanna and volga are the slopes of delta and vega', () => {
    expect(greeks.vanna).toBeCloseTo(
      slope((shift) => answerAt('volatility', shift).greeks.delta),
      4,
    );
    expect(greeks.volga).toBeCloseTo(
      slope((shift) => answerAt('volatility', shift).greeks.vega),
      2,
    );
  });

  it('the lattice agrees', () => {
    const lattice = price({ ...request, method: { type: 'lattice' } }).greeks;
    for (const greek of ['vega', 'rho', 'dividendRho']) expect(lattice[greek]).toBeCloseTo(greeks[greek], 2);
  });

  it('a scenario is the request with its quotes moved', () => {
    const { results } = priceScenarios({ ...request, spots: [97, 104], volatilityShifts: [0.01], rateShifts: [0.005] });
    const shifted = marketMoved(marketMoved(request.market, 'volatility', 0.01), 'rate', 0.005);
    for (const { spot, price: value, greeks: found } of results) {
      const alone = price({ ...request, market: marketMoved(shifted, 'spot', spot - shifted.spot) });
      expect(value).toBeCloseTo(alone.price, 7);
      expect(found.rho).toBeCloseTo(alone.greeks.rho, 4);
    }
  });
});

it.each([
  ['a longer lag at delivery', { barrier, deliveryDate: 1.1 }],
  ['a shorter one', { barrier, deliveryDate: 1 }],
  ['a payment date', { barrier, deliveryDate: 1.1, paymentDate: 1.4 }],
  ['a rebate that is owed', { ...CASES['a rebate that is owed'][0], deliveryDate: 1.1 }],
])('theta with %s moves today and the spot date, and no other', (_, terms) => {
  const after = (years) => {
    const { contract, market } = requestWith(terms, lags[1]);
    const dates = ['maturity', 'deliveryDate', 'paymentDate'].filter((key) => key in contract);
    const aged = Object.fromEntries(dates.map((key) => [key, contract[key] - years]));
    return price({ contract: { ...contract, ...aged }, market, greeks: ['theta'] });
  };
  expect(after(0).greeks).toEqual({
    theta: expect.closeTo(
      slope((years) => after(years).price),
      5,
    ),
  });
});

describe('settlement dates', () => {
  const request = requestWith({ ...lags[0], paymentDate: 1.4 }, lags[1], { greeks: [] });

  it('are honoured by implied volatility and by convergence studies', () => {
    const { contract, market } = request;
    const target = price(request).price;
    const { spot, rate, spotDate, dividendYield } = market;
    const found = impliedVolatility({ contract, market: { spot, rate, spotDate, dividendYield }, price: target });
    expect(found.volatilities).toEqual([expect.closeTo(0.25, 6)]);
    const { series } = studyConvergence({ contract, market, methods: ['crr'], steps: [500] });
    expect(series[0].rows[0].price).toBeCloseTo(target, 1);
  });

  it("leave the rho of an hour's trade that is paid in a week without a warning", () => {
    const hour = { maturity: 1 / 8760, barrier: { type: 'single', upper: 100.1 } };
    const [prompt, late] = [{}, { paymentDate: hour.maturity + 0.02 }].map((terms) =>
      price(requestWith({ ...hour, ...terms }, { rate: 0 }, { method: { type: 'lattice' } })),
    );
    expect(late.warnings).toEqual([]);
    expect(late.greeks.rho).toBeCloseTo(prompt.greeks.rho - 0.02 * prompt.price, 12);
  });

  it('earn no interest where spot and delivery are one day', () => {
    const sameDay = price(requestWith({ maturity: 0.001, deliveryDate: 0.01 }, { spotDate: 0.01 }));
    const free = price(requestWith({ maturity: 0.001 }, { rate: 0 }));
    expect(sameDay).toMatchObject({
      price: free.price,
      greeks: { theta: free.greeks.theta, rho: expect.closeTo(0, 12) },
    });
  });

  it.each([
    ['/contract/deliveryDate', { deliveryDate: 0.9 }, {}],
    ['/contract/deliveryDate', { maturity: 0.001, deliveryDate: 0.002 }, { spotDate: 0.01 }],
    ['/contract/paymentDate', { paymentDate: 0.9 }, {}],
    ['/contract/paymentDate', { paymentDate: 1.1, exercise: 'american' }, {}],
  ])('are refused at %s for %j', (pointer, contract, market) => {
    expect(pointersOf(requestWith(contract, market))).toEqual([pointer]);
  });
});
