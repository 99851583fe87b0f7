import { z } from 'zod';
import { LIMITS } from './limits.ts';

export const isoDate = z.iso.date({ error: 'Expected a calendar date written as YYYY-MM-DD.' });

export const time = (meaning: string) =>
  z
    .union([z.number(), isoDate], { error: 'Expected years from today as a number, or a date as YYYY-MM-DD.' })
    .describe(`${meaning} Years from today, or an ISO date with market.valuationDate.`);

export const level = (meaning: string) =>
  z
    .number()
    .min(LIMITS.smallestLevel, `Must be positive (at least ${LIMITS.smallestLevel}).`)
    .max(LIMITS.largestAmount)
    .describe(`${meaning} In the spot's units.`);

export const amount = (meaning: string) =>
  z.number().min(0).max(LIMITS.largestAmount).describe(`${meaning} In price units.`);

/** A yearly figure that people often type as a percentage by mistake. */
export function decimal(least: number, most: number) {
  const error = `Must be between ${least} and ${most}, as a decimal: 0.25 means 25%.`;
  return z.number().min(least, error).max(most, error);
}

export type Time = z.output<ReturnType<typeof time>>;
