// One contract of each kind that a desk sends, as `auto` prices it.
import { readFileSync } from 'node:fs';
import { price } from 'corridor-pricer';
import { FIVE_GREEKS, timeToPrice } from '../library.ts';
import { printTable } from '../report.ts';

const BUDGET = 1800;

const EQUITY = { valuationDate: '2026-12-18', spot: 100, volatility: 0.25, rate: 0.04, dividendYield: 0.01 };
const EURUSD = JSON.parse(readFileSync(new URL('../../examples/fx-market.json', import.meta.url), 'utf8')).markets
  .EURUSD;
const MONTHS = Array.from({ length: 12 }, (_, month) => month + 1);
const CURVES = {
  ...EQUITY,
  volatility: { type: 'implied', points: MONTHS.map((month) => ({ expiry: `${month}M`, value: 0.22 + month / 400 })) },
  rate: { type: 'zero', points: MONTHS.map((month) => ({ time: `${4 * month}W`, value: 0.035 + month / 2000 })) },
};
const HESTON = {
  type: 'heston',
  variance: 0.06,
  meanReversion: 1.5,
  longRunVariance: 0.06,
  volatilityOfVariance: 0.4,
  correlation: -0.6,
};
const CIR = { type: 'cir', meanReversion: 0.5, longRunRate: 0.05, volatility: 0.15, correlation: -0.25 };

const option = (kind, strike, terms) => ({
  payoff: { type: 'vanilla', option: kind, strike },
  maturity: '1Y',
  ...terms,
});
const DOWN = { type: 'single', lower: 85 };
const DAILY = { ...DOWN, monitoring: { every: 'business-day' } };
const DOWN_AND_OUT = option('call', 100, { barrier: DOWN });
const REVERSE = option('call', 1.09, { maturity: '6M', barrier: { type: 'single', upper: 1.18 } });
const KIKO = [
  { ...DAILY, knock: 'in' },
  { type: 'single', upper: 110, monitoring: { every: 'month' } },
];

const TRADES = {
  'Down-and-out call': [DOWN_AND_OUT, EQUITY],
  'The same on two curves of 12 points': [DOWN_AND_OUT, CURVES],
  'The same with daily fixings': [option('call', 100, { barrier: DAILY }), EQUITY],
  'Put with a daily knock-in and a monthly knock-out': [option('put', 100, { barriers: KIKO }), EQUITY],
  'American put': [option('put', 100, { exercise: 'american' }), EQUITY],
  'American double knock-out put': [
    option('put', 100, { exercise: 'american', barrier: { type: 'double', lower: 65, upper: 125 } }),
    EQUITY,
  ],
  'American put with daily fixings': [
    option('put', 100, { exercise: 'american', barrier: { ...DAILY, lower: undefined, upper: 115 } }),
    EQUITY,
  ],
  'EURUSD reverse knock-out, local volatility': [REVERSE, EURUSD],
  'That knock-out with daily fixings': [
    { ...REVERSE, barrier: { ...REVERSE.barrier, monitoring: DAILY.monitoring } },
    EURUSD,
  ],
  'That knock-out, stochastic-local': [
    REVERSE,
    { ...EURUSD, volatility: { ...EURUSD.volatility, stochastic: { mixing: 0.6 } } },
  ],
  'Down-and-out call, Heston': [DOWN_AND_OUT, { ...EQUITY, volatility: HESTON }],
  'Down-and-out call, CIR rate': [DOWN_AND_OUT, { ...EQUITY, rateModel: CIR }],
};

export function run(): void {
  const rows = Object.entries(TRADES).map(([name, [contract, market]]) => {
    const { method, errorEstimate } = price({ contract, market, greeks: [] });
    return {
      contract: name,
      method: method.scheme ?? method.type,
      'bound / spot': errorEstimate / market.spot,
      'ms, price': timeToPrice({ contract, market, greeks: [] }, BUDGET),
      'ms, five Greeks': timeToPrice({ contract, market, greeks: FIVE_GREEKS }, BUDGET),
    };
  });
  printTable('At the default tolerance, with any calibration cached', rows);
}
