import { z } from 'zod';
import { decimal, level, time } from '../../input/fields.ts';
import { LIMITS } from '../../input/limits.ts';
import { dayCount } from '../dates/schema.ts';

const VOLATILITY_UNIT = 'Per √year, as a decimal: 0.25 means 25%.';
const RATE_UNIT = 'Per year, continuously compounded, as a decimal: 0.05 means 5%.';

const volatility = decimal(LIMITS.smallestVolatility, LIMITS.largestVolatility);
const rate = decimal(-LIMITS.largestRate, LIMITS.largestRate);
const pointsOf = <Shape extends z.ZodRawShape>(id: string, description: string, shape: Shape) =>
  z.array(z.strictObject(shape).meta({ id, description })).min(1).max(LIMITS.curvePoints);

const segmentsOf = (id: string, value: z.ZodNumber) =>
  pointsOf(id, 'One stretch of a piecewise-constant forward curve.', { until: time('The end of the stretch.'), value });

const volatilitySegments = segmentsOf('VolatilityPoint', volatility.describe(VOLATILITY_UNIT));
const rateSegments = segmentsOf('RatePoint', rate.describe(RATE_UNIT));

const curveType = <Type extends string>(type: Type) => z.literal(type).describe('The kind of quotes.');

const RISING = 'In rising order of time. Past ones are ignored.';

export const impliedSchema = z
  .strictObject({
    type: curveType('implied'),
    points: pointsOf('ImpliedPoint', 'The implied volatility to one expiry.', {
      expiry: time('The expiry.'),
      value: volatility.describe(VOLATILITY_UNIT),
    }).describe(RISING),
  })
  .meta({
    id: 'ImpliedCurve',
    description:
      'Total variance is linear between expiries and must not fall. The volatility is flat before the first and ' +
      'after the last. Vega shifts the quotes.',
  });

const zeroSchema = z
  .strictObject({
    type: curveType('zero'),
    compounding: z.enum(['continuous', 'annual', 'simple']).default('continuous').describe('How the rates compound.'),
    dayCount: dayCount.optional().describe("How the rates accrue. By default the market's."),
    points: pointsOf('ZeroPoint', 'The rate from today to one time.', {
      time: time('The end of the loan.'),
      value: rate.describe('Per year, as a decimal: 0.05 means 5%.'),
    }).describe(RISING),
  })
  .meta({
    id: 'ZeroCurve',
    description: 'Zero rates. Discount factors are log-linear between points, and the last forward rate runs on.',
  });

const discountSchema = z
  .strictObject({
    type: curveType('discount'),
    points: pointsOf('DiscountPoint', 'The discount factor to one time.', {
      time: time('When 1 is paid.'),
      value: z.number().positive().describe('What it is worth today, as 0.98.'),
    }).describe(RISING),
  })
  .meta({
    id: 'DiscountCurve',
    description: 'Discount factors, log-linear between points. The last forward rate runs on.',
  });

const forwardsSchema = z
  .strictObject({
    type: curveType('forwards'),
    points: pointsOf('ForwardPoint', 'The forward price for one delivery.', {
      time: time('The delivery.'),
      value: level('The outright price.'),
    }).describe(RISING),
  })
  .meta({
    id: 'ForwardsCurve',
    description:
      'Outright forward prices. The yield is what gives them beside the rate and any dividends. ' +
      'Rho holds the forwards, and delta holds the yield.',
  });

const rateQuotes = z
  .discriminatedUnion('type', [zeroSchema, discountSchema])
  .meta({ id: 'RateQuotes', description: 'Rates as they are quoted.' });

const yieldQuotes = z
  .discriminatedUnion('type', [zeroSchema, discountSchema, forwardsSchema])
  .meta({ id: 'YieldQuotes', description: 'Yields as they are quoted.' });

const CURVE = 'A number, a forward curve in rising order whose last value runs on, or a curve of quotes.';

export const volatilitySchema = <Quotes extends z.ZodType>(quotes: Quotes) =>
  z.union([volatility, volatilitySegments, quotes]).describe(`The spot's volatility. ${VOLATILITY_UNIT} ${CURVE}`);

export const rateSchema = z
  .union([rate, rateSegments, rateQuotes])
  .describe(`The risk-free rate; with rateModel, today's short rate, a number ≥ 0. ${RATE_UNIT} ${CURVE}`);

export const yieldSchema = z
  .union([rate, rateSegments, yieldQuotes])
  .describe(`The dividend yield, or the foreign rate for FX. ${RATE_UNIT} ${CURVE}`);

export type RateCurve = z.output<typeof rateSchema>;
export type ForwardCurve = Exclude<RateCurve, { type: string }>;
export type ImpliedCurve = z.output<typeof impliedSchema>;
