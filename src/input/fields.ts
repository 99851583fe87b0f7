import { z } from 'zod';
import { LIMITS } from './limits.ts';

const DATE = 'a date as "2027-01-15", or a date-time with a zone as "2027-01-15T16:00:00-05:00"';

export const isoDate = z.iso.date({ error: 'Send a calendar date as YYYY-MM-DD, such as "2027-01-15".' });

const isoDateTime = z.iso.datetime({ offset: true });
const isoDateAndMinute = z.iso
  .datetime({ offset: true, precision: z.TimePrecision.Minute })
  .meta({ format: undefined });

export const date = z.union([isoDate, isoDateTime, isoDateAndMinute], { error: `Send ${DATE}.` });

const tenor = z.string().regex(/^(?:\d{1,5}[DWMY]|ON)$/);

export const time = (meaning: string) =>
  z
    .union([z.number(), isoDate, isoDateTime, isoDateAndMinute, tenor], {
      error: `Send years from today as a number such as 0.5, a tenor such as "ON", "90D", "2W", "6M" or "1Y", ${DATE}.`,
    })
    .describe(
      `${meaning} Years from today, a tenor such as "6M", or an ISO date or date-time with market.valuationDate.`,
    );

export const level = (meaning: string) =>
  z
    .number()
    .min(LIMITS.smallestLevel, `Must be positive (at least ${LIMITS.smallestLevel}).`)
    .max(LIMITS.largestAmount)
    .describe(`${meaning} In the spot's units.`);

export const currencyCode = z.string().regex(/^[A-Z]{3}$/, 'Send an ISO 4217 code in capitals, such as "USD".');

export const amount = (meaning: string) =>
  z.number().min(0).max(LIMITS.largestAmount).describe(`${meaning} In price units.`);

export const targetPrice = z
  .number()
  .min(-LIMITS.largestAmount)
  .max(LIMITS.largestAmount)
  .describe("The price to match, in price units. Only an accumulator's can be negative.");

/** A yearly figure that people often type as a percentage by mistake. */
export function decimal(min: number, max: number) {
  const error = `Must be between ${min} and ${max}, as a decimal: 0.25 means 25%.`;
  return z.number().min(min, error).max(max, error);
}

export type Time = z.output<ReturnType<typeof time>>;
