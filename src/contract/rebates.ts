// Which rebate goes with which level of a barrier.
import type { TimeReader } from '../market/dates/reader.ts';
import type { Barrier } from './schema.ts';
import type { Rebate } from './states.ts';

export const SIDES = ['lower', 'upper'] as const;

export interface Rebates {
  /** The largest that is stated, which for a knock-in is its only one. */
  readonly largest: Rebate;
  /** For each period, that of a hit on each side. */
  readonly byPeriod: readonly Readonly<Record<(typeof SIDES)[number], Rebate>>[];
}

type WrittenRebate = readonly { readonly lower?: number; readonly upper?: number; readonly rebate?: number }[];

const ONLY_OUT = 'A knock-in has one rebate, rebate.amount, which it pays at expiry if it never knocked in.';

function checkRebates(reader: TimeReader, { knock, rebate }: Barrier, periods: WrittenRebate, at: string): void {
  periods.forEach((period, index) => {
    const pointer = `${at}/periods/${index}/rebate`;
    if (period.rebate !== undefined && knock === 'in') reader.reject(pointer, ONLY_OUT);
    else if (period.rebate && !(period.lower ?? period.upper))
      reader.reject(pointer, 'This period has no level to hit.');
  });
  if (!rebate) return;
  if (knock === 'in' && rebate.paid === 'at-hit') {
    reader.reject(`${at}/rebate/paid`, 'A knock-in pays its rebate at expiry, if it never knocked in.');
  }
  for (const side of SIDES) {
    if (rebate[side] === undefined) continue;
    const pointer = `${at}/rebate/${side}`;
    if (knock === 'in') reader.reject(pointer, ONLY_OUT);
    else if (rebate.amount !== undefined) reader.reject(pointer, 'Give amount, or lower and upper, not both.');
    else if (rebate[side] > 0 && !periods.some((period) => period[side]))
      reader.reject(pointer, `There is no ${side} level to hit.`);
  }
  const stated = rebate.amount ?? rebate.lower ?? rebate.upper;
  if (stated === undefined && periods.every((each) => each.rebate === undefined)) {
    reader.reject(`${at}/rebate/amount`, 'This is required. Send a number, or lower and upper for a knock-out.');
  }
}

export function readRebates(reader: TimeReader, barrier: Barrier, at: string, inUnderlying: boolean): Rebates {
  const periods: WrittenRebate =
    'periods' in barrier ? barrier.periods : [{ lower: barrier.lower, upper: barrier.upper }];
  checkRebates(reader, barrier, periods, at);
  const { amount = 0, lower = amount, upper = amount } = barrier.rebate ?? {};
  const paid = barrier.rebate?.paid ?? (barrier.knock === 'in' ? 'at-expiry' : 'at-hit');
  const rebateOf = (size: number): Rebate =>
    inUnderlying ? { amount: 0, shares: size, paid } : { amount: size, paid };
  // Sides that pay the same share one object, by which the methods tell that the side does not matter.
  const sides = (below: number, above: number) => {
    const first = rebateOf(below);
    return { lower: first, upper: above === below ? first : rebateOf(above) };
  };
  const usual = sides(lower, upper);
  return {
    largest: rebateOf(periods.reduce((max, { rebate = 0 }) => Math.max(max, rebate), Math.max(lower, upper))),
    byPeriod: periods.map(({ rebate }) => (rebate === undefined ? usual : sides(rebate, rebate))),
  };
}
