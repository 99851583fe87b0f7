// Heston's model and stochastic-local volatility beside QuantLib, in processor time.
import { readFileSync } from 'node:fs';
import { calibrate, price } from 'corridor-pricer';
import { canInclude, compile, outputOf } from '../native/compile.ts';
import { pathOption } from '../options.ts';
import { printTable, printTargets, type Target } from '../report.ts';
import { cpuTimeOf, median } from '../timing.ts';

/** Milliseconds of timing, a third of which lets the compiler settle. */
const WARM = 900;

const CALL = { type: 'vanilla', option: 'call', strike: 100 } as const;

/** Case 2 of the Kaiserslautern benchmark. Its price comes from a separate solver, to 3e-5. */
const CASE_2 = {
  contract: { payoff: CALL, maturity: 5, barrier: { type: 'single', upper: 120 } },
  heston: { variance: 0.09, meanReversion: 2, longRunVariance: 0.09, volatilityOfVariance: 1, correlation: -0.3 },
  truth: 0.102916,
  tolerance: 4e-4,
} as const;

const HESTON = {
  variance: 0.0764,
  meanReversion: 2,
  longRunVariance: 0.084,
  volatilityOfVariance: 0.31,
  correlation: -0.58,
};
const CARRY = { spot: 100, rate: 0.02, dividendYield: 0.0073 };

/** An SSVI surface like that of an index. */
const SLICES = [0.04, 0.09, 0.25, 0.5, 1, 2].map((expiry) => {
  const [total, rho] = [0.0764 * expiry ** 1.07, -0.575];
  const phi = 0.9 / Math.sqrt(total * (1 + total));
  const [a, b] = [(total * (1 - rho ** 2)) / 2, (total * phi) / 2];
  return { expiry, a, b, rho, m: -rho / phi, sigma: Math.sqrt(1 - rho ** 2) / phi };
});

const ON_A_LEVERAGE = [
  { payoff: CALL, barrier: { type: 'single', upper: 140 } },
  { payoff: { ...CALL, option: 'put' }, barrier: { type: 'single', lower: 70 } },
  { payoff: { type: 'cash', amount: 1 }, barrier: { type: 'double', lower: 70, upper: 135 } },
  { payoff: CALL, barrier: { type: 'single', knock: 'in', lower: 85 } },
  { payoff: { ...CALL, option: 'put' }, exercise: 'american', barrier: { type: 'single', upper: 120 } },
];

const pricing = (contract, market, tolerance?: number) => () =>
  price({ contract: { maturity: 1, ...contract }, market, method: { type: 'lattice', tolerance }, greeks: [] });

const quantLib = (program: string, ...words: (string | number)[]) =>
  outputOf([program, ...words.map(String)])
    .split(' ')
    .map(Number);

function raceBarrier(program: string): Target[] {
  const { contract, heston, truth, tolerance } = CASE_2;
  const [theirs, theirTime] = quantLib(program, 'barrier', 400, 100, 50);
  const ours = [tolerance, undefined].map((asked) => {
    const solve = pricing(contract, { spot: 100, rate: 0.05, volatility: { type: 'heston', ...heston } }, asked);
    const { price: value, errorEstimate, method } = solve();
    return {
      by: `lattice at ${method.tolerance}`,
      error: Math.abs(value - truth),
      bound: errorEstimate,
      ms: cpuTimeOf(solve, WARM),
    };
  });
  const peer = {
    by: 'QuantLib, 400 steps × 100 spots × 50 variances',
    error: Math.abs(theirs - truth),
    bound: '',
    ms: theirTime,
  };
  printTable('Kaiserslautern case 2', [...ours, peer]);
  return [{ name: `Case 2 at a tolerance of ${tolerance}: times faster`, measured: theirTime / ours[0].ms, least: 20 }];
}

function raceLeverage(program: string): Target[] {
  const market = { ...CARRY, volatility: { type: 'svi', slices: SLICES, stochastic: HESTON } };
  const rows = ON_A_LEVERAGE.map((contract) => {
    const heston = cpuTimeOf(pricing(contract, { ...CARRY, volatility: { type: 'heston', ...HESTON } }));
    const cached = cpuTimeOf(pricing(contract, market), WARM);
    return {
      contract: JSON.stringify(contract.barrier),
      'Heston ms': heston,
      'stochastic-local ms': cached,
      ratio: cached / heston,
    };
  });
  printTable('One-year prices on a cached leverage', rows);
  // A variance that was never seen before is not in the cache.
  let variance = HESTON.variance;
  const cold = cpuTimeOf(() => {
    const stochastic = { ...HESTON, variance: (variance += 1e-9) };
    pricing({ payoff: CALL }, { ...market, volatility: { ...market.volatility, stochastic } })();
  });
  const numbers = [HESTON, { rate: CARRY.rate, dividendYield: CARRY.dividendYield }, ...SLICES].flatMap(Object.values);
  const [, theirTime] = quantLib(program, 'leverage', ...numbers);
  printTable('A leverage to one year', [
    { by: 'Corridor, with a call priced on it to 1e-5 of the spot', ms: cold },
    { by: 'QuantLib, 201 × 101', ms: theirTime },
  ]);
  return [
    { name: 'Leverage: times faster', measured: theirTime / cold, least: 30 },
    { name: "Median time of a price on it over Heston's", measured: median(rows.map(({ ratio }) => ratio)), most: 2 },
  ];
}

function timeBarriers(path: string): Target[] {
  const barriers = JSON.parse(readFileSync(path, 'utf8'))
    .map(({ request }) => request)
    .filter(({ contract }) => contract.barrier ?? contract.barriers);
  const times = barriers.map(({ contract, market }) => cpuTimeOf(pricing(contract, market), 0));
  return [{ name: `Median ms of ${times.length} reference barriers`, measured: median(times), most: 25 }];
}

function printFits(path: string): void {
  const rows = JSON.parse(readFileSync(path, 'utf8')).map(({ id, market }) => {
    const { errors, ...parameters } = calibrate({ market }).heston;
    return { surface: id, ...parameters, 'squared errors, in points': 1e4 * errors.sumOfSquares };
  });
  printTable("Heston's model fitted to published surfaces", rows);
}

export function run(): void {
  const [barriers, surfaces] = [pathOption('heston'), pathOption('surfaces')];
  const targets = barriers ? timeBarriers(barriers) : [];
  if (canInclude('ql/version.hpp')) {
    const program = compile('heston.cpp', ['-lQuantLib']);
    targets.push(...raceBarrier(program), ...raceLeverage(program));
  } else console.log("The races need g++ and QuantLib's headers.");
  if (surfaces) printFits(surfaces);
  if (targets.length > 0) printTargets('Targets under a random variance', targets);
}
