import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { amount, date, decimal, isoDate, level, time } from '../input/fields.ts';
import { dayCount, rateSchema, volatilitySchema, yieldSchema } from './curves/schema.ts';

const dividendSchema = z
  .strictObject({
    time: time('When the spot drops.'),
    amount: amount('The drop.').optional(),
    proportion: z
      .number()
      .min(0)
      .lt(1, 'Must be under 1, as a decimal: 0.02 means 2%.')
      .optional()
      .describe('The drop as a share of the spot, as a decimal: 0.02 means 2%.'),
  })
  .meta({
    id: 'Dividend',
    description: 'The spot drops by exactly one of amount and proportion, not below zero. The barrier sees the drop.',
  });

const calendarSchema = z
  .strictObject({
    holidays: z.array(isoDate).max(LIMITS.holidays).describe('The closed days besides Saturdays and Sundays.'),
  })
  .meta({
    id: 'Calendar',
    description: 'Tenors and generated fixings roll to the next business day, or back if that changes the month.',
  });

const rateModelSchema = z
  .strictObject({
    type: z.literal('cir').describe('The Cox-Ingersoll-Ross model.'),
    meanReversion: z.number().min(0).max(50).describe('κ, per year.'),
    longRunRate: decimal(0, LIMITS.largestRate).describe('θ, per year, as a decimal.'),
    volatility: decimal(0, LIMITS.largestVolatility).describe('σr, the factor of √r dW, per year.'),
    correlation: z.number().min(-1).max(1).describe('Between the shocks to spot and rate, from -1 to 1.'),
  })
  .meta({ id: 'RateModel', description: "dr = κ(θ − r)dt + σr√r dW, starting from market.rate, today's short rate." });

export const marketSchema = z
  .strictObject({
    spot: level("Today's price of the underlying."),
    volatility: volatilitySchema,
    rate: rateSchema,
    dividendYield: yieldSchema.default(0),
    dividends: z
      .array(dividendSchema)
      .max(LIMITS.dividends)
      .optional()
      .describe('Discrete dividends. Those up to and including today, and those after maturity, are ignored.'),
    rateModel: rateModelSchema.optional(),
    valuationDate: date
      .optional()
      .describe('Today, as YYYY-MM-DD or an ISO date-time with a zone. With it, any time may be a date.'),
    dayCount: dayCount.default('ACT/365F').describe('How dates become years. 30/360 is the bond basis.'),
    calendar: calendarSchema.optional(),
    spotDate: time('When a spot trade made today settles, and the premium is paid. By default today.').optional(),
  })
  .meta({ id: 'Market', description: 'Black-Scholes dynamics, with a deterministic or a CIR short rate.' });

export type Market = z.output<typeof marketSchema>;
export type DayCount = Market['dayCount'];
export type RateCurve = Market['rate'];
export type ForwardCurve = Exclude<RateCurve, { type: string }>;
export type RateModel = z.output<typeof rateModelSchema>;
