// The headings of a table of quotes.
import { splitUnit } from '../layout/units.ts';
import { type Cell, faultAt, headingOf, type Table, Unreadable } from './cells.ts';

export const DELTAS = [25, 10];

/** `25D RR`, `RR25` and the like. A bare risk reversal or butterfly is at 25 delta. */
const atDelta = (words: string, delta: number) =>
  new RegExp(
    `^(?:${delta}(?:d|δ|delta)?(?:${words})|(?:${words})${delta}(?:d|δ|delta)?${delta === 25 ? `|${words}` : ''})(?:mid|vol)?$`,
  );

const HEADINGS: Readonly<Record<string, RegExp>> = {
  expiry: /^(?:expir(?:y|ies|ation)|exp|maturity|tenor|term|time|t|date)(?:date)?$/,
  atm: /^(?:atmf?|atthemoney|dns)(?:vol|volatility)?(?:mid)?$/,
  ...Object.fromEntries(
    DELTAS.flatMap((delta) => [
      [`riskReversal${delta}`, atDelta('rr|riskrev|riskreversal', delta)],
      [`butterfly${delta}`, atDelta('bf|fly|bfly|butterfly|str|strangle', delta)],
    ]),
  ),
  strike: /^(?:strikes?|k|moneyness)$/,
  volatility: /^(?:(?:implied|black)?vol(?:atility)?|iv)(?:mid)?$/,
  ...{ a: /^a$/, b: /^b$/, rho: /^(?:rho|ρ)$/, m: /^m$/, sigma: /^(?:sigma|σ)$/ },
};

/** `25D Put`, `C10` and the like. A bare call or put is at 25 delta. */
const LEG = /^(?:([\d.]+)(?:d|δ|delta)?(c|call|p|put)|(c|call|p|put)(?:([\d.]+)(?:d|δ|delta)?)?)(?:mid|vol)?$/;

/** The delta in percent of the volatilities under a heading, negative for puts. */
export function legDelta(cell: Cell): number | undefined {
  const written = splitUnit(cell.text)?.name ?? cell.text;
  const match = LEG.exec(written.toLowerCase().replace(/[\s_]+/g, ''));
  const delta = match ? Number(match[1] || match[4] || 25) : NaN;
  if (!match || !(delta >= 1 && delta < 100)) return undefined;
  return (match[2] || match[3]).startsWith('p') ? -delta : delta;
}

export function keyOf(cell: Cell): string | undefined {
  const delta = legDelta(cell);
  if (delta !== undefined) return `leg${delta}`;
  // As a unit, a lone m would be months.
  const name = cell.text.toLowerCase() === 'm' ? 'm' : cell.text.toLowerCase() === 'k' ? 'k' : headingOf(cell).name;
  return Object.keys(HEADINGS).find((key) => HEADINGS[key].test(name));
}

/** The columns under known headings. Expiries stand in the first column unless another is headed so. */
export function columnsOf([header, ...rows]: Table, wanted: readonly string[]) {
  const keys = header.map(keyOf).map((key) => (key === 'expiry' || wanted.includes(key ?? '') ? key : undefined));
  keys[0] ??= keys.includes('expiry') ? undefined : 'expiry';
  const repeat = keys.findIndex((key, index) => key !== undefined && key !== 'expiry' && keys.indexOf(key) < index);
  if (repeat >= 0) throw faultAt(header[repeat], 'repeats an earlier column. Head a bid and an ask as such.');
  const skipped = header.filter((_, index) => keys[index] === undefined || keys.indexOf(keys[index]) < index);
  const has = (key: string) => keys.includes(key);
  const column = (key: string) => {
    if (!has(key)) throw new Unreadable(`There is no column for the ${key}.`);
    return { heading: header[keys.indexOf(key)], cells: rows.map((row) => row[keys.indexOf(key)]) };
  };
  return { has, column, skipped: skipped.map(({ text }) => text || '(no heading)') };
}
