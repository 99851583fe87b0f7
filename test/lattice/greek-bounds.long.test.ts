import { describe, expect, it } from 'vitest';
import { GREEKS } from '../../src/api/request.ts';
import { price } from '../../src/pricing/index.ts';
import { expectSameGreeks } from '../allowance.ts';
import { analytic, CALL, lattice, MARKET, PUT } from './support.ts';
import { drawTrades } from '../trades/index.ts';

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

function expectCovers(answer, greek, truth, doubt = 0) {
  const [value, bound] = [answer.greeks[greek], answer.greekErrors[greek]];
  expect(Math.abs(value - truth), `${greek} is ${value} ± ${bound}, not ${truth}`).toBeLessThanOrEqual(bound + doubt);
}

/** The bound reaches both sides of a jump, and is no more than three times the jump. */
function expectSpans(answer, greek, sides, doubt = 0) {
  for (const side of sides) expectCovers(answer, greek, side, doubt);
  expect(answer.greekErrors[greek], greek).toBeLessThan(3 * Math.abs(sides[0] - sides[1]));
}

it('the price and its bound are the same without Greeks', () => {
  for (const { request } of drawTrades(5, 30, { hard: 0.5, daily: 0 })) {
    const answer = lattice(request, GREEKS);
    expect(lattice(request)).toMatchObject({
      price: answer.price,
      errorEstimate: answer.errorEstimate,
      greekErrors: {},
    });
  }
});

// The forward leaves the strike within hours, so the put is perpetual, and that has a formula.
it('an American put at 0.1% volatility has its vega to 0.2%', () => {
  const perpetual = (volatility) => {
    const power = 0.1 / volatility ** 2;
    return (100 / (1 + power)) * Math.exp(-power * Math.log1p(1 / power));
  };
  const contract = { payoff: PUT, maturity: 1, exercise: 'american' };
  const answer = lattice({ contract, market: { spot: 100, volatility: 0.001, rate: 0.05 } }, ['vega']);
  const vega = (perpetual(0.0010001) - perpetual(0.0009999)) / 2e-7;
  expectCovers(answer, 'vega', vega);
  expect(Math.abs(answer.greeks.vega / vega - 1)).toBeLessThan(0.002);
  expect(answer.greekErrors.vega).toBeLessThan(0.004 * vega);
});

it.each([
  [
    'a faint exercise boundary',
    'call',
    89.5441,
    0.0954849,
    { volatility: 0.469909, rate: 0.00807363, dividendYield: 0.0178773 },
  ],
  [
    'a rate that equals the yield',
    'put',
    106.7557,
    0.1702055,
    { volatility: 0.1341965, rate: 0.00842, dividendYield: 0.00842 },
  ],
])('the bounds reach the integral equation with %s', (_, option, strike, maturity, market) => {
  const contract = { payoff: { type: 'vanilla', option, strike }, maturity, exercise: 'american' };
  const request = { contract, market: { spot: 100, ...market } };
  const [answer, truth] = [lattice(request, GREEKS), analytic(request, GREEKS)];
  expectSameGreeks(answer, truth);
});

describe('a Greek that does not exist has a bound that spans both sides', () => {
  const digital = { payoff: { type: 'digital', option: 'put', strike: 100 }, maturity: 1, exercise: 'american' };

  it('rho at a rate of 0', () => {
    const contract = { ...digital, barrier: { type: 'single', lower: 80 } };
    const at = (rate, greeks) => lattice({ contract, market: { spot: 95, volatility: 0.25, rate } }, greeks);
    const answer = at(0, ['rho']);
    const [above, below] = [1e-4, -1e-4].map((rate) => (at(rate).price - answer.price) / rate);
    expect(above - below).toBeGreaterThan(0.01);
    expectSpans(answer, 'rho', [above, below]);
    expect(codesOf(answer)).toEqual(['greek-unsettled']);
  });

  it.each(['put', 'call'])('on the strike of an American digital %s', (option) => {
    const contract = { ...digital, payoff: { ...digital.payoff, option } };
    const at = (spot) => lattice({ contract, market: { ...MARKET, spot } }, GREEKS);
    const [answer, ...sides] = [100, 99.99999, 100.00001].map(at);
    expect(Math.abs(sides[0].greeks.delta - sides[1].greeks.delta)).toBeGreaterThan(0.01);
    for (const greek of ['delta', 'gamma', 'vanna']) {
      expectSpans(
        answer,
        greek,
        sides.map((side) => side.greeks[greek]),
        1e-6,
      );
    }
    expect(sides.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect(codesOf(answer)).toContain('gamma-unsettled');
  });

  // Five years at a rate of 100% make a put perpetual. Its power is 8, so its boundary is 8/9 of the strike.
  it.each([
    ['a constant rate', undefined],
    ['a CIR rate that stays put', { type: 'cir', meanReversion: 0, longRunRate: 0.05, volatility: 0, correlation: 0 }],
  ])('on an exercise boundary, under %s', (_, rateModel) => {
    const [contract, spot] = [{ payoff: PUT, maturity: 5, exercise: 'american' }, 800 / 9];
    const market = { spot, volatility: 0.5, rate: 1, rateModel };
    const answer = lattice({ contract, market }, ['delta', 'gamma', 'vanna'], 0.02);
    expectCovers(answer, 'delta', -1);
    expect(answer.greekErrors.delta).toBeLessThan(0.05);
    expectSpans(answer, 'gamma', [0, 9 / spot]);
    expectSpans(answer, 'vanna', [0, 4]);
    expect(codesOf(answer)).toContain('gamma-unsettled');
  });

  it('on the strike at expiry', () => {
    const at = (spot) => price({ contract: { payoff: CALL, maturity: 0 }, market: { ...MARKET, spot } });
    expectSpans(at(100), 'delta', [0, 1]);
    expect(at(100.001).greekErrors.delta).toBeLessThan(1e-9);
  });

  it('where a Bermudan holder can exercise today, and gains nothing by it', () => {
    const contract = { payoff: PUT, maturity: 1, exercise: 'bermudan', exerciseTimes: [0] };
    const held = (spot) => analytic({ contract: { payoff: PUT, maturity: 1 }, market: { ...MARKET, spot } }, GREEKS);
    let [low, high] = [50, 100];
    while (high - low > 1e-9) {
      const middle = (low + high) / 2;
      [low, high] = held(middle).price < 100 - middle ? [middle, high] : [low, middle];
    }
    const at = (spot) => lattice({ contract, market: { ...MARKET, spot } }, GREEKS);
    for (const greek of GREEKS) {
      expectSpans(at(low), greek, [held(low).greeks[greek], greek === 'delta' ? -1 : 0]);
    }
    expect(at(low - 1).greekErrors.vega).toBe(0);
  });
});

it('settlement and payment dates carry the bounds along', () => {
  const barrier = { type: 'double', lower: 80, upper: 130, rebate: { amount: 2 } };
  const contract = { payoff: CALL, maturity: 0.5, deliveryDate: 0.55, paymentDate: 2, barrier };
  const request = { contract, market: { ...MARKET, spotDate: 0.01 } };
  const [answer, truth] = [lattice(request, ['theta', 'rho']), analytic(request, ['theta', 'rho'])];
  expect(Object.keys(answer.greekErrors)).toEqual(['theta', 'rho']);
  for (const greek of ['theta', 'rho']) {
    expectCovers(answer, greek, truth.greeks[greek]);
    expect(answer.greekErrors[greek]).toBeLessThan(0.01);
  }
});

it('a method without an error bound gives none for the Greeks', () => {
  for (const maturity of [0, 1]) {
    const request = { contract: { payoff: CALL, maturity }, market: MARKET, method: { type: 'crr', steps: 20 } };
    expect(price(request)).not.toHaveProperty('greekErrors');
  }
});
