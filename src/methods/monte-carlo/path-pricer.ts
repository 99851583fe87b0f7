// The path pricer: follows the probability of each of a contract's states forwards along one path.
import { type LinearPayoff, linearPayoff, payoffAt } from '../../contract/payoff.ts';
import {
  holds,
  isRebate,
  type Outcome,
  outcomeAt,
  type Payments,
  paysAnything,
  type Rebate,
  sizeAt,
  type State,
} from '../../contract/states.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { discountOver } from '../../market/interval.ts';
import { meetingTimes, missesBarrier } from './hitting.ts';
import type { Draws } from './draws.ts';
import { afterDividend, type Corridor, type LoneCorridor, type PathPeriod, type StateCheck } from './periods.ts';
import { BrownianBridge } from './brownian-bridge.ts';
import { PeriodWalk } from './period-walk.ts';

const paidAtHit = (outcome: Outcome | undefined): outcome is Rebate =>
  outcome !== undefined && isRebate(outcome) && outcome.paid === 'at-hit' && paysAnything(outcome);

const worthAt = (rebate: Rebate, logSpot: number): number =>
  rebate.shares ? sizeAt(rebate, Math.exp(logSpot)) : rebate.amount;

/** How fast today's value of a rebate paid at the hit falls with the time of the hit. Shares grow with their barrier. */
function fallOnHit(outcome: Outcome | undefined, level: number, interest: number, growth: number): number {
  return paidAtHit(outcome) ? worthAt(outcome, level) * (outcome.shares ? interest - growth : interest) : 0;
}

/** Values the contract on one path, as its expectation over the Brownian bridges between the path's points. */
export class PathPricer {
  private readonly states: readonly State[];
  private readonly payoff: LinearPayoff;
  /** For each state, how much of it is held, which is mostly a probability, and its current bridge. */
  private readonly chances: Float64Array;
  private readonly nextChances: Float64Array;
  private readonly bridges: readonly BrownianBridge[];
  private readonly walk = new PeriodWalk();
  /** Today's value of all that was paid so far, and the cash and the shares that are due at expiry. */
  private paid = 0;
  private due = 0;
  private dueShares = 0;
  /** The current step: its period and its index there, its variance, and the log spot at its two ends. */
  private period: PathPeriod;
  private elapsed = 0;
  private variance = 0;
  private from = 0;
  private to = 0;

  /** `accrued` holds the integral of the short rate up to the start of each step, and then up to maturity. */
  constructor(
    { payoff, states }: Timeline,
    private readonly periods: readonly PathPeriod[],
    private readonly draws: Draws,
    private readonly accrued: Float64Array,
  ) {
    this.states = states;
    this.period = periods[0];
    this.payoff = linearPayoff(payoff);
    this.chances = new Float64Array(states.length);
    this.nextChances = new Float64Array(states.length);
    this.bridges = states.map(() => new BrownianBridge());
  }

  /** Today's value of the path that starts at a log spot and makes these steps. `discount` is that to maturity. */
  value(start: number, moves: Float64Array, variances: Float64Array, discount: number): number {
    const { periods, states, chances } = this;
    const present = states.length - 1;
    for (let state = 0; state <= present; state++) chances[state] = Number(state === present);
    this.paid = this.due = this.dueShares = 0;
    let logSpot = start;
    let alive = true;
    for (let index = 0; index < periods.length && alive; index++) {
      const period = (this.period = periods[index]);
      let step = period.first;
      if (period.lone && chances[period.lone.state] > 0) {
        this.passWholePeriod(period.lone, this.walk.survival(period.lone.corridor, period, logSpot, moves, variances));
        logSpot = this.walk.end;
        step = period.end;
      }
      for (let monitored = period.hasBarriers; monitored && step < period.end; step++) {
        this.from = logSpot;
        this.elapsed = step - period.first;
        this.variance = variances[step];
        this.to = logSpot += moves[step];
        monitored = this.step();
      }
      for (; step < period.end; step++) logSpot += moves[step];
      logSpot = afterDividend(period.interval, logSpot);
      if (period.payments || logSpot <= period.lowerLimit || logSpot >= period.upperLimit)
        alive = this.observe(period, logSpot);
    }
    let atExpiry = this.due;
    let { dueShares } = this;
    for (let state = 0; state <= present; state++) {
      const { holdsOption, cash, shares = 0 } = states[state];
      dueShares += chances[state] * shares;
      if (chances[state] > 0)
        atExpiry += chances[state] * (cash + (holdsOption ? payoffAt(this.payoff, Math.exp(logSpot)) : 0));
    }
    if (dueShares > 0) atExpiry += dueShares * Math.exp(logSpot);
    return discount * atExpiry + this.paid;
  }

  private passWholePeriod({ state, outcome }: LoneCorridor, survival: number): void {
    const { chances } = this;
    const hit = chances[state] * (1 - survival);
    chances[state] *= survival;
    if (isRebate(outcome)) this.pay(outcome, hit, 0, 0);
    else chances[outcome] += hit;
  }

  /** Takes every state through the current step, and says whether any state with barriers is still occupied. */
  private step(): boolean {
    const { chances, period, elapsed, from, to } = this;
    let monitored = false;
    for (let state = 0; state < chances.length; state++) {
      const corridor = period.corridors[state];
      if (!corridor || chances[state] === 0) continue;
      monitored = true;
      const survival = this.bridges[state].set(corridor, this.variance, elapsed, from, elapsed + 1, to).survival();
      if (corridor.hitHasValue && survival < 1) this.splitHit(state, corridor, chances[state], survival, 0, from);
      chances[state] *= survival;
    }
    return monitored;
  }

  /** Applies the events at a period's end, and says whether the rest of the path may still matter. */
  private observe({ closings, payments, openings, interval, end }: PathPeriod, logSpot: number): boolean {
    const accrued = this.accrued[end];
    this.check(closings, logSpot, accrued);
    if (payments) {
      const amount = this.makePayments(payments, logSpot);
      if (amount !== 0) this.paid += amount * discountOver(interval.wait) * Math.exp(-accrued);
    }
    this.check(openings, logSpot, accrued);
    for (const chance of this.chances) if (chance > 0) return true;
    return this.dueShares > 0;
  }

  /** Moves each state on, and gives the amount that they pay. */
  private makePayments(byState: readonly (Payments | undefined)[], logSpot: number): number {
    const { chances, nextChances } = this;
    let [amount, shares] = [0, 0];
    for (let state = 0; state < chances.length; state++) nextChances[state] = byState[state] ? 0 : chances[state];
    for (let state = 0; state < chances.length; state++) {
      const payments = byState[state];
      if (!payments || chances[state] === 0) continue;
      for (const payment of payments.pays) {
        if (!holds(payment, logSpot)) continue;
        amount += chances[state] * payment.amount;
        shares += chances[state] * (payment.shares ?? 0);
      }
      for (const part of payments.next)
        if (holds(part, logSpot)) nextChances[part.state] += chances[state] * part.weight;
    }
    for (let state = 0; state < chances.length; state++) chances[state] = nextChances[state];
    return shares === 0 ? amount : amount + shares * Math.exp(logSpot);
  }

  private check(checks: readonly StateCheck[], logSpot: number, accrued: number): void {
    const { chances } = this;
    for (const { state, check } of checks) {
      const outcome = chances[state] > 0 ? outcomeAt(check, logSpot) : undefined;
      if (outcome === undefined) continue;
      if (isRebate(outcome)) this.pay(outcome, chances[state], accrued, logSpot);
      else chances[outcome] += chances[state];
      chances[state] = 0;
    }
  }

  private pay(rebate: Rebate, chance: number, accrued: number, logSpot: number): void {
    if (rebate.paid === 'at-expiry') {
      this.due += chance * rebate.amount;
      this.dueShares += chance * (rebate.shares ?? 0);
    } else if (paysAnything(rebate)) this.paid += chance * worthAt(rebate, logSpot) * Math.exp(-accrued);
  }

  /** Enters a state with some probability at a fraction of the step, and takes it to the end of the step. */
  private enter(state: number, corridor: Corridor, chance: number, fraction: number, from: number): void {
    const { elapsed, to } = this;
    const bridge = this.bridges[state].set(corridor, this.variance, elapsed + fraction, from, elapsed + 1, to);
    const survival = bridge.survival();
    if (corridor.hitHasValue && survival < 1) this.splitHit(state, corridor, chance, survival, fraction, from);
    this.chances[state] += chance * survival;
  }

  /** Splits the probability of a hit between the two barriers, for a bridge from the fraction `start` of the step. */
  private splitHit(
    state: number,
    corridor: Corridor,
    chance: number,
    survival: number,
    start: number,
    from: number,
  ): void {
    const bridge = this.bridges[state];
    const { lowerOutcome, upperOutcome } = corridor;
    const onLower =
      lowerOutcome === upperOutcome && !(paidAtHit(lowerOutcome) && lowerOutcome.shares)
        ? 1 - survival
        : bridge.lowerFirst(1 - survival);
    if (lowerOutcome !== undefined) this.leave(state, corridor, true, lowerOutcome, chance, onLower);
    if (upperOutcome !== undefined) this.leave(state, corridor, false, upperOutcome, chance, 1 - survival - onLower);
    if (paidAtHit(lowerOutcome) || paidAtHit(upperOutcome))
      this.paid += chance * this.interestAfterHit(state, corridor, start, from);
  }

  /** Passes on the probability `met` of hitting one barrier first. A rebate is paid as if at the step's end. */
  private leave(state: number, current: Corridor, lower: boolean, outcome: Outcome, chance: number, met: number): void {
    const { chances, period, elapsed } = this;
    const level = lower ? current.lower : current.upper;
    const rise = lower ? current.lowerRise : current.upperRise;
    if (isRebate(outcome)) {
      this.pay(outcome, chance * met, this.accrued[period.first + elapsed + 1], level + (elapsed + 1) * rise);
      return;
    }
    const entered = period.corridors[outcome];
    if (!entered) {
      chances[outcome] += chance * met;
      return;
    }
    // What is left of the step counts in the new state, so the moment of the hit is drawn.
    const bridge = this.bridges[state];
    const [start, end] = lower ? [bridge.overLower, bridge.endOverLower] : [bridge.underUpper, bridge.endUnderUpper];
    const meets = chance * (1 - missesBarrier(start, end, bridge.variance));
    if (meets === 0) return;
    const times = meetingTimes(start, end, bridge.variance, this.draws.entry);
    for (const [fraction, odds] of [
      [times.early, times.chance],
      [times.late, 1 - times.chance],
    ]) {
      const entering = odds > 0 ? meets * odds * bridge.missedOther(lower, fraction) : 0;
      if (entering > 0) this.enter(outcome, entered, entering, fraction, level + (elapsed + fraction) * rise);
    }
  }

  /**
   * A rebate paid at a hit is one paid at the step's end, plus the interest earned at every moment after the hit. So
   * asking whether the hit came before one random moment leaves no bias.
   */
  private interestAfterHit(state: number, corridor: Corridor, start: number, from: number): number {
    const { period, elapsed, to, accrued, draws } = this;
    const step = period.first + elapsed;
    const interest = (1 - start) * (accrued[step + 1] - accrued[step]);
    const fall = Math.expm1(-interest);
    const fraction = Math.abs(interest) < 1e-12 ? draws.moment : -Math.log1p(draws.moment * fall) / interest;
    const deviation = Math.sqrt((1 - start) * this.variance * fraction * (1 - fraction));
    const reached = from + fraction * (to - from) + deviation * draws.bridgeNormal;
    const moment = elapsed + start + fraction * (1 - start);
    const bridge = this.bridges[state].set(corridor, this.variance, elapsed + start, from, moment, reached);
    const hit = 1 - bridge.survival();
    const { lower, upper, lowerRise, upperRise } = corridor;
    const onLower = fallOnHit(corridor.lowerOutcome, lower + moment * lowerRise, interest, (1 - start) * lowerRise);
    const onUpper = fallOnHit(corridor.upperOutcome, upper + moment * upperRise, interest, (1 - start) * upperRise);
    const excess = onLower === onUpper ? 0 : (onLower - onUpper) * bridge.lowerFirst(hit);
    const meanDiscount = Math.abs(interest) < 1e-12 ? 1 : -fall / interest;
    return meanDiscount * Math.exp(interest - accrued[step + 1]) * (onUpper * hit + excess);
  }
}
