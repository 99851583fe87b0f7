import { z } from 'zod';
import { NumberReader } from '../../../sheets/cells/numbers.ts';
import { fileOptionsSchema } from '../../../sheets/options.ts';

export const USAGE = `Usage: corridor calibrate FILE [--spot PRICE] [--date YYYY-MM-DD] [--rate RATE] [--yield RATE]
  [--dividend DATE:AMOUNT].. [--market FILE] [--name NAME] [--output FILE] [--sheet NAME] [--charset NAME]
FILE is CSV, an .xlsx workbook or the JSON of a calibration, or - for standard input. A rate is 0.05 or 5%.
--market is a JSON market, or a market file, that gives all the rest. The market file goes to standard output.
For an option chain: --exercise european|american [--expiry DATE] [--root ROOT] [--map HEADING:COLUMN]..
  [--decimal point|comma] [--date-order day-first|month-first]
For a table of FX quotes: --delta spot|forward --strangle market|smile [--premium-adjusted] [--atm delta-neutral|forward]`;

const numbers = new NumberReader('point', '');

const figure = (kind: 'plain' | 'fraction', example: string) =>
  z
    .string()
    .transform((text) => (text.includes(',') ? undefined : numbers.read(text, kind)))
    .pipe(z.number(`Write a number such as ${example}.`));

const rate = figure('fraction', '0.05 or 5%').optional();

const dividend = z
  .string()
  .regex(/^.+:\d*\.?\d+%?$/, 'Write it as DATE:AMOUNT, as in 2027-03-19:1.6 or 2027-03-19:0.4%.')
  .transform((text) => {
    const [time, size] = [text.slice(0, text.lastIndexOf(':')), text.slice(text.lastIndexOf(':') + 1)];
    return { time, [size.endsWith('%') ? 'proportion' : 'amount']: numbers.read(size, 'fraction') };
  });

export const optionsSchema = fileOptionsSchema.omit({ keep: true }).extend({
  spot: figure('plain', '4369.7').optional(),
  date: z.string().optional(),
  rate,
  yield: rate,
  dividend: z.array(dividend).optional(),
  market: z.string().optional(),
  name: z.string().min(1).optional(),
  output: z.string().optional(),
  charset: z.string().optional(),
  exercise: z.enum(['european', 'american']).optional(),
  expiry: z.string().optional(),
  root: z.string().optional(),
  delta: z.enum(['spot', 'forward']).optional(),
  strangle: z.enum(['market', 'smile']).optional(),
  premiumAdjusted: z.boolean().optional(),
  atm: z.enum(['delta-neutral', 'forward']).optional(),
});

export type CalibrateOptions = z.output<typeof optionsSchema>;

/** The options that only some kinds of file take. */
export const CHAIN_OPTIONS = ['exercise', 'expiry', 'root', 'map', 'decimal', 'dateOrder'] as const;
export const FX_OPTIONS = ['delta', 'strangle', 'premiumAdjusted', 'atm'] as const;
