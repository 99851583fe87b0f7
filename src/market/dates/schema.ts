import { z } from 'zod';
import { date, isoDate } from '../../input/fields.ts';
import { LIMITS } from '../../input/limits.ts';

export const dayCount = z.enum(['ACT/365F', 'ACT/360', '30/360']);

const calendarSchema = z
  .strictObject({
    holidays: z.array(isoDate).max(LIMITS.holidays).describe('The closed days besides Saturdays and Sundays.'),
  })
  .meta({
    id: 'Calendar',
    description: 'Tenors and generated fixings roll to the next business day, or back if that changes the month.',
  });

/** The fields of a market that turn dates into years. */
export const datingFields = {
  valuationDate: date
    .optional()
    .describe('Today, as YYYY-MM-DD or an ISO date-time with a zone. With it, any time may be a date.'),
  dayCount: dayCount.default('ACT/365F').describe('How dates become years. 30/360 is the bond basis.'),
  calendar: calendarSchema.optional(),
};

export type Dating = z.output<z.ZodObject<typeof datingFields>>;
export type DayCount = Dating['dayCount'];
