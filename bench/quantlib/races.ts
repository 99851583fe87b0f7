import type { Method, PriceRequest } from '../library.ts';
import type { PeerTrade, Setting } from './peer.ts';
import { type Family, FAST_FIXED_POINT, FIXED_POINTS, grid, GRIDS, series, SERIES, tree, trees } from './settings.ts';

export interface Race {
  readonly trade: PeerTrade;
  readonly method: Method;
  /** The error that both sides should be within. */
  readonly within: number;
  /** How many times faster we aim to be, if at all. */
  readonly faster?: number;
  /** The setting that the target was set against, and whether that was timed through the Python module. */
  readonly usual: Setting;
  readonly inPython?: boolean;
  readonly families: readonly Family[];
}

type Terms = Omit<PriceRequest['contract'], 'maturity'>;

function tradeOf(key: string, name: string, truth: number, terms: Terms): PeerTrade {
  return { key, name, truth, contract: { ...terms, maturity: 1 }, market: { spot: 95, volatility: 0.25, rate: 0.1 } };
}

const call = { type: 'vanilla', option: 'call', strike: 100 } as const;
const put = { ...call, option: 'put' } as const;
const corridor = { type: 'double', lower: 90, upper: 140 } as const;
const lattice = (tolerance: number) => ({ method: { type: 'lattice', tolerance } as const, within: tolerance });
const auto = (tolerance: number) => ({ method: { type: 'auto', tolerance } as const, within: tolerance });

// The European prices are closed forms. The American ones come from a separate solver, to 2e-6.
export const DOWN_AND_OUT = tradeOf('european-down', 'European down-and-out call', 5.99684186817, {
  payoff: call,
  barrier: { type: 'single', lower: 90 },
});

/** The contracts that `bil` prices too. */
export const BARRIER_RACES: Race[] = [
  {
    trade: tradeOf('american-double', 'American double knock-out call', 5.599831, {
      payoff: call,
      exercise: 'american',
      barrier: corridor,
    }),
    ...lattice(1e-4),
    faster: 2000,
    usual: tree('CRR', 3200, true),
    inPython: true,
    families: trees(3200),
  },
  {
    trade: tradeOf('american-up', 'American up-and-out put', 7.292701, {
      payoff: put,
      exercise: 'american',
      barrier: { type: 'single', upper: 110 },
    }),
    ...auto(1e-4),
    faster: 1000,
    usual: tree('CRR', 3200, true),
    inPython: true,
    families: trees(9051),
  },
  { trade: DOWN_AND_OUT, ...lattice(5e-6), faster: 50, usual: grid('Douglas', 800, 800), families: GRIDS },
];

export const OTHER_RACES: Race[] = [
  {
    trade: tradeOf('european-double', 'European double knock-out call, closed form', 1.4583850456, {
      payoff: call,
      barrier: corridor,
    }),
    method: { type: 'analytic' },
    within: 1e-9,
    faster: 1,
    usual: series('Ikeda-Kunitomo', 5),
    families: SERIES,
  },
  {
    trade: tradeOf('american-put', 'American put, no barrier', 8.771294, { payoff: put, exercise: 'american' }),
    ...auto(4e-4),
    faster: 1,
    usual: FAST_FIXED_POINT,
    families: FIXED_POINTS,
  },
];
