import { z } from 'zod';
import { listedQuoteSchema } from './calibration.ts';

const fileChainSchema = z
  .object({
    quotes: z.array(listedQuoteSchema).describe("For a calibration's chain."),
    places: z.array(z.string()).describe('The row of each quote.'),
    name: z.string().optional().describe("The options' root, if the file tells."),
    spot: z.number().optional().describe("The underlying's price, if the file tells."),
    valuationDate: z.string().optional().describe('When the quotes were taken, if the file tells.'),
    exercise: z.string().optional().describe('european or american, if the file tells.'),
    notes: z.array(z.string()).describe('What was assumed or not read, in words.'),
  })
  .meta({ id: 'FileChain', description: 'The listed options of a file, with what it says of their market.' });

export const quotesFileSchema = z
  .object({
    chain: fileChainSchema.optional(),
    table: z.string().optional().describe('Where the file holds no chain: its cells as text, a row to a line.'),
  })
  .meta({ id: 'QuotesFile', description: 'What a file of quotes holds.' });

export type QuotesFile = z.output<typeof quotesFileSchema>;
