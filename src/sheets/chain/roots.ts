// An underlying's options may trade under several roots, as SPX and SPXW do, or ACME1 after a merger.
import { listed, quoted, unreadable } from '../text.ts';
import type { FileOption } from './options.ts';

/** The roots of one underlying share at least so many first letters, or one begins with the other. */
const SHARED_LETTERS = 3;

/**
 * Keeps one root on each date, since two on one date expire hours apart: the one with the most prices. A root that is
 * another with a digit delivers something else. Gives the shortest root as a name, and notes on what was left out.
 */
export function oneRoot(options: readonly FileOption[], wanted: string | undefined) {
  const roots = [...new Set(options.flatMap(({ root }) => root ?? []))].sort((one, other) => one.length - other.length);
  const names = listed(roots.map((root) => quoted(root)));
  if (wanted !== undefined) {
    const kept = options.filter(({ root }) => root === wanted.toUpperCase());
    if (kept.length > 0) return { kept, name: wanted.toUpperCase(), notes: [] };
    throw unreadable(`No option has the root ${quoted(wanted)}.${names && ` The roots are ${names}.`}`);
  }
  if (roots.some((root) => !root.startsWith(roots[0].slice(0, SHARED_LETTERS)))) {
    throw unreadable(`The options are on several underlyings: ${names}. Choose one with the option root.`);
  }
  const isAdjusted = (root = '') => /\d$/.test(root) && roots.includes(root.slice(0, -1));
  const dayOf = ({ quote }: FileOption) => String(quote.expiry).slice(0, 10);
  const counts = new Map<string, Map<string | undefined, number>>();
  for (const option of options.filter(({ root }) => !isAdjusted(root))) {
    const [ofDay, { root, quote }] = [counts.get(dayOf(option)) ?? new Map<string | undefined, number>(), option];
    counts.set(dayOf(option), ofDay.set(root, (ofDay.get(root) ?? 0) + Math.sign(quote.bid ?? quote.price ?? 0)));
  }
  const fullest = new Map(
    [...counts].map(([day, ofDay]) => [day, [...ofDay].sort(([, one], [, other]) => other - one)[0][0]]),
  );
  const isKept = (option: FileOption) => !isAdjusted(option.root) && option.root === fullest.get(dayOf(option));
  const left = options.filter((option) => !isKept(option));
  const notes = [...new Set(left.map(({ root }) => root))].map((root) => {
    const own = left.filter((option) => option.root === root);
    const reason = isAdjusted(root)
      ? 'it is an adjusted contract'
      : `another root has more prices on ${listed([...new Set(own.map(dayOf))])}`;
    return `${own.length} options of ${root ?? 'no root'} are left out, since ${reason}.`;
  });
  return { kept: options.filter(isKept), name: roots.at(0), notes };
}
