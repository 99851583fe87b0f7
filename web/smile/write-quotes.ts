// A surface's slices as a table that reads back as the same slices, and that a spreadsheet takes.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { SVI_KEYS } from '../../src/sheets/quotes/read-quotes.ts';
import { isObject, type JsonObject } from '../draft.ts';
import { NUMBER, PERCENT } from '../form/kinds.ts';

export const FX_HEADINGS = {
  atm: 'ATM %',
  riskReversal25: '25D RR',
  butterfly25: '25D BF',
  riskReversal10: '10D RR',
  butterfly10: '10D BF',
};

export const legHeading = (delta: number): string => `${tidy(100 * Math.abs(delta))}D ${delta < 0 ? 'Put' : 'Call'}`;

const plain = (value: unknown): string => (value === undefined ? '' : NUMBER.show(value));
const points = (value: unknown): string => (value === undefined ? '' : PERCENT.show(value));
const listAt = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function fxRows(slices: readonly JsonObject[]): string[][] {
  const columns = Object.entries(FX_HEADINGS).filter(
    ([key], index) => index < 3 || slices.some((slice) => key in slice),
  );
  const legsOf = (slice: JsonObject) => listAt(slice.points).filter(isObject);
  const deltas = [...new Set(slices.flatMap(legsOf).map(({ delta }) => Number(delta)))];
  return [
    ['Expiry', ...columns.map(([, heading]) => heading), ...deltas.map(legHeading)],
    ...slices.map((slice) => [
      plain(slice.expiry),
      ...columns.map(([key]) => points(slice[key])),
      ...deltas.map((delta) => points(legsOf(slice).find((leg) => leg.delta === delta)?.value)),
    ]),
  ];
}

/** A matrix where all expiries have the same strikes, and otherwise a line for each quote. */
function gridRows(slices: readonly JsonObject[]): string[][] {
  if (new Set(slices.map(({ strikes }) => JSON.stringify(strikes))).size === 1) {
    const rows = slices.map(({ expiry, values }) => [
      plain(expiry),
      ...listAt(values).map((value) => `${points(value)}%`),
    ]);
    return [['T \\ Strike', ...listAt(slices[0].strikes).map(plain)], ...rows];
  }
  const rows = slices.flatMap(({ expiry, strikes, values }) =>
    listAt(strikes).map((strike, index) => [plain(expiry), plain(strike), points(listAt(values)[index])]),
  );
  return [['Expiry', 'Strike', 'Vol %'], ...rows];
}

const sviRows = (slices: readonly JsonObject[]): string[][] => [
  ['Expiry', ...SVI_KEYS],
  ...slices.map((slice) => ['expiry', ...SVI_KEYS].map((key) => plain(slice[key]))),
];

/** Empty for a volatility that is no surface. */
export function writeQuotes({ type, slices }: JsonObject): string {
  const rowsOf = type === 'fx-quotes' ? fxRows : type === 'grid' ? gridRows : type === 'svi' ? sviRows : undefined;
  const rows = rowsOf?.(listAt(slices).filter(isObject)) ?? [];
  return rows.map((row) => row.join('\t')).join('\n');
}
