// Many trades' verdicts, and their tally by figure.
import { drawTrade, type Trade, type TradeOptions } from '../trades/index.ts';
import type { Figure } from './figures.ts';
import { judge, type Judging, TIGHTER_SOLVE, type Verdict } from './judge.ts';

export interface Sweep extends TradeOptions, Judging {
  readonly seed: number;
  readonly count: number;
  /** Other trades of the seed are passed over. */
  readonly only?: (trade: Trade) => boolean;
}

export function runSweep(sweep: Sweep) {
  const verdicts: Verdict[] = [];
  const refused: { id: string; message: string }[] = [];
  for (let index = 0, taken = 0; taken < sweep.count; index++) {
    const trade = drawTrade(sweep.seed, index, sweep);
    if (sweep.only && !sweep.only(trade)) continue;
    const outcome = judge(trade, sweep, taken++);
    if (Array.isArray(outcome)) verdicts.push(...outcome);
    else refused.push({ id: trade.id, message: outcome.message });
  }
  return { verdicts, refused };
}

/** Counts trades, so that a figure with several truths counts once. */
export function tally(verdicts: readonly Verdict[], figure: Figure) {
  const own = verdicts.filter((verdict) => verdict.figure === figure);
  const trades = (test: (verdict: Verdict) => boolean) => new Set(own.filter(test).map(({ id }) => id)).size;
  return {
    judged: trades(({ judged, source }) => judged && source !== TIGHTER_SOLVE),
    missed: trades(({ missed }) => missed),
    loose: trades(({ warned, wide }) => warned || wide),
  };
}

/** As `seed:index figure`. */
export const namesOf = (verdicts: readonly Verdict[]): string[] => [
  ...new Set(verdicts.map(({ id, figure }) => `${id} ${figure}`)),
];
