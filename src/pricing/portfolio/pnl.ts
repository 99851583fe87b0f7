// One position's profit since an earlier day, split by full revaluation: four prices beside today's, or fewer.
import type { PriceAnswer, Warning } from '../../api/answer.ts';
import { type Pnl, PNL_PARTS } from '../../api/portfolio.ts';
import type { Barrier, Contract } from '../../contract/schema.ts';
import { asDate, START, withBarriers, withTimes } from '../../contract/start.ts';
import { readTerms, type Terms } from '../../contract/terms.ts';
import { Refusal } from '../../input/refusal.ts';
import { TimeReader } from '../../market/dates/reader.ts';
import type { Market } from '../../market/schema.ts';
import type { Progress } from '../../methods/method.ts';
import { type Cost, costOf, sumOfCosts } from '../cost.ts';
import { type Plan, planPrice } from '../plan.ts';
import { runTrial } from '../price.ts';
import { orRefusal } from '../work-items.ts';
import { type DatedMarket, marketSteps, valuationDay, yearsSince } from './previous.ts';

/** Where a position's error points, if it lies in the earlier market. */
export const PREVIOUS = '/previousMarket';

export const pnlOf = (figureAt: (index: number) => number): Pnl =>
  Object.fromEntries(PNL_PARTS.map((part, index) => [part, figureAt(index) + 0])) as Pnl;

const todayOf = ({ request }: Plan) => request.market as DatedMarket;

/** Without the hits and the missed coupons that it is sent with, where those came later than the earlier day. */
function asKnownThen({ request: { contract }, agreed: { past, schedule } }: Plan, previous: DatedMarket): Contract {
  if (!past) return contract;
  const isNew = ({ knock, touched }: Barrier) => touched && (past.hits[knock] ?? '') >= valuationDay(previous);
  const unhit = withBarriers(contract, (barrier) => (isNew(barrier) ? { ...barrier, touched: false } : barrier));
  if (contract.unpaidCoupons === undefined) return unhit;
  const isSame = readTerms(unhit, previous).schedule.observations.length === schedule.observations.length;
  return isSame ? unhit : { ...unhit, unpaidCoupons: undefined };
}

/** What counts from today is restated, so that the earlier day values the same trade. */
function asWrittenThen(contract: Contract, plan: Plan, previous: DatedMarket): Contract {
  const [reader, elapsed] = [new TimeReader(todayOf(plan)), yearsSince(previous, todayOf(plan))];
  const isFromToday = contract.startDate === undefined;
  const ofBarrier = (barrier: Barrier): Barrier => {
    const times = plan.agreed.barriers.find(({ knock }) => knock === barrier.knock)?.fixings;
    const listed = barrier.monitoring?.count && times ? { ...barrier, monitoring: { times: [...times] } } : barrier;
    if (listed.type !== 'curved') return listed;
    const then = (level: number | undefined, growth: number) => level && level * Math.exp(-growth * elapsed);
    return { ...listed, lower: then(listed.lower, listed.lowerGrowth), upper: then(listed.upper, listed.upperGrowth) };
  };
  return withTimes(isFromToday ? withBarriers(contract, ofBarrier) : contract, (time, kind) =>
    typeof time === 'number' ? time + elapsed : isFromToday ? asDate(reader, time, kind) : time,
  );
}

/** A trade without a start date has no past, so what happened to it in between would be lost from its profit. */
function checkNothingHappened(then: Plan, today: Plan): void {
  if (today.agreed.past) return;
  const dates = ({ schedule }: Terms) => schedule.observations.length;
  const isUndone = then.state !== 'alive' && then.state !== today.state && today.state !== 'knocked-out';
  const event = dates(then.agreed) > dates(today.agreed) ? 'had an observation' : isUndone && `was ${then.state}`;
  if (!event) return;
  const detail = `This ${event} on or after the earlier day, so its profit needs a startDate, and market.history.`;
  throw new Refusal('invalid', [{ pointer: START, detail }]);
}

function onEarlierDay<Result>(work: () => Result): Result {
  const outcome = orRefusal(work);
  if (!(outcome instanceof Refusal)) return outcome;
  const errors = outcome.errors.map(({ pointer, detail }) => ({
    pointer: pointer.replace(/^\/market(?=\/)/, PREVIOUS),
    detail: `On the earlier day: ${detail}`,
  }));
  throw new Refusal(outcome.kind, errors);
}

function planEarlier(plan: Plan, previous: DatedMarket, progress?: Progress) {
  const planned = onEarlierDay(() => {
    const known = asKnownThen(plan, previous);
    const contract = asWrittenThen(known, plan, previous);
    const earlier = planPrice({ ...plan.request, contract, market: previous, greeks: [] }, { progress });
    return { known, earlier, steps: marketSteps(previous, todayOf(plan)) };
  });
  checkNothingHappened(planned.earlier, plan);
  return planned;
}

/** The earlier day's price stands for each of the others, and each has a calibration of its own. */
export function costOfPnl(plan: Plan, previous: DatedMarket): Cost {
  const { earlier, steps } = planEarlier(plan, previous);
  return sumOfCosts([earlier, ...steps.filter(({ isLikeNext }) => !isLikeNext)].map(() => costOf(earlier)));
}

const PART_NAMES = PNL_PARTS.slice(1);

/** For one unit, in the order of PNL_PARTS. `answer` is the plan's. */
export function profitOf(plan: Plan, answer: PriceAnswer, previous: DatedMarket, progress: Progress) {
  const since = valuationDay(previous);
  const worth = ({ price, paid = [] }: PriceAnswer) =>
    paid.reduce((sum, { date, amount }) => (date >= since ? sum + amount : sum), price);
  const inPrice = (at: number) => (fraction: number) => {
    progress((at + fraction) / PART_NAMES.length);
  };
  const { known, earlier, steps } = planEarlier(plan, previous, inPrice(0));
  const then = onEarlierDay(() => runTrial(earlier));
  const isGap = ({ code }: Warning) => code === 'history-incomplete';
  const warnings = (answer.warnings.some(isGap) ? [] : then.warnings.filter(isGap)).map(({ code, message }) => ({
    code,
    message: `On the earlier day: ${message}`,
  }));
  const valueOn = (market: Market, at: number, before: number): number => {
    const request = { ...plan.request, market, greeks: [], ...(at === 0 && { contract: known }) };
    const outcome = orRefusal(() => runTrial(planPrice(request, { progress: inPrice(at + 1) })));
    if (!(outcome instanceof Refusal)) return worth(outcome);
    const message = `pnl.${PART_NAMES[at]} is counted in the part after it, since the market in between is refused. ${outcome.errors[0].detail}`;
    warnings.push({ code: 'pnl-unsplit', message });
    return before;
  };
  // The steps after the last change are today's market, and one after no change is the step before.
  const last = steps.findLastIndex(({ isLikeNext }) => !isLikeNext);
  const values = [worth(then)];
  for (const [at, { market }] of steps.entries()) {
    const isRepeat = at > 0 && steps[at - 1].isLikeNext;
    values.push(at > last ? worth(answer) : isRepeat ? values[at] : valueOn(market, at, values[at]));
  }
  values.push(worth(answer));
  return { parts: [worth(answer) - values[0], ...PART_NAMES.map((_, at) => values[at + 1] - values[at])], warnings };
}
