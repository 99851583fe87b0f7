// Walks a contract's states forwards along one path.
import { type LinearPayoff, linearPayoff, payoffAt } from '../../contract/payoff.ts';
import { isRebate, type Outcome, outcomeAt, type Rebate, type State } from '../../contract/states.ts';
import type { Timeline } from '../../contract/timeline.ts';
import { meetingTimes, missesLine } from './bridge.ts';
import type { Draws } from './draws.ts';
import { afterDividend, type Corridor, type Leg } from './legs.ts';
import { Passage } from './passage.ts';

const amountAtHit = (outcome: Outcome | undefined): number =>
  outcome !== undefined && isRebate(outcome) && outcome.paid === 'at-hit' ? outcome.amount : 0;

/** Values the contract on one path, averaged over all the ways that the spot can go between the path's points. */
export class Walk {
  private readonly states: readonly State[];
  private readonly legs: readonly Leg[];
  private readonly draws: Draws;
  private readonly accrued: Float64Array;
  private readonly piece: LinearPayoff;
  /** For each state, the chance of being in it, and the passage that it has in hand. */
  private readonly chances: Float64Array;
  private readonly passages: readonly Passage[];
  /** Rebates so far: today's value of those paid at the hit, and the sum of those due at expiry. */
  private paid = 0.5;
  private due = 0.5;
  /** The step in hand: its index within its leg, its variance, and the log spot at its two ends. */
  private place = 0;
  private variance = 0.5;
  private from = 0.5;
  private to = 0.5;

  /** `accrued` holds the integral of the short rate up to the start of each step, and then up to maturity. */
  constructor({ payoff, states }: Timeline, legs: readonly Leg[], draws: Draws, accrued: Float64Array) {
    this.states = states;
    this.legs = legs;
    this.draws = draws;
    this.accrued = accrued;
    this.piece = linearPayoff(payoff);
    this.chances = new Float64Array(states.length);
    this.passages = states.map(() => new Passage());
  }

  /** Today's value of the path that starts at a log spot and makes these steps. `discount` is that to maturity. */
  value(start: number, moves: Float64Array, variances: Float64Array, discount: number): number {
    const { legs, states, chances } = this;
    const present = states.length - 1;
    for (let state = 0; state <= present; state++) chances[state] = Number(state === present);
    this.paid = this.due = 0;
    let logSpot = start;
    let alive = true;
    for (let index = 0; index < legs.length && alive; index++) {
      const leg = legs[index];
      let step = leg.first;
      for (let watched = leg.hasLines; watched && step < leg.end; step++) {
        this.from = logSpot;
        this.place = step - leg.first;
        this.variance = variances[step];
        this.to = logSpot += moves[step];
        watched = this.step(leg);
      }
      for (; step < leg.end; step++) logSpot += moves[step];
      logSpot = afterDividend(leg.interval, logSpot);
      if (logSpot <= leg.lowerGate || logSpot >= leg.upperGate) alive = this.check(leg, logSpot);
    }
    let atExpiry = this.due;
    for (let state = 0; state <= present; state++) {
      const { holdsOption, cash } = states[state];
      if (chances[state] > 0)
        atExpiry += chances[state] * (cash + (holdsOption ? payoffAt(this.piece, Math.exp(logSpot)) : 0));
    }
    return discount * atExpiry + this.paid;
  }

  /** Takes every state through the step in hand, and says whether lines still matter in this leg. */
  private step(leg: Leg): boolean {
    const { chances, place, from, to } = this;
    let watched = false;
    for (let state = 0; state < chances.length; state++) {
      const corridor = leg.corridors[state];
      if (!corridor || chances[state] === 0) continue;
      watched = true;
      const survival = this.passages[state].set(corridor, this.variance, place, from, place + 1, to).survival();
      if (corridor.leadsOn && survival < 1) this.handOn(leg, state, corridor, chances[state], survival, 0, from);
      chances[state] *= survival;
    }
    return watched;
  }

  /** Says whether the contract may still be alive. */
  private check({ checks, end }: Leg, logSpot: number): boolean {
    const { chances } = this;
    for (const { state, check } of checks) {
      const outcome = chances[state] > 0 ? outcomeAt(check, logSpot) : undefined;
      if (outcome === undefined) continue;
      if (isRebate(outcome)) this.pay(outcome, chances[state], this.accrued[end]);
      else chances[outcome] += chances[state];
      chances[state] = 0;
    }
    for (const chance of chances) if (chance > 0) return true;
    return false;
  }

  private pay({ amount, paid }: Rebate, chance: number, accrued: number): void {
    if (paid === 'at-expiry') this.due += chance * amount;
    else if (amount > 0) this.paid += chance * amount * Math.exp(-accrued);
  }

  /** Takes a chance of being in a state from a share of the step to its end. */
  private enter(leg: Leg, state: number, corridor: Corridor, chance: number, share: number, from: number): void {
    const { place, to } = this;
    const survival = this.passages[state].set(corridor, this.variance, place + share, from, place + 1, to).survival();
    if (corridor.leadsOn && survival < 1) this.handOn(leg, state, corridor, chance, survival, share, from);
    this.chances[state] += chance * survival;
  }

  /** Follows what does not survive the state's passage, which starts at a share of the step. */
  private handOn(
    leg: Leg,
    state: number,
    corridor: Corridor,
    chance: number,
    survival: number,
    share: number,
    from: number,
  ): void {
    const passage = this.passages[state];
    const { lowerOutcome, upperOutcome } = corridor;
    const onLower = lowerOutcome === upperOutcome ? 1 - survival : passage.lowerFirst(1 - survival);
    if (lowerOutcome !== undefined) this.leave(leg, state, true, lowerOutcome, chance, onLower);
    if (upperOutcome !== undefined) this.leave(leg, state, false, upperOutcome, chance, 1 - survival - onLower);
    const [lowerAmount, upperAmount] = [amountAtHit(lowerOutcome), amountAtHit(upperOutcome)];
    if (lowerAmount + upperAmount > 0) this.paid += chance * this.interestAfterHit(leg, state, corridor, share, from);
  }

  /** Hands on what first meets one line, which `met` of the passage does. A rebate is paid as if at the step's end. */
  private leave(leg: Leg, state: number, lower: boolean, outcome: Outcome, chance: number, met: number): void {
    const { chances, place } = this;
    if (isRebate(outcome)) {
      this.pay(outcome, chance * met, this.accrued[leg.first + place + 1]);
      return;
    }
    const [own, entered] = [leg.corridors[state], leg.corridors[outcome]];
    if (!own || !entered) {
      chances[outcome] += chance * met;
      return;
    }
    // What is left of the step counts in the new state, so the moment of the hit is drawn.
    const passage = this.passages[state];
    const [start, end] = lower
      ? [passage.overLower, passage.endOverLower]
      : [passage.underUpper, passage.endUnderUpper];
    const meets = chance * (1 - missesLine(start, end, passage.variance));
    if (meets === 0) return;
    const times = meetingTimes(start, end, passage.variance, this.draws.entry);
    for (const [share, odds] of [
      [times.early, times.chance],
      [times.late, 1 - times.chance],
    ]) {
      const entering = odds > 0 ? meets * odds * passage.missedOther(lower, share) : 0;
      const line = lower ? own.lower + (place + share) * own.lowerRise : own.upper + (place + share) * own.upperRise;
      if (entering > 0) this.enter(leg, outcome, entered, entering, share, line);
    }
  }

  /**
   * A rebate paid at a hit is one paid at the step's end, plus the interest earned at every moment after the hit. So
   * asking whether the hit came before one random moment leaves no bias.
   */
  private interestAfterHit(leg: Leg, state: number, corridor: Corridor, start: number, from: number): number {
    const { place, to, accrued, draws } = this;
    const step = leg.first + place;
    const interest = (1 - start) * (accrued[step + 1] - accrued[step]);
    const fall = Math.expm1(-interest);
    const share = Math.abs(interest) < 1e-12 ? draws.moment : -Math.log1p(draws.moment * fall) / interest;
    const reached =
      from + share * (to - from) + Math.sqrt((1 - start) * this.variance * share * (1 - share)) * draws.detour;
    const moment = place + start + share * (1 - start);
    const passage = this.passages[state].set(corridor, this.variance, place + start, from, moment, reached);
    const hit = 1 - passage.survival();
    const [lowerAmount, upperAmount] = [amountAtHit(corridor.lowerOutcome), amountAtHit(corridor.upperOutcome)];
    const excess = lowerAmount === upperAmount ? 0 : (lowerAmount - upperAmount) * passage.lowerFirst(hit);
    return -fall * Math.exp(interest - accrued[step + 1]) * (upperAmount * hit + excess);
  }
}
