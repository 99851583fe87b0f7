// How a note is likely to end, under the measure that prices it.
import type { Probabilities } from '../api/answer.ts';
import type { PriceRequest } from '../api/request.ts';
import type { ObservationTerms } from '../contract/observation-terms.ts';
import { knockInOf, type Terms } from '../contract/terms.ts';
import type { Timeline } from '../contract/timeline.ts';
import { observedToday } from '../contract/today.ts';
import { LIMITS } from '../input/limits.ts';
import { Refusal } from '../input/refusal.ts';
import type { Progress } from '../methods/method.ts';
import { clamp } from '../numerics/range.ts';
import { type Estimate, eventsByIssuer, eventsBySpot, type NoteTerms, type Pricer } from './note-events.ts';
import { select } from './select.ts';
import { issuerCallToday } from './settle.ts';

export interface PlannedProbabilities {
  /** In microseconds. */
  readonly cost: number;
  /** `held` is what the note is worth if it goes on after today. */
  solve(held: number): Probabilities;
}

const POINTER = '/probabilities';
const [NEVER, SURELY] = [0, 1].map((value): Estimate => ({ value, error: 0 }));

function answerOf(
  listed: number,
  maturity: number,
  calls: ReadonlyMap<ObservationTerms, Estimate>,
  loss: Estimate,
): Probabilities {
  const called = Array.from({ length: listed }, () => 0);
  let [uncalled, expectedLife, error] = [1, maturity, 0];
  for (const [{ index, time }, chance] of calls) {
    called[index] = clamp(chance.value, 0, uncalled);
    uncalled -= called[index];
    expectedLife -= called[index] * (maturity - time);
    error += chance.error;
  }
  if (!Number.isFinite(expectedLife + error + loss.value + loss.error)) {
    throw new Refusal('unsupported', [{ pointer: POINTER, detail: 'These have no finite answer for these inputs.' }]);
  }
  return {
    called,
    uncalled,
    loss: clamp(loss.value, 0, uncalled),
    expectedLife,
    errorEstimate: Math.max(error, loss.error),
  };
}

/** `goesOn` says that the note needs a method, since it neither expires today nor is called by today's spot. */
export function planProbabilities(
  { contract }: PriceRequest,
  terms: Terms,
  goesOn: boolean,
  progress: Progress,
): PlannedProbabilities {
  const { payoff, maturity, schedule } = terms;
  if (payoff.type !== 'note' || payoff.principal < LIMITS.smallestLevel) {
    throw new Refusal('invalid', [{ pointer: POINTER, detail: 'These are for a note with a principal.' }]);
  }
  const note: NoteTerms = { ...terms, payoff };
  const listed = Array.isArray(contract.observations) ? contract.observations.length : 0;
  const callable = schedule.observations.filter(
    ({ time, callLevel, issuerCall }) => time > 0 && (callLevel < Infinity || issuerCall),
  );
  const eventsOf = callable.some(({ issuerCall }) => issuerCall) ? eventsByIssuer : eventsBySpot;
  const report = () => {
    progress(1);
  };
  const lattice = (timeline: Timeline, tolerance: number) =>
    select({ type: 'lattice', tolerance }, { timeline, greeks: [], progress: report });
  const price: Pricer = (timeline, tolerance) => {
    const { price: value, errorEstimate: error = 0 } = lattice(timeline, tolerance).solve();
    return { value, error };
  };

  // Planning every date's contract would take time in the square of their number, so the middle one stands for all.
  let cost = 0;
  const costing =
    (times: number): Pricer =>
    (timeline, tolerance) => {
      const { cost: whole, sharedCost = 0 } = lattice(timeline, tolerance);
      cost += times * (whole - sharedCost);
      return NEVER;
    };
  if (goesOn) eventsOf(note, costing(1)).loss();
  if (goesOn && callable.length > 0) eventsOf(note, costing(callable.length)).called(callable[callable.length >> 1]);

  const solve = (held: number): Probabilities => {
    const ending = terms.past?.ending;
    if (ending?.state === 'called') return answerOf(listed, 0, new Map([[{ ...ending.call, time: 0 }, SURELY]]), NEVER);
    if (ending) return answerOf(listed, 0, new Map(), ending.isUnderStrike ? SURELY : NEVER);
    const today = observedToday(terms);
    if (today && (today.ends || issuerCallToday(terms, today) < held)) {
      return answerOf(listed, maturity, new Map([[today.observation, SURELY]]), NEVER);
    }
    if (!goesOn) {
      return answerOf(
        listed,
        maturity,
        new Map(),
        !knockInOf(terms) && terms.market.spot < payoff.strike ? SURELY : NEVER,
      );
    }
    const events = eventsOf(note, price);
    return answerOf(listed, maturity, new Map(callable.map((each) => [each, events.called(each)])), events.loss());
  };
  return { cost, solve };
}
