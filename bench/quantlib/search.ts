import { staysWithin } from '../ladders.ts';
import type { Peer, Result } from './peer.ts';
import type { Race } from './races.ts';

/** The search times one cold call each, so this many leaders are timed again. */
const FINALISTS = 3;

export interface Search {
  readonly best: Result;
  /** Every size of the best setting's engine. */
  readonly family: readonly Result[];
}

/** The fastest setting from which its engine stays within the race's error; failing that, the one that ends nearest. */
export function search(peer: Peer, { trade, families, within }: Race): Search {
  const tried = families.map((family) => peer(trade, family, 0));
  const arrived = tried.flatMap((family) => {
    const best = staysWithin(family, within);
    return best ? [{ best, family }] : [];
  });
  const nearest = tried
    .map((family) => ({ best: family[family.length - 1], family }))
    .sort((a, b) => a.best.error - b.best.error);
  const byTime = (a: Search, b: Search) => a.best.ms - b.best.ms;
  const finalists = arrived.length > 0 ? arrived.sort(byTime).slice(0, FINALISTS) : nearest.slice(0, 1);
  return finalists.map(({ best, family }) => ({ best: peer(trade, [best.setting], 300)[0], family })).sort(byTime)[0];
}
