// Sorts a row's barrier cells into none, one or two barriers. The plain columns serve whichever there is.
import { Percentage } from '../cells/kinds.ts';
import type { BarrierCells, BarrierSource } from './barrier.ts';
import { COLUMNS } from '../columns.ts';
import type { RowTerms } from './row-terms.ts';

const PARTS = { in: 'knockIn', out: 'knockOut' } as const;
const WAYS = ['in', 'out'] as const;
const LEVELS = ['level', 'secondLevel', 'lower', 'upper', 'periods'];
const REBATES = ['rebate', 'lowerRebate', 'upperRebate', 'rebatePaid'];
/** These are filled down whole books, and promise no barrier. */
const MANNERS = ['rebatePaid', 'monitoring', 'strict'];

const NAMES = new Map(COLUMNS.map(({ part, key, name }) => [`${part} ${key}`, name]));
const nameIn = (part: string, key: string): string => NAMES.get(`${part} ${key}`) ?? key;

function only(cells: BarrierCells, wanted: (key: string, value: unknown) => boolean): BarrierCells {
  const kept: Record<string, unknown> = {};
  for (const key in cells) if (wanted(key, cells[key])) kept[key] = cells[key];
  return kept;
}

const hasLevels = (cells: BarrierCells): boolean => LEVELS.some((key) => key in cells);

/**
 * A column that is filled down a whole book holds 0 or false in the rows that it does not apply to. A level of 0 is
 * taken so only where the row's words say what it should have.
 */
function filledIn(terms: RowTerms, part: 'barrier' | 'knockIn' | 'knockOut'): BarrierCells {
  const { barrier, payoff } = terms.product;
  const isNamed = barrier !== undefined || (payoff !== undefined && terms.headings.has('product'));
  return only(terms.values(part), (key, value) => {
    const isZero = value === 0 || (value instanceof Percentage && value.fraction === 0);
    if (key === 'windowEnd' || key === 'monitoringFrom' || key === 'monitoringUntil') return true;
    return !(isZero && (isNamed || !LEVELS.includes(key))) && value !== false && value !== 'false';
  });
}

/** Accounts for the cells of a barrier that has no level. */
function refuseIdle(terms: RowTerms, part: string, cells: BarrierCells): void {
  for (const [key, value] of Object.entries(cells)) {
    if (!MANNERS.includes(key)) terms.reject(nameIn(part, key), 'There is no barrier level for this to apply to.');
    else if (value !== 'continuous') terms.unused(nameIn(part, key), 'there is no barrier level for it');
  }
}

/** Of the plain cells of a row with two barriers, rebates are the knock-out's, and a state is that of the one it names. */
function sharedWith(way: 'in' | 'out', cells: BarrierCells): BarrierCells {
  return only(cells, (key, value) =>
    key === 'touched' ? value === `knocked-${way}` : way === 'out' || !REBATES.includes(key),
  );
}

function checkWords(terms: RowTerms, sources: readonly BarrierSource[]): void {
  const { barrier, knock, side, reverse, payoff } = terms.product;
  const reject = (detail: string) => {
    const column = ['barrier', 'product', 'knock', 'payoff'].find((name) => terms.headings.has(name)) ?? 'barrier';
    terms.reject(column, detail);
  };
  const found = sources.length === 2 ? 'both' : sources.at(0)?.knock;
  if (sources.length === 0) {
    if (barrier) reject('There is no lower, upper or periods, nor any other level, for this type of barrier.');
  } else if (barrier === false) reject('This says that there is no barrier, but the row has a level.');
  else if (knock === 'both' && found !== 'both')
    reject('A KIKO needs a level in both knockIn (KI Barrier) and knockOut (KO Barrier).');
  else if (knock && knock !== found)
    reject(`This says knock-${knock}, but the row has a knock-${knock === 'in' ? 'out' : 'in'} level.`);
  else if (found === 'both' && (side ?? reverse) !== undefined)
    reject('With two barriers, say the sides by column, as in knockInLower and knockOutUpper.');
  else if (!barrier && payoff === 'vanilla' && terms.headings.has('product') && !terms.headings.has('payoff')) {
    // Under a heading such as Option Type, vanilla may be said of the payoff alone.
    if (/type|kind/i.test(terms.headingOf('product')))
      terms.warn(
        'vanilla-with-barrier',
        'product',
        'This says vanilla, but the row has a barrier level, and is priced with it.',
      );
    else
      terms.reject(
        'product',
        'This says vanilla, but the row has a barrier level. Name the barrier, or empty its level.',
      );
  }
}

/** The knock-in comes first. */
export function barrierSources(terms: RowTerms): BarrierSource[] {
  const shared = filledIn(terms, 'barrier');
  const own = { in: filledIn(terms, 'knockIn'), out: filledIn(terms, 'knockOut') };
  const { knock } = terms.product;
  const stated = knock === 'both' ? undefined : knock;
  const levelled = WAYS.filter((way) => hasLevels(own[way]));
  const ways = levelled.length === 0 && hasLevels(shared) ? [stated ?? 'out'] : levelled;
  for (const way of WAYS) if (!ways.includes(way)) refuseIdle(terms, PARTS[way], own[way]);
  if (ways.length === 0) refuseIdle(terms, 'barrier', shared);
  if (ways.length === 2 && shared.touched === 'true')
    terms.reject('touched', 'There are two barriers. Say knocked-in or knocked-out.');
  const sources = ways.map((way): BarrierSource => {
    const common = ways.length === 2 ? sharedWith(way, shared) : shared;
    const twice = Object.keys(common).find((key) =>
      LEVELS.includes(key)
        ? levelled.length > 0
        : ways.length === 1 && key in own[way] && own[way][key] !== common[key] && common[key] !== `knocked-${way}`,
    );
    if (twice) terms.reject(twice, `The row gives this in its knock-${way} columns too. Give it in one way.`);
    const nameOf = (key: string) => (key in own[way] ? nameIn(PARTS[way], key) : key);
    return { cells: { ...common, ...own[way] }, knock: levelled.length > 0 ? way : stated, nameOf };
  });
  checkWords(terms, sources);
  return sources;
}
