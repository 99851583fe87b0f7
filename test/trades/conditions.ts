// The few numbers that a trade's market and contract are both drawn around.
import type { Draws } from './draws.ts';

export const HARD_KINDS = [
  'undated',
  'low-volatility',
  'high-volatility',
  'near-barrier',
  'hairline',
  'wide',
  'seconds',
  'decades',
  'short-periods',
  'far-strike',
  'negative-rates',
  'large-payments',
  'extreme-model',
] as const;

export type Kind = 'live' | (typeof HARD_KINDS)[number];

const EXTREMES = {
  'low-volatility': (draw) => ({ volatility: draw.logBetween(0.001, 0.02) }),
  'high-volatility': (draw) => ({ volatility: draw.between(0.8, 1.6) }),
  seconds: (draw) => ({ life: draw.logBetween(1e-7, 3e-3) }),
  decades: (draw) => ({ life: draw.between(10, 30) }),
  'negative-rates': (draw) => ({ rate: draw.between(-0.04, 0), dividendYield: draw.between(-0.06, 0) }),
};

function drawLive(draw: Draws, isFx: boolean) {
  return {
    spot: draw.pick(isFx ? [0.655, 1.085, 1.31, 148.2] : [38.4, 100, 265, 4700]),
    volatility: isFx ? draw.between(0.05, 0.15) : draw.between(0.13, 0.48),
    life: draw.chance(0.12) ? draw.between(0, 4 / 365) : draw.logBetween(0.04, 2),
    rate: draw.between(-0.005, 0.06),
    dividendYield: isFx ? draw.between(-0.005, 0.06) : draw.pick([0, draw.between(0, 0.03)]),
  };
}

function drawHard(draw: Draws, kind: Kind) {
  return {
    spot: draw.pick([0.0065, 1.085, 38.4, 100, 4700, 65_000]),
    volatility: draw.between(0.07, 0.5),
    life: draw.pick([0.1, 0.25, 0.5, 1, 2, 3]),
    rate: draw.between(-0.01, 0.09),
    dividendYield: draw.pick([0, draw.between(-0.01, 0.07)]),
    ...EXTREMES[kind]?.(draw),
  };
}

/** `life` is in years, and a calendar rounds it to a business day. */
export function drawConditions(draw: Draws, hardFraction: number) {
  const kind: Kind = draw.chance(hardFraction) ? draw.pick(HARD_KINDS) : 'live';
  const isFx = draw.chance(0.5);
  return { kind, isFx, ...(kind === 'live' ? drawLive(draw, isFx) : drawHard(draw, kind)) };
}
