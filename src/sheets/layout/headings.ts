// What each heading of a file stands for: a column in some unit, text to pass through, or nothing that is known.
import { nearestName } from '../../input/nearest.ts';
import type { Unit } from '../cells/kinds.ts';
import type { TextKind } from '../cells/mentions.ts';
import { columnLetters } from '../files/sheet.ts';
import type { FileOptions } from '../options.ts';
import type { Profile } from '../profile.ts';
import { plain, quoted, unreadable } from '../text.ts';
import { type Column, column, COLUMNS } from '../columns.ts';
import { BARRIER_NAMES, DESCRIPTIVE, NAMES, RATE_OF_CURRENCY, SEARCHED, TELLING } from './heading-names.ts';
import { splitBookUnit, splitUnit, unitFor } from './units.ts';

export interface Heading {
  readonly text: string;
  readonly column?: Column;
  readonly unit?: Unit;
  /** Its cells go to the answer as text. If it has a column too, a cell that this cannot read is no fault. */
  readonly kept?: boolean;
  /** Its cells are searched for words that contradict the trade. */
  readonly searched?: TextKind;
}

const MAX_LENGTH = 100;
const MAX_KEPT = 200;

const BY_PLAIN_NAME = new Map(COLUMNS.map((each) => [plain(each.name), each]));
const KNOCK = /^(?:knock(?:ed)?(in|out)|k([io]))(.*)$|^(.+?)(?:knock(in|out)|k([io]))$/;

const matching = (names: typeof NAMES, name: string) => names.find(([, pattern]) => pattern.test(name))?.[0];

function barrierColumn(name: string): Column | undefined {
  const match = KNOCK.exec(name) as (string | undefined)[] | null;
  const [rest, way] = match ? [match[3] ?? match[4] ?? '', match[1] ?? match[2] ?? match[5] ?? match[6]] : [name];
  const isState = match && (/^(?:status|flag)$/.test(rest) || (rest === '' && name.startsWith('knocked')));
  const named = BY_PLAIN_NAME.get(rest);
  const isHitDate = match && /^(?:date|dt|on)$/.test(rest);
  const key = isState
    ? 'touched'
    : isHitDate
      ? 'hitDate'
      : named && named.part !== 'schedule'
        ? named.key
        : matching(BARRIER_NAMES, rest);
  const part = way === undefined ? 'barrier' : way.startsWith('i') ? 'knockIn' : 'knockOut';
  return COLUMNS.find((each) => each.part === part && each.key === (key === 'barrier' ? 'level' : key));
}

/** Alone, these do not name a barrier: a High or a Low Price may be the day's. */
const VAGUE = /^(?:high|low|hi|lo|up|down)?(?:price|px|rate|value|)[12]?$/;

function columnNamed(text: string): Column | undefined {
  const name = plain(text).replace(/\?$/, '');
  const alias = matching(NAMES, name);
  return BY_PLAIN_NAME.get(name) ?? (alias ? column(alias) : VAGUE.test(name) ? undefined : barrierColumn(name));
}

/** These say something about the trade that its other cells are checked against, and are wanted in the answer too. */
const ALSO_KEPT = /^(?:pair|tradeDate|cut|currency|\w+Currency)$/;

function withUnit(text: string, named: Column, unit: Unit): Heading | undefined {
  // With a unit, these headings can only stand over numbers.
  const meant = named.name === 'barrier' ? column('level') : named.name === 'payoff' ? column('amount') : named;
  const fitting = unitFor(meant, unit);
  return fitting && { text, column: meant, unit: fitting };
}

function interpret(text: string): Heading | undefined {
  const exact = columnNamed(text);
  if (exact) return { text, column: exact, kept: ALSO_KEPT.test(exact.name) };
  const telling = matching(TELLING, plain(text));
  const searched = matching(SEARCHED, plain(text)) as TextKind | undefined;
  if (telling) return { text, column: column(telling), kept: true, searched };
  if (DESCRIPTIVE.test(plain(text))) return { text, kept: true, searched };
  const split = splitBookUnit(text.replace(/^dte$/i, 'days').replace(/(?<=vol.*)(?:\bvol )?\b(?:pts|points)\b/i, '%'));
  if (!split) return undefined;
  const { name, unit } = split;
  if (unit.currency && RATE_OF_CURRENCY.test(plain(name))) {
    const fitting = unitFor(column('rate'), { ...unit, currency: undefined });
    return fitting && { text, column: column('rate'), unit: { ...fitting, currency: unit.currency } };
  }
  const named = name === '' && unit.tenor && text.length > 1 ? column('tenor') : columnNamed(name);
  if (named) return withUnit(text, named, unit);
  return DESCRIPTIVE.test(plain(name)) ? { text, kept: true } : undefined;
}

/** Where a table has both, the first is passed through, and counts only in a row that leaves the second empty. */
const YIELDS_TO = new Map(Object.entries({ tenor: 'maturity', notional: 'quantity' }));

const COLUMN_NAMES = COLUMNS.map(({ name }) => name);
const hintOf = (nearest: string | undefined): string => (nearest ? ` The nearest is ${nearest}.` : '');

function unknown(text: string): string {
  const name = text.slice(0, MAX_LENGTH);
  const nearest = nearestName(splitUnit(name)?.name ?? '', COLUMN_NAMES);
  const [guess, target] = [hintOf(nearest), nearest ?? 'COLUMN'];
  return `is an unknown column.${guess} To read it, use the option map=${name}:${target}, and to pass it through unread, keep=${name}.`;
}

/** A heading as the column that the caller names for it, or as a descriptive one that is searched, such as Comment. */
function mapped(text: string, name: string, source: string): Heading {
  const target = name.length > MAX_LENGTH ? undefined : interpret(name);
  if (target?.searched) return target;
  if (!target?.column)
    throw unreadable(`${source}: there is no column ${quoted(name)}.${hintOf(nearestName(name, COLUMN_NAMES))}`);
  const ownUnit = target.unit ? undefined : splitBookUnit(text)?.unit;
  const own = ownUnit && Object.keys(ownUnit).length > 0 ? withUnit(text, target.column, ownUnit) : undefined;
  // An underlying need not be a pair.
  return { ...(own ?? target), kept: target.column.name === 'pair' };
}

/** Reads the headings of one file, with the caller's `map` and `keep`, which come before its profile. */
export class HeadingReader {
  private readonly chosen = new Map<string, { option: string; heading: Omit<Heading, 'text'> }>();
  /** A profile serves many files, so no file need have all its headings. */
  private readonly saved = new Map<string, Omit<Heading, 'text'>>();
  private readonly used = new Set<string>();

  constructor({ map = [], keep = [] }: FileOptions, profile?: Profile) {
    for (const text of [keep].flat()) this.choose(text, `keep=${text}`, { kept: true });
    for (const pair of [map].flat()) {
      const [text, name] = [pair.slice(0, pair.lastIndexOf(':')), pair.slice(pair.lastIndexOf(':') + 1)];
      this.choose(text, `map=${pair}`, mapped(text, name, `map=${pair}`));
    }
    for (const [text, name] of Object.entries(profile?.headings ?? {}))
      this.saved.set(plain(text), mapped(text, name, `In the profile, ${quoted(text)}`));
    for (const text of profile?.keep ?? []) {
      if (this.saved.get(plain(text))?.column) throw unreadable(`The profile both reads and keeps ${quoted(text)}.`);
      this.saved.set(plain(text), { kept: true });
    }
  }

  /** Undefined for a heading that is empty or unknown. */
  read(text: string): Heading | undefined {
    if (text === '' || text.length > MAX_LENGTH) return undefined;
    const chosen = this.chosen.get(plain(text))?.heading ?? this.saved.get(plain(text));
    return chosen ? { ...chosen, text } : interpret(text);
  }

  /** The headings of a table, and what is wrong with them. An empty heading gives undefined. */
  readAll(texts: readonly string[]): { headings: (Heading | undefined)[]; faults: string[] } {
    const found = texts.map((text) => this.read(text));
    const isRead = (heading: Heading | undefined, name: string) => heading?.column?.name === name && !heading.kept;
    // Of several ids, the one that is called so wins, and otherwise the first.
    const id =
      found.find((each) => isRead(each, 'id') && plain(each?.text ?? '') === 'id') ??
      found.find((each) => isRead(each, 'id'));
    const faults: string[] = [];
    const seen = new Set<string>();
    const headings = found.map((heading, index) => {
      const text = texts[index];
      const fault = (detail: string) => faults.push(`column ${columnLetters(index)}: ${quoted(text)} ${detail}`);
      if (!heading && text !== '' && faults.length < MAX_KEPT) fault(unknown(text));
      if (!heading?.column || heading.kept) return heading;
      const { name, part } = heading.column;
      const yields = name === 'id' ? heading !== id : found.some((each) => isRead(each, YIELDS_TO.get(name) ?? ''));
      if (yields) return name === 'id' ? { text, kept: true } : { ...heading, kept: true };
      // Words add up, and two columns called Barrier may hold its type and its level.
      const key = name === 'rate' ? name + (heading.unit?.currency ?? '') : name;
      if (seen.has(key) && part !== 'product')
        fault(`repeats the column ${name}. Use the option map or keep for one of them.`);
      seen.add(key);
      return heading;
    });
    if (headings.filter((each) => each?.kept).length > MAX_KEPT)
      faults.push(`over ${MAX_KEPT} columns would pass through.`);
    if (faults.length === 0) for (const text of texts) this.used.add(plain(text));
    return { headings, faults };
  }

  /** The `map` and `keep` options that named no heading of the file. */
  unused(): string[] {
    return [...this.chosen].filter(([name]) => !this.used.has(name)).map(([, { option }]) => option);
  }

  private choose(text: string, option: string, heading: Omit<Heading, 'text'>): void {
    const earlier = this.chosen.get(plain(text))?.option ?? option;
    if (earlier !== option) throw unreadable(`The options ${earlier} and ${option} are for the same heading.`);
    this.chosen.set(plain(text), { option, heading });
  }
}
