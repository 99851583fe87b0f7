// Notes and accumulators: their payoffs, observations and barriers.
import { drawBarrier } from './barriers.ts';
import { drawTimes } from './clocks.ts';
import type { Draws } from './draws.ts';
import type { Setting } from './setting.ts';

/** Most end on the maturity, and some pay a week late. A live trade may still list a date that is past. */
function drawDates(draw: Draws, { kind, model, clock }: Setting, counts: number[]) {
  const times = drawTimes(draw, clock, draw.pick(counts));
  if (times.length === 0 || draw.chance(0.85)) times.push(clock.maturity);
  if (kind === 'live' && draw.chance(0.3)) times.unshift(clock.near(-0.1));
  const paysLate = model !== 'cir' && draw.chance(0.4);
  return times.map((time) => ({ time, ...(paysLate && { paymentDate: clock.near(clock.yearsTo(time) + 0.02) }) }));
}

export function drawNote(draw: Draws, setting: Setting) {
  const { spot, deviation, life } = setting;
  const levelNear = (low, high) => spot * Math.exp(deviation * draw.between(low, high));
  const principal = draw.pick([1, 100, 5e6]);
  const dates = drawDates(draw, setting, [1, 3, 5, 7]);
  const coupon = (principal * draw.between(0.1, 0.6) * Math.min(deviation, 0.5)) / dates.length;
  const [couponLevel, callLevel] = [
    draw.chance(0.75) && levelNear(-1.5, 0.3),
    draw.chance(0.7) && levelNear(-0.3, 0.6),
  ];
  const [issuerCall, isSnowball, firstCall] = [draw.chance(0.3), draw.chance(0.2), draw.pick([0, 1])];
  const stepDown = draw.pick([0, 0.05 * deviation]);
  const observations = dates.map((date, index) => {
    const calls = index >= firstCall && (callLevel || issuerCall);
    return {
      ...date,
      ...(!(isSnowball && calls) && { coupon, ...(couponLevel && { couponLevel }) }),
      ...(calls && callLevel && { callLevel: callLevel * Math.exp(-stepDown * index) }),
      ...(calls && issuerCall && { issuerCall }),
      ...(calls && isSnowball && { callAmount: principal + coupon * (index + 1) }),
    };
  });
  const memory = couponLevel && draw.chance(0.6) && { memory: true, unpaidCoupons: coupon * draw.pick([0, 0, 2]) };
  const barrier = draw.chance(0.85) && drawBarrier(draw, setting, principal * Math.min(life, 1) * 0.2, 'in');
  return {
    payoff: { type: 'note', principal, strike: levelNear(-0.8, 0.3) },
    observations,
    ...memory,
    ...(barrier && { barrier }),
  };
}

export function drawAccumulator(draw: Draws, setting: Setting) {
  const { spot, deviation } = setting;
  const [option, amount] = [draw.pick(['call', 'put']), draw.pick([1, 250])];
  const strike = spot * Math.exp(deviation * draw.between(-0.2, 0.8) * (option === 'call' ? -1 : 1));
  const observations = drawDates(draw, setting, [1, 4, 11]).map((date) => ({ ...date, amount }));
  const barrier = draw.chance(0.9) && drawBarrier(draw, setting, amount * spot * Math.min(deviation, 1), 'out');
  return {
    payoff: { type: 'accumulator', option, strike, leverage: draw.pick([0, 1, 2, 2]) },
    observations,
    ...(barrier && { barrier }),
  };
}
