import { z } from 'zod';
import { date, isoDate, time } from '../../input/fields.ts';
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

const weight = (meaning: string) =>
  z.number().min(0).max(LIMITS.largestDayWeight).describe(`${meaning} A business day weighs 1.`);

export const dayWeightsSchema = z
  .strictObject({
    weekend: weight('The weight of a Saturday and of a Sunday, by default 1.').optional(),
    holiday: weight("The weight of each of the calendar's holidays, by default that of weekend.").optional(),
    days: z
      .array(
        z
          .strictObject({ date: isoDate.describe('The day.'), weight: weight('Its weight, in place of any other.') })
          .meta({ id: 'WeightedDay', description: 'A day with a weight of its own, such as that of an event.' }),
      )
      .max(LIMITS.weightedDays)
      .optional()
      .describe('In any order. Past ones are ignored.'),
  })
  .meta({
    id: 'DayWeights',
    description:
      'Between quoted expiries variance accrues in proportion to the weights. The time from one day to the next has ' +
      "the later day's weight. A single volatility keeps its total variance to maturity. Interest is not weighted. " +
      'Needs valuationDate.',
  });

export type DayWeights = z.output<typeof dayWeightsSchema>;

/** The fields of a market that turn dates into years. */
export const datingFields = {
  valuationDate: date
    .optional()
    .describe('Today, as YYYY-MM-DD or an ISO date-time with a zone. With it, any time may be a date.'),
  dayCount: dayCount.default('ACT/365F').describe('How dates become years. 30/360 is the bond basis.'),
  calendar: calendarSchema.optional(),
  spotDate: time('When a spot trade made today settles, and the premium is paid. By default today.').optional(),
  tenorsFrom: z
    .literal('spot-date')
    .optional()
    .describe(
      'The FX rule: a tenor in months or years counts from spotDate to a delivery date, and an expiry is as many ' +
        'business days before that as spotDate is after today. Days and weeks count from today, as by default all do.',
    ),
};

export type Dating = z.output<z.ZodObject<typeof datingFields>>;
export type DayCount = Dating['dayCount'];
