// Rates, yields and dividends. Each curve is drawn as forward rates, and then written as a market would quote it.
import { type Clock, drawTimes, type Time } from './clocks.ts';
import type { Draws } from './draws.ts';
import type { Setting } from './setting.ts';

export type ForwardCurve = number | { until: Time; value: number }[];

/** The integral of a forward curve from now to `years`. */
export function integralOf(curve: ForwardCurve, years: number, clock: Clock): number {
  if (typeof curve === 'number') return curve * years;
  const starts = [0, ...curve.slice(0, -1).map(({ until }) => clock.yearsTo(until)), Infinity];
  const spans = curve.map((_, at) => Math.max(0, Math.min(years, starts[at + 1]) - starts[at]));
  return curve.reduce((total, { value }, at) => total + value * spans[at], 0);
}

const ZERO_RATES = {
  continuous: (integral, years) => integral / years,
  annual: (integral, years) => Math.expm1(integral / years),
  simple: (integral, years) => Math.expm1(integral) / years,
};

function drawForwardCurve(draw: Draws, { kind, clock }: Setting, level: number): ForwardCurve {
  if (draw.chance(kind === 'live' ? 0.3 : 0.7)) return level;
  const spread = kind === 'live' ? 0.004 : draw.pick([0.005, 0.02]);
  return clock.pillars.map((until) => ({ until, value: level + draw.between(-spread, spread) }));
}

function drawQuotes(draw: Draws, { clock }: Setting, curve: ForwardCurve) {
  const type = draw.pick(['forward', 'discount', 'zero', 'zero']);
  if (typeof curve === 'number' || type === 'forward') return curve;
  const pointsBy = (quote) =>
    curve.map(({ until: time }) => {
      const years = clock.yearsTo(time);
      return { time, value: quote(integralOf(curve, years, clock), years) };
    });
  if (type === 'discount') return { type, points: pointsBy((integral) => Math.exp(-integral)) };
  const compounding = draw.pick(Object.keys(ZERO_RATES));
  if (compounding !== 'simple' || !clock.marketFields.valuationDate || clock.marketFields.dayCount) {
    return { type, compounding, points: pointsBy(ZERO_RATES[compounding]) };
  }
  const points = pointsBy((integral, years) => ZERO_RATES.simple(integral, (years * 365) / 360));
  return { type, compounding, dayCount: 'ACT/360', points };
}

function drawDividends(draw: Draws, { kind, isFx, spot, deviation, clock }: Setting) {
  const cashFraction = draw.pick([1, 1, 0.5, 0]);
  const paying = (time, fraction) =>
    draw.chance(cashFraction) ? { time, amount: fraction * spot } : { time, proportion: Math.min(fraction, 0.2) };
  if (kind === 'live') {
    if (isFx || draw.chance(0.35)) return undefined;
    const [first, gap, annual] = [draw.between(0.005, 0.25), draw.pick([0.25, 0.5]), draw.between(0.01, 0.04)];
    return Array.from({ length: 2 / gap }, (_, index) => paying(clock.near(first + index * gap), annual * gap));
  }
  if (!draw.chance(kind === 'large-payments' ? 0.5 : 0.12)) return undefined;
  const largest = Math.min(deviation, 1) * (kind === 'large-payments' ? 2 : 0.1);
  return drawTimes(draw, clock, draw.pick([1, 2, 4])).map((time) => paying(time, draw.between(0, largest)));
}

export function drawCarry(draw: Draws, setting: Setting) {
  const { clock, spot, model, isFx } = setting;
  const isCir = model === 'cir';
  const rate = isCir ? Math.max(setting.rate, 0) : drawForwardCurve(draw, setting, setting.rate);
  const dividendYield = isFx ? drawForwardCurve(draw, setting, setting.dividendYield) : setting.dividendYield;
  const dividends = drawDividends(draw, setting);
  const lag = clock.yearsTo(clock.marketFields.spotDate ?? 0);
  const carryTo = (years) => integralOf(rate, years, clock) - integralOf(dividendYield, years, clock);
  const growthTo = (years) => Math.exp(carryTo(years) - carryTo(lag));
  const outrights = clock.pillars.map((time) => ({ time, value: spot * growthTo(clock.yearsTo(time)) }));
  const quotedYield = () =>
    !dividends && draw.chance(0.3) ? { type: 'forwards', points: outrights } : drawQuotes(draw, setting, dividendYield);
  const afterDividend = (left, { time, amount = 0, proportion = 0 }) =>
    left * (1 - proportion) - amount / growthTo(clock.yearsTo(time) + lag);
  return {
    fields: {
      rate: drawQuotes(draw, setting, rate),
      dividendYield: isCir ? dividendYield : quotedYield(),
      ...(dividends && { dividends }),
    },
    forwardCurves: { rate, dividendYield },
    /** Near enough to place a smile's strikes by. It stays positive however large the dividends. */
    forwardAt(years: number): number {
      const paid = (dividends ?? []).filter(({ time }) => clock.yearsTo(time) <= years);
      return Math.max(paid.reduce(afterDividend, spot), spot / 100) * growthTo(years + lag);
    },
  };
}
