import { ladder, staysWithin } from '../ladders.ts';
import { errorOf, FIVE_GREEKS, measure, priceAlone, timeToPrice, type Trade } from '../library.ts';
import { printTable, printTargets } from '../report.ts';

const TOLERANCE = 1e-4;
const BIL_STEPS = 3200;
const BIL_LADDER = ladder(800, 819_200, 4);

const vanilla = (option: 'call' | 'put', strike: number) => ({ type: 'vanilla', option, strike }) as const;
const period = (until: number, lower: number, upper: number) => ({ until, lower, upper });
const market = { spot: 100, volatility: 0.3, rate: 0.03 };

// The contracts of Appolloni, Gaudenzi and Zanette. The true prices, European and American, come from a separate
// solver, to 2e-6.
const CONTRACTS = [
  {
    name: 'double knock-out call',
    contract: { payoff: vanilla('call', 100), maturity: 1, barrier: { type: 'double', lower: 90, upper: 140 } },
    market: { spot: 95, volatility: 0.25, rate: 0.1 },
    truths: [1.4583850456, 5.5998309094],
  },
  {
    name: 'two-step put',
    contract: {
      payoff: vanilla('put', 100),
      maturity: 0.5,
      barrier: { type: 'step', periods: [period(0.25, 70, 130), period(0.5, 75, 125)] },
    },
    market,
    truths: [3.1940799491, 7.7137458274],
  },
  {
    name: 'early-ending call',
    contract: {
      payoff: vanilla('call', 120),
      maturity: 0.5,
      barrier: { type: 'early-ending', periods: [period(0.125, 75, 125), period(0.25, 70, 130)] },
    },
    market,
    truths: [1.616482519, 2.3015766841],
  },
  {
    name: '16-step put',
    contract: {
      payoff: vanilla('put', 110),
      maturity: 2,
      barrier: { type: 'step', periods: Array.from({ length: 16 }, (_, i) => period((i + 1) / 8, 70 - i, 130 + i)) },
    },
    market,
    truths: [6.1888563078, 17.6357538132],
  },
] satisfies (Omit<Trade, 'truth'> & { truths: number[] })[];

const TRADES: Trade[] = CONTRACTS.flatMap(({ name, contract, market, truths }) => [
  { name: `European ${name}`, contract, market, truth: truths[0] },
  { name: `American ${name}`, contract: { ...contract, exercise: 'american' }, market, truth: truths[1] },
]);

export const SIXTEEN_STEP_PUT = TRADES[TRADES.length - 1];

function rowFor(trade: Trade) {
  const method = { type: 'lattice', tolerance: TOLERANCE } as const;
  const lattice = measure(trade, method);
  const bil = measure(trade, { type: 'bil', steps: BIL_STEPS });
  return {
    contract: trade.name,
    'lattice error': lattice.error,
    'lattice bound': lattice.errorEstimate ?? Infinity,
    'lattice ms': lattice.ms,
    'five Greeks over price': timeToPrice({ ...priceAlone(trade, method), greeks: FIVE_GREEKS }) / lattice.ms,
    'bil error': bil.error,
    'bil ms': bil.ms,
  };
}

/** If `bil` never settles within an error, its last rung stands for a time that it would exceed. */
function bilWithin(trade: Trade, errors: readonly number[]) {
  const rungs = BIL_LADDER.map((steps) => ({ steps, error: errorOf(trade, { type: 'bil', steps }) }));
  return errors.map((within) => {
    const { steps } = staysWithin(rungs, within) ?? rungs[rungs.length - 1];
    const { error, ms } = measure(trade, { type: 'bil', steps });
    return { within, steps, error, ms };
  });
}

export function run(): void {
  // The first round only lets V8 compile the code.
  TRADES.forEach(rowFor);
  const rows = TRADES.map(rowFor);
  printTable(`The papers' contracts: lattice at a tolerance of 1e-4, bil at ${BIL_STEPS} steps`, rows);
  const sixteen = rows[rows.length - 1];
  const bil = bilWithin(SIXTEEN_STEP_PUT, [sixteen['lattice error'], sixteen['lattice bound'], TOLERANCE]);
  printTable(`${sixteen.contract}: where bil stays within the lattice's error, its bound, and 1e-4`, bil);
  const timesFaster = ({ ms }) => ms / sixteen['lattice ms'];
  const greeks = Math.max(...rows.map((row) => row['five Greeks over price']));
  printTargets("Targets on the papers' contracts", [
    { name: `${sixteen.contract}, error`, measured: sixteen['lattice error'], most: TOLERANCE },
    { name: `${sixteen.contract}, ms`, measured: sixteen['lattice ms'], most: 1 },
    { name: `${sixteen.contract}, times faster than bil at the same error`, measured: timesFaster(bil[0]), least: 20 },
    { name: `${sixteen.contract}, times faster than bil at 1e-4`, measured: timesFaster(bil[2]), least: 20 },
    { name: 'Five Greeks over the price alone, worst contract', measured: greeks, most: 4 },
  ]);
}
