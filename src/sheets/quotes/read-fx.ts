// FX quotes: at each expiry the volatility at the money, alone, with risk reversals and butterflies, or with a smile by delta.
import { tidy } from '../cells/numbers.ts';
import { faultAt, isBlank, QuoteReader, type Table, Unreadable } from './cells.ts';
import { columnsOf, DELTAS, keyOf, legDelta } from './headings.ts';

const pairAt = (delta: number) => [`riskReversal${delta}`, `butterfly${delta}`];
const rounded = (value: number) => tidy(Number(value.toFixed(14)));

/** Calls and puts at the usual deltas are a smile's risk reversals and butterflies. */
function asSpreads(atm: number, legs: ReadonlyMap<number, number>): Record<string, number> | undefined {
  if (![...legs.keys()].every((delta) => DELTAS.includes(Math.abs(delta)) && legs.has(-delta))) return undefined;
  const spreads = DELTAS.filter((delta) => legs.has(delta)).flatMap((delta): [string, number][] => {
    const [call = NaN, put = NaN] = [legs.get(delta), legs.get(-delta)];
    const [riskReversal, butterfly] = pairAt(delta);
    return [
      [riskReversal, rounded(call - put)],
      [butterfly, rounded((call + put) / 2 - atm)],
    ];
  });
  return Object.fromEntries(spreads);
}

export function readFx(table: Table) {
  const [header, ...rows] = table;
  const spreadKeys = DELTAS.flatMap(pairAt);
  const holdsSpread = header.map((cell) => spreadKeys.includes(keyOf(cell) ?? ''));
  const byLeg = !holdsSpread.includes(true);
  // Legs beside spreads say the same again, unless a row has only them.
  const needsLegs = rows.some((row) => row.every((cell, at) => !holdsSpread[at] || isBlank(cell)));
  const deltas = needsLegs ? header.flatMap((cell) => legDelta(cell) ?? []) : [];
  const { has, column, skipped } = columnsOf(table, ['atm', ...spreadKeys, ...deltas.map((delta) => `leg${delta}`)]);
  if (byLeg && deltas.length === 0 && skipped.length > 0) {
    throw new Unreadable(
      'Beside ATM, FX quotes have 25D RR and 25D BF, or legs such as 25D Call and 25D Put, or nothing.',
    );
  }
  const [expiries, atms] = [column('expiry'), column('atm')];
  const reader = new QuoteReader(table, atms.cells, [atms.heading]);
  const slices = expiries.cells.map((cell, row) => {
    const valueOf = (key: string) => reader.volatility(column(key).cells[row], column(key).heading);
    const isGiven = (key: string) => has(key) && !isBlank(column(key).cells[row]);
    const slice = { expiry: reader.expiry(cell, expiries.heading), atm: valueOf('atm') };
    const spreads = DELTAS.filter((delta) => pairAt(delta).some(isGiven)).flatMap((delta) => {
      if (!pairAt(delta).every(has)) throw faultAt(cell, `has only one of the two quotes at ${delta} delta.`);
      return pairAt(delta).map((key): [string, number] => [key, valueOf(key)]);
    });
    const legs = new Map(
      deltas.filter((delta) => isGiven(`leg${delta}`)).map((delta) => [delta, valueOf(`leg${delta}`)]),
    );
    if (spreads.length > 0 || legs.size === 0) return { ...slice, ...Object.fromEntries(spreads) };
    const points = [...legs].map(([delta, value]) => ({ delta: tidy(delta / 100), value }));
    return { ...slice, ...((byLeg ? asSpreads(slice.atm, legs) : undefined) ?? { points }) };
  });
  const strangle = byLeg && deltas.length > 0 && { strangle: 'smile' as const };
  return { type: 'fx-quotes' as const, slices, skipped, inPoints: reader.inPoints, ...strangle };
}
