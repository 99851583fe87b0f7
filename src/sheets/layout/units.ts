// A unit in a heading: Vol %, Rate (bp), Days to Expiry, Notional (USD m), Barrier (% of spot).
import { CURRENCIES, type Unit } from '../cells/kinds.ts';
import { SUFFIXES } from '../cells/numbers.ts';
import { tenorUnit } from '../cells/tenors.ts';
import type { Column } from '../columns.ts';

const POWERS = new Map([
  ...SUFFIXES.fraction,
  ...SUFFIXES.size,
  ...Object.entries({ pct: -2, percent: -2, percentage: -2, decimal: 0, abs: 0, absolute: 0 }),
  ...Object.entries({ '000': 3, '000s': 3, thousands: 3, million: 6, millions: 6 }),
]);
const BASES = { spot: 'spot', strike: 'strike', initial: 'initialLevel' } as const;
const PERCENT_OF = /(%|\bpct|\bpercent)\s*(?:of\s+)?(spot|strike|initial)(?:\s+(?:level|spot|price|fixing))?/i;
/** Words that say nothing more than the column does. */
const IDLE =
  /\bp\.?a\b\.?|\bper annum|\bannuali[sz]ed|\byyyy-?mm-?dd|\bin(?=\s*%|\s+(?:p[ce]|bp|y|mo|mi|d|th))|\p{Sc}/giu;

function unitOf(word: string): Unit | undefined {
  const power = POWERS.get(word.toLowerCase());
  const tenor = tenorUnit(word);
  if (CURRENCIES.has(word)) return { currency: word };
  // An m is millions or months, whichever the column can have.
  return power === undefined && !tenor ? undefined : { power, tenor };
}

/** A heading without its unit, and that unit. Undefined where it names two that conflict. */
export function splitUnit(heading: string): { name: string; unit: Unit } | undefined {
  const base = PERCENT_OF.exec(heading)?.[2].toLowerCase() as keyof typeof BASES | undefined;
  const words = heading
    .replace(PERCENT_OF, '%')
    .replace(IDLE, ' ')
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .match(/%|[^\s%_,/()[\]'’-]+/g);
  const unit: Record<string, unknown> = base ? { of: BASES[base] } : {};
  const name: string[] = [];
  for (const word of words ?? []) {
    const found = Object.entries(unitOf(word) ?? {}).filter(([, value]) => value !== undefined);
    if (found.length === 0) name.push(word);
    if (found.some(([key, value]) => (unit[key] ?? value) !== value)) return undefined;
    Object.assign(unit, Object.fromEntries(found));
  }
  return { name: name.join(' '), unit };
}

const PER_UNIT = /\b(?:per|a|each) (?:unit|share|option)\b/i;
const TOTAL = /\btotal\b/i;
const PIPS = /\b(?:in )?pips\b/i;
const SIGN = /(?:\b[A-Z]{1,2})?\p{Sc}/u;

/** The same with the units that only a book has: Notional (€), Rebate (pips), Total Payout. */
export function splitBookUnit(written: string): ReturnType<typeof splitUnit> {
  const heading = written.replaceAll('_', ' ');
  const split = splitUnit([PER_UNIT, TOTAL, PIPS, SIGN].reduce((text, words) => text.replace(words, ' '), heading));
  if (!split) return undefined;
  const currency = split.unit.currency ?? SIGN.exec(heading)?.[0];
  const per = PER_UNIT.test(heading) ? 'unit' : TOTAL.test(heading) ? 'trade' : undefined;
  const pips = PIPS.test(heading) || undefined;
  return {
    name: split.name,
    unit: { ...split.unit, ...(currency && { currency }), ...(per && { per }), ...(pips && { pips }) },
  };
}

/** The unit as it applies to a column, or undefined where it cannot. */
export function unitFor({ name, kind, items, fields = {} }: Column, unit: Unit): Unit | undefined {
  const { power, tenor, currency, of, pips, per } = unit;
  const holds = kind ?? items ?? Object.values(fields)[1];
  if (holds === 'time') return (currency ?? pips ?? per) === undefined && (tenor || !power) ? { tenor } : undefined;
  const [isFraction, isLarge] = [(power ?? 0) < 0, (power ?? 0) > 0];
  const fits =
    (!tenor || isLarge) &&
    (!isFraction || holds === 'fraction' || holds === 'level' || holds === 'payout') &&
    (!isLarge || holds === 'size' || holds === 'payout') &&
    (!per || holds === 'payout') &&
    (!pips || holds === 'payout' || name === 'forwardPoints') &&
    (!of || holds === 'level') &&
    (!currency || holds === 'money' || holds === 'level' || holds === 'size' || holds === 'payout');
  return fits ? { power, currency, of, pips, per } : undefined;
}
