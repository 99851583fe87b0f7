import { describe, expect, it } from 'vitest';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { expectAgreement, expectAlike } from '../allowance.ts';
import { analytic, CALL, expectGreek, hasFormula, lattice, MARKET, PUT } from './support.ts';
import { drawTrades } from '../trades/index.ts';
import TRUE_PRICES from './true-prices.json' with { type: 'json' };

describe('true prices, from exact quadrature and from extrapolated implicit grids', () => {
  it.each(TRUE_PRICES)('$name', ({ contract, market, truth, knownTo }) => {
    const { price: truePrice, ...greeks } = truth;
    const answer = lattice({ contract, market }, Object.keys(greeks));
    expectAgreement(answer, { price: truePrice, errorEstimate: knownTo });
    expect(answer.errorEstimate).toBeLessThanOrEqual(answer.method.tolerance);
    expect(answer.warnings.map(({ code }) => code)).toEqual(contract.maturity < 20 ? [] : ['possible-unit-slip']);
    for (const [greek, value] of Object.entries(greeks))
      expectGreek(
        answer,
        greek,
        value,
        2e-3,
        (20 * answer.method.tolerance) / (greek === 'gamma' ? market.spot ** 2 : greek === 'delta' ? market.spot : 1),
      );
  });
});

describe('the error bound', () => {
  const requests = drawTrades(11, 400, { hard: 0.6, daily: 0 })
    .map(({ request }) => request)
    .filter(hasFormula);

  it.each([1, 0.01])('covers the distance to the series and meets %d times the default tolerance', (share) => {
    expect(requests.length).toBeGreaterThan(100);
    for (const request of requests) {
      const tolerance = share * lattice(request).method.tolerance;
      const answer = lattice(request, [], tolerance);
      expectAgreement(answer, analytic(request), request);
      expect(answer.errorEstimate).toBeLessThanOrEqual(tolerance);
    }
  });

  it('is the real one, with a warning, when the tolerance cannot be met', () => {
    const request = { contract: { payoff: CALL, maturity: 1, barrier: { type: 'single', lower: 90 } }, market: MARKET };
    const answer = lattice(request, [], 1e-15);
    expect(answer.warnings.map(({ code }) => code)).toEqual(['tolerance-not-met']);
    expect(answer.errorEstimate).toBeLessThan(1e-7);
    expect(Math.abs(answer.price - analytic(request).price)).toBeLessThanOrEqual(answer.errorEstimate);
  });

  it('comes with a price that does not depend on the Greeks asked for', () => {
    const request = { contract: { payoff: PUT, maturity: 1, exercise: 'american' }, market: { ...MARKET, spot: 76 } };
    expect(lattice(request, ['gamma', 'volga']).price).toBe(lattice(request).price);
  });
});

describe('identities', () => {
  it('an American digital is a one-touch paid at the hit', () => {
    const payoff = { type: 'digital', option: 'call', strike: 115, cash: 10 };
    const barrier = { type: 'single', upper: 115, rebate: { amount: 10 } };
    const touch = analytic({ contract: { payoff: { type: 'cash', amount: 0 }, maturity: 1, barrier }, market: MARKET });
    expectAgreement(lattice({ contract: { payoff, maturity: 1, exercise: 'american' }, market: MARKET }), touch);
  });

  it('an American call without a yield is only exercised on its barrier', () => {
    const market = { ...MARKET, dividendYield: 0 };
    const barrier = { type: 'single', upper: 130 };
    const withRebate = { payoff: CALL, maturity: 1, barrier: { ...barrier, rebate: { amount: 30 } } };
    const american = lattice({ contract: { payoff: CALL, maturity: 1, exercise: 'american', barrier }, market });
    expectAgreement(american, analytic({ contract: withRebate, market }));
  });

  it('a long American put is the perpetual one', () => {
    const market = { spot: 100, volatility: 0.2, rate: 0.2 };
    const power = (2 * market.rate) / market.volatility ** 2;
    const boundary = (100 * power) / (1 + power);
    const perpetual = { price: (100 - boundary) * (boundary / 100) ** power };
    expectAgreement(lattice({ contract: { payoff: PUT, maturity: 40, exercise: 'american' }, market }), perpetual);
  });

  it.each([
    ['put', PUT, { upper: 1e4 }, MARKET],
    ['call', CALL, { lower: 1 }, { ...MARKET, dividendYield: 0.1 }],
  ])(
    'daily fixings of a barrier out of reach leave an American %s as its integral equation has it',
    (_, payoff, level, market) => {
      const plain = { payoff, maturity: 1, exercise: 'american' };
      const barrier = { type: 'single', ...level, monitoring: { count: 252 } };
      const greeks = ['delta', 'gamma', 'vega', 'rho'];
      expectAlike(
        lattice({ contract: { ...plain, barrier }, market }, greeks),
        analytic({ contract: plain, market }, greeks),
      );
    },
  );

  it('a dividend at maturity moves the strike', () => {
    const market = { ...MARKET, dividends: [{ time: 1, amount: 7 }] };
    const moved = analytic({ contract: { payoff: { ...CALL, strike: 107 }, maturity: 1 }, market: MARKET });
    expectAgreement(lattice({ contract: { payoff: CALL, maturity: 1 }, market }), moved);
  });

  it('a dividend above any spot leaves a put its strike, from then on', () => {
    const market = { ...MARKET, dividends: [{ time: 0.5, amount: 1e4 }] };
    const put = (exercise) => lattice({ contract: { payoff: PUT, maturity: 1, exercise }, market });
    expectAgreement(put('european'), { price: 100 * Math.exp(-0.06) });
    expectAgreement(put('american'), { price: 100 * Math.exp(-0.03) });
  });

  it('a single fixing at maturity only trims the payoff', () => {
    const barrier = { type: 'single', upper: 120, monitoring: { count: 1 } };
    const european = (payoff) => analytic({ contract: { payoff, maturity: 1 }, market: MARKET }).price;
    const above =
      european({ ...CALL, strike: 120 }) + european({ type: 'digital', option: 'call', strike: 120, cash: 20 });
    expectAgreement(lattice({ contract: { payoff: CALL, maturity: 1, barrier }, market: MARKET }), {
      price: european(CALL) - above,
    });
  });

  it('a ladder of spots gives what each spot gives alone', () => {
    const contract = {
      payoff: PUT,
      maturity: 1,
      exercise: 'american',
      barrier: { type: 'double', lower: 60, upper: 130 },
    };
    const spots = [60.001, 70, 85, 100, 129.999];
    const { results } = priceScenarios({ contract, market: MARKET, spots, greeks: [], method: { type: 'lattice' } });
    for (const result of results)
      expectAgreement(result, price({ contract, market: { ...MARKET, spot: result.spot } }));
    expect(results).toHaveLength(spots.length);
  });
});
