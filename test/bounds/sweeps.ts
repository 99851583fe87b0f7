// The sweeps of the long tests, which the bench repeats on more trades. Dearer models get looser truths and fewer of them.
import type { Sweep } from './sweep.ts';

const isOnFxQuotes = ({ request: { market }, setting }) =>
  market.volatility.type === 'fx-quotes' && market.volatility.sticky === 'quotes' && setting.life < 0.5;

/** A leverage is calibrated anew for each move of the market, and a jump that is the size of the spot needs a fine one. */
const isAffordable = ({ request, setting }) =>
  setting.life < 0.2 && request.contract.payoff.type !== 'asset-or-nothing';

const ONE_FACTOR = {
  seed: 1,
  model: 'black-scholes',
  hard: 1 / 3,
  tighter: 100,
  differences: 5,
  identities: 8,
  workLimit: 1e5,
} as const;
const SMILE = {
  seed: 1,
  model: 'local',
  maxFixings: 30,
  tighter: 20,
  differences: 2,
  identities: 2,
  workLimit: 1e6,
} as const;
const TWO_FACTOR = { seed: 1, hard: 0.15, maxFixings: 12, tighter: 5, differences: 2, identities: 2, workLimit: 5e5 };

const products = ['note', 'note', 'accumulator', 'in-underlying'] as const;

export const SWEEPS = {
  'black-scholes': { ...ONE_FACTOR, count: 75, maxFixings: 70 },
  'daily-fixings': {
    ...ONE_FACTOR,
    count: 15,
    daily: 1,
    only: ({ request }) => request.contract.barrier?.monitoring && request.contract.exercise !== 'american',
  },
  'american-fixings': {
    ...ONE_FACTOR,
    count: 10,
    daily: 1,
    hard: 0,
    tighter: 10,
    differences: 2,
    identities: 2,
    workLimit: 1e6,
    only: ({ request: { contract }, setting }) =>
      contract.barrier?.monitoring && contract.exercise === 'american' && setting.life > 0.15 && setting.life < 0.8,
  },
  local: { ...SMILE, count: 25, hard: 0.15 },
  'fx-quotes': { ...SMILE, count: 15, only: isOnFxQuotes, identities: 1 },
  heston: { ...TWO_FACTOR, count: 12, model: 'heston', maxFixings: 30, workLimit: 3e5 },
  'stochastic-local': {
    ...TWO_FACTOR,
    count: 8,
    model: 'stochastic-local',
    hard: 0,
    only: isAffordable,
    tighter: 2,
    workLimit: 1e7,
  },
  cir: { ...TWO_FACTOR, count: 15, model: 'cir' },
  notes: { ...ONE_FACTOR, count: 40, products, maxFixings: 70 },
  'notes-local': { ...SMILE, count: 10, products, hard: 0.15 },
  'notes-heston': { ...TWO_FACTOR, count: 5, model: 'heston', products },
  'notes-cir': { ...TWO_FACTOR, count: 5, model: 'cir', products },
} satisfies Record<string, Sweep>;
