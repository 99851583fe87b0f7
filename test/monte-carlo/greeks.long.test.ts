import { expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { CALL, simulate, trade } from './requests.ts';

const greeks = ['delta', 'gamma', 'vega', 'theta', 'rho', 'dividendRho', 'vanna', 'volga'];
const DIGITAL = { ...CALL, type: 'digital', cash: 1 };
const window = { type: 'step', periods: [{ until: 0.4 }, { until: 1, lower: 20, upper: 300 }] };
const curve = [
  { until: 0.3, value: 0.15 },
  { until: 1, value: 0.35 },
];

// Each with the size of what it pays, which the error is a share of.
it.each([
  ['a call', trade({}), 24],
  ['a digital', trade({ payoff: DIGITAL }), 1],
  ['a digital under a volatility curve', trade({ payoff: DIGITAL }, { volatility: curve }), 1],
  ['a spot a hair above the barrier', trade({ barrier: { type: 'single', lower: 94.999 } }), 24],
  ['a spot a hair below the barrier', trade({ barrier: { type: 'single', upper: 95.001, knock: 'in' } }), 24],
  ['a rebate at the hit', trade({ barrier: { type: 'double', lower: 75, upper: 140, rebate: { amount: 5 } } }), 24],
  [
    'a window at a high volatility',
    trade({ payoff: { type: 'cash', amount: 1 }, barrier: window }, { volatility: 1.25 }),
    1,
  ],
  [
    'a share or nothing with hours to run',
    trade({
      payoff: { ...CALL, type: 'asset-or-nothing', strike: 95.01 },
      maturity: 0.001,
      barrier: { type: 'single', upper: 96 },
    }),
    95,
  ],
])('the Greeks of %s follow the closed form', (_, request, size) => {
  const { spot, volatility: given } = request.market;
  const volatility = given[1]?.value ?? given;
  const { maturity } = request.contract;
  const move = spot * volatility * Math.sqrt(maturity);
  const carry = Math.sqrt(maturity) / volatility;
  const allowed = {
    delta: 0.005 / move,
    gamma: 0.02 / move ** 2,
    vega: 0.01 / volatility,
    theta: 0.01 / maturity,
    rho: 0.005 * carry,
    dividendRho: 0.005 * carry,
    vanna: 0.03 / (move * volatility),
    volga: 0.15 / volatility ** 2,
  };
  const truth = price({ ...request, greeks, method: { type: 'analytic' } }).greeks;
  const found = simulate({ ...request, greeks }).greeks;
  for (const greek of greeks) {
    const message = `${greek} ${found[greek]} against ${truth[greek]}`;
    expect(Math.abs(found[greek] - truth[greek]), message).toBeLessThan(size * allowed[greek]);
  }
});
