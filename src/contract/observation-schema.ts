// The dates on which a note or an accumulator pays.
import { z } from 'zod';
import { amount, level, time } from '../input/fields.ts';
import { LIMITS } from '../input/limits.ts';

/** The fields that generate dates. `what` is one of them, with its article. */
export const regularDates = (what: string) => ({
  every: z
    .enum(['business-day', 'week', 'month'])
    .describe('Generates the dates, with market.valuationDate. Weeks and months count back from until.'),
  from: time(
    `With every: the first day that can be ${what}. By default they start after today, or after startDate.`,
  ).optional(),
  until: time(`With every: the last day that can be ${what}. By default maturity.`).optional(),
});

const observationSchema = z
  .strictObject({
    time: time("When the spot is observed. A barrier's fixing on the same date comes first."),
    paymentDate: time(
      'When it pays. By default as a spot trade made then settles, and at maturity as the contract does.',
    ).optional(),
    coupon: amount('For a note: paid if the spot is at or over couponLevel, or always without one.').optional(),
    couponLevel: level('For a note: the lowest spot at which the coupon is paid.').optional(),
    callLevel: level('For a note: at or over this, after the coupon, it pays callAmount and ends.').optional(),
    callAmount: amount('For a note: what a call pays. By default the principal.').optional(),
    issuerCall: z
      .boolean()
      .optional()
      .describe('For a note: the issuer may pay callAmount and end it, and does so where that is cheaper.'),
    amount: z
      .number()
      .min(0)
      .max(LIMITS.largestAmount)
      .optional()
      .describe('For an accumulator: the units of the underlying that this date is for. By default 1.'),
  })
  .meta({ id: 'Observation', description: 'A date on which a note or an accumulator may pay.' });

export const observationsSchema = z
  .union([
    z.array(observationSchema).max(LIMITS.observations),
    z
      .strictObject(regularDates('an observation'))
      .meta({ id: 'RegularObservations', description: 'For an accumulator: regular dates, each for 1 unit.' }),
  ])
  .describe(
    "For a note or an accumulator: its dates, rising. Past ones are ignored without a startDate, and today's sees market.spot.",
  );

export type WrittenObservation = z.output<typeof observationSchema>;
