// Finds the name that someone most likely meant.
import { distance } from 'fastest-levenshtein';

/** A longer text is no slip of the pen, and would take long to compare. */
const LONGEST_NAME = 60;

export const bare = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

const letters = (name: string): string => name.split('').sort().join('');

/** A few slips rank first, then a name that holds the other, as `volatility` holds `vol`. */
function remoteness(given: string, known: string): number {
  const [shorter, longer] = given.length < known.length ? [given, known] : [known, given];
  const slips = distance(given, known);
  // Two letters that changed places are two edits, but one slip.
  const swapped = slips === 2 && letters(given) === letters(known);
  if (swapped || slips <= Math.min(longer.length / 4, 3)) return slips;
  if (shorter.length < 3 || !longer.includes(shorter)) return Infinity;
  return (longer.startsWith(shorter) ? 5 : 6) - shorter.length / longer.length;
}

/** The known name that is nearest, whatever the case and punctuation; undefined if none is near. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const given = bare(name);
  let nearest: string | undefined;
  let min = Infinity;
  for (const candidate of known) {
    const remote = remoteness(given, bare(candidate));
    if (remote < min) [nearest, min] = [candidate, remote];
  }
  return nearest;
}
