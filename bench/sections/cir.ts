import { price } from '../../src/pricing/index.ts';
import { printTable, verdict } from '../report.ts';
import { median, timeOf } from '../timing.ts';

const TOLERANCE = 1e-3;
const TREE = { type: 'bivariate-tree', steps: 300 } as const;
const LATTICE = { type: 'lattice', tolerance: TOLERANCE } as const;

// The American puts of the thesis's Tables 4.3 and 4.4. The true prices come from a separate solver, to 6e-5.
const RATE_VOLATILITIES = [0.08, 0.35, 0.5, 1, 3];
const TRUE_PRICES = [
  { maturity: 1, prices: [7.4520873, 7.5540917, 7.6730277, 8.1245468, 9.0509817] },
  { maturity: 2, prices: [9.1617983, 9.5152553, 9.8458119, 10.8793465, 12.5852269] },
];

function americanPut(maturity: number, volatility: number) {
  const rateModel = { type: 'cir', meanReversion: 0.5, longRunRate: 0.1, volatility, correlation: -0.25 } as const;
  return {
    contract: { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity, exercise: 'american' } as const,
    market: { spot: 100, volatility: 0.25, rate: 0.06, rateModel },
    greeks: [],
  };
}

function measure(maturity: number, rateVolatility: number, truth: number) {
  const request = americanPut(maturity, rateVolatility);
  const lattice = () => price({ ...request, method: LATTICE });
  const tree = () => price({ ...request, method: TREE });
  const { price: value, errorEstimate = Infinity } = lattice();
  return {
    maturity,
    σr: rateVolatility,
    'lattice error': Math.abs(value - truth),
    'lattice bound': errorEstimate,
    'lattice ms': timeOf(lattice),
    'tree error': Math.abs(tree().price - truth),
    'tree ms': timeOf(tree),
  };
}

export function run(): void {
  const rows = TRUE_PRICES.flatMap(({ maturity, prices }) =>
    prices.map((truth, index) => measure(maturity, RATE_VOLATILITIES[index], truth)),
  );
  printTable(`American puts under a CIR rate: lattice against bivariate-tree at ${TREE.steps} steps`, rows);
  const worst = Math.max(...rows.flatMap((row) => [row['lattice error'], row['lattice bound']]));
  const ratio = median(rows.map((row) => row['lattice ms'])) / median(rows.map((row) => row['tree ms']));
  printTable('Targets under a CIR rate', [
    { target: `Largest error or bound, at most ${TOLERANCE}`, measured: worst, verdict: verdict(worst <= TOLERANCE) },
    { target: "Median time over the tree's, at most 1", measured: ratio, verdict: verdict(ratio <= 1) },
  ]);
}
