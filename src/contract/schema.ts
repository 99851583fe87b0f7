import { z } from 'zod';
import { LIMITS } from '../input/limits.ts';
import { amount, decimal, isoDate, level, time } from '../input/fields.ts';
import { observationsSchema, regularDates } from './observation-schema.ts';

const struck = {
  option: z.enum(['call', 'put']).describe('A call is in the money when spot ≥ strike, a put when spot < strike.'),
  strike: amount('The strike.'),
};

const payoffType = <Type extends string>(type: Type) => z.literal(type).describe('The kind of payoff.');

const payoffSchema = z
  .discriminatedUnion('type', [
    z
      .strictObject({ type: payoffType('vanilla'), ...struck })
      .meta({ id: 'VanillaPayoff', description: 'Pays the distance between spot and strike, when in the money.' }),
    z
      .strictObject({ type: payoffType('digital'), ...struck, cash: amount('What is paid.').default(1) })
      .meta({ id: 'DigitalPayoff', description: 'Pays a fixed amount when in the money.' }),
    z
      .strictObject({ type: payoffType('asset-or-nothing'), ...struck })
      .meta({ id: 'AssetOrNothingPayoff', description: 'Pays the spot when in the money.' }),
    z.strictObject({ type: payoffType('cash'), amount: amount('What is paid.') }).meta({
      id: 'CashPayoff',
      description:
        'Pays a fixed amount. A knock-out makes it a no-touch and a knock-in a one-touch paid at expiry; ' +
        'amount 0 with a rebate is a one-touch paid at the hit.',
    }),
    z
      .strictObject({
        type: payoffType('note'),
        principal: amount('What is repaid at maturity, unless there is a loss.'),
        strike: level('Under this at maturity, the note repays principal × spot / strike.'),
      })
      .meta({
        id: 'NotePayoff',
        description:
          'An autocallable note or a reverse convertible, with coupons and calls in observations. A barrier is a ' +
          'knock-in, without whose hit there is no loss. Its rebate is paid at maturity if the note was neither hit nor called.',
      }),
    z
      .strictObject({
        type: payoffType('accumulator'),
        option: z.enum(['call', 'put']).describe('A call pays spot − strike, and a put strike − spot.'),
        strike: struck.strike,
        leverage: z
          .number()
          .min(0)
          .max(LIMITS.largestLeverage)
          .default(1)
          .describe('Multiplies each payment that is negative.'),
      })
      .meta({
        id: 'AccumulatorPayoff',
        description:
          'Pays at each observation its amount times the gain or loss against the strike. A barrier is a knock-out, ' +
          'which ends it. Its price may be negative.',
      }),
  ])
  .meta({ id: 'Payoff', description: 'What the holder gets.' });

const rebateSchema = z
  .strictObject({
    amount: amount('The rebate.').optional(),
    lower: amount(
      'For a knock-out, in place of amount: the rebate of a hit on the lower level, 0 if left out.',
    ).optional(),
    upper: amount('The same for the upper level.').optional(),
    paid: z
      .enum(['at-hit', 'at-expiry'])
      .optional()
      .describe('When it is paid. A knock-out pays at-hit by default; a knock-in can only pay at-expiry.'),
  })
  .meta({ id: 'Rebate', description: 'Paid when a knock-out is hit, or when a knock-in never is.' });

const monitoringSchema = z
  .strictObject({
    times: z
      .array(time('A fixing.'))
      .min(1)
      .max(LIMITS.fixings)
      .optional()
      .describe('The fixings, rising. One that ends a period is checked against that period; past ones are ignored.'),
    count: z
      .int()
      .min(1)
      .max(LIMITS.fixings)
      .optional()
      .describe('n fixings at even steps from today, or from startDate, with the last at maturity.'),
    ...z.object(regularDates('a fixing')).partial().shape,
  })
  .meta({ id: 'Monitoring', description: 'Discrete monitoring: exactly one of times, count and every.' });

const lower = level('The barrier below the spot.');
const upper = level('The barrier above the spot.');

const periodSchema = z
  .strictObject({
    until: time('The end of the period.'),
    lower: lower.optional(),
    upper: upper.optional(),
    rebate: amount(
      "For a knock-out: the rebate of a hit in this period, even one that its new level causes, in place of the barrier's. " +
        'rebate.paid says when.',
    ).optional(),
  })
  .meta({ id: 'BarrierPeriod', description: 'A stretch of time with two, one or no barrier levels.' });

const periods = (lastEnd: string) =>
  z
    .array(periodSchema)
    .min(1)
    .max(LIMITS.periods)
    .describe(`The periods in rising order, the last ending ${lastEnd}. Past ones are ignored.`);

const growth = (side: string) =>
  decimal(-LIMITS.largestGrowth, LIMITS.largestGrowth)
    .default(0)
    .describe(`Per year: the level at time t is ${side}·exp(${side}Growth·t).`);

const barrierOf = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({
    type: z.literal(type).describe('The kind of barrier.'),
    ...shape,
    knock: z.enum(['out', 'in']).default('out').describe('Whether a hit ends the option or starts it.'),
    rebate: rebateSchema.optional(),
    monitoring: monitoringSchema.optional(),
    touched: z
      .boolean()
      .optional()
      .meta({ default: false })
      .describe(
        'True for a live trade whose barrier was hit, while watched, before today. A rebate paid at the hit is then gone. ' +
          'One paid at expiry is still owed: if it differs by side or period, send the one owed as rebate.amount.',
      ),
    watched: z
      .enum(['always', 'before-knock-in', 'after-knock-in'])
      .optional()
      .describe('For the knock-out of barriers only: when it is watched. By default always.'),
    strict: z.boolean().optional().describe('True if a spot exactly on a level is no hit.'),
  });

const barrierSchema = z
  .discriminatedUnion('type', [
    barrierOf('single', { lower: lower.optional(), upper: upper.optional() }).meta({
      id: 'SingleBarrier',
      description: 'One constant level: exactly one of lower and upper.',
    }),
    barrierOf('double', { lower, upper }).meta({ id: 'DoubleBarrier', description: 'Two constant levels.' }),
    barrierOf('step', { periods: periods('at maturity') }).meta({
      id: 'StepBarrier',
      description: 'Levels that change from period to period. Periods without levels give window barriers.',
    }),
    barrierOf('early-ending', { periods: periods('before maturity') }).meta({
      id: 'EarlyEndingBarrier',
      description: 'A step barrier that is no longer monitored after its last period.',
    }),
    barrierOf('curved', {
      lower: lower.optional(),
      upper: upper.optional(),
      lowerGrowth: growth('lower'),
      upperGrowth: growth('upper'),
    }).meta({
      id: 'CurvedBarrier',
      description:
        "One or two levels that move exponentially from today's, or from those on startDate, each at its own rate. They must not meet by maturity.",
    }),
  ])
  .meta({
    id: 'Barrier',
    description: 'Touching a level counts as a hit, unless strict. Monitoring is continuous unless given.',
  });

export const contractSchema = z
  .strictObject({
    payoff: payoffSchema,
    startDate: isoDate
      .optional()
      .describe(
        "The trade's first day. Its tenors, monitoring.count, generated dates and a curved barrier's levels count from " +
          'it, while a number stays years from today. It is replayed on market.history, and may be past its maturity.',
      ),
    maturity: time(
      `The expiry, from today or startDate to ${LIMITS.years} years. Unless it is now, at least ${LIMITS.minYears}.`,
    ),
    exercise: z
      .enum(['european', 'american', 'bermudan'])
      .default('european')
      .describe('At maturity only, at any time, or at exerciseTimes and maturity.'),
    exerciseTimes: z
      .array(time('An exercise date.'))
      .max(LIMITS.exerciseTimes)
      .optional()
      .describe('For bermudan exercise only, rising. Maturity is always one; past ones are ignored.'),
    exerciseFrom: time(
      'For american exercise only: the first time at which it is allowed. By default today.',
    ).optional(),
    barrier: barrierSchema.optional(),
    barriers: z
      .array(barrierSchema)
      .length(2, 'Send two barriers, one knock-in and one knock-out. A single one goes in barrier.')
      .optional()
      .describe(
        "In place of barrier: one knock-in and one knock-out (KIKO). Knocking out is final, wins a tie and pays the knock-out's " +
          "rebate, knocked in or not. The knock-in's is paid at expiry if neither happened. Nothing can be exercised before the knock-in.",
      ),
    observations: observationsSchema.optional(),
    memory: z
      .boolean()
      .optional()
      .describe('For a note: true if a coupon that is paid brings those missed since the last one paid.'),
    unpaidCoupons: amount('With memory: the sum of the coupons missed before today, and not paid since.').optional(),
    paysIn: z
      .enum(['underlying'])
      .optional()
      .describe(
        'Makes the amount of a cash or digital payoff, and every rebate, a number of units of the underlying: in FX, ' +
          "the first currency. The price is still in the spot's currency.",
      ),
    deliveryDate: time(
      'When a spot trade made at expiry settles. By default maturity plus the lag of market.spotDate.',
    ).optional(),
    paymentDate: time('For european exercise only: when whatever is due at expiry is paid.').optional(),
  })
  .meta({ id: 'Contract', description: 'A payoff, an exercise style and an optional barrier, in any combination.' });

export type Contract = z.output<typeof contractSchema>;
export type Payoff = z.output<typeof payoffSchema>;
export type Barrier = z.output<typeof barrierSchema>;
