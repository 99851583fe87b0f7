import { z } from 'zod';

/** What a file cannot always say about itself. */
export const dialectSchema = z.strictObject({
  decimal: z
    .enum(['point', 'comma'])
    .optional()
    .describe('For CSV: the decimal mark. Needed only where the file leaves a number such as 1,234 ambiguous.'),
  dateOrder: z
    .enum(['day-first', 'month-first'])
    .optional()
    .describe('For CSV: how to read a date such as 03/04/2027, which is otherwise refused.'),
});

export type Dialect = z.output<typeof dialectSchema> & { readonly charset?: string };

/** Why a cell cannot be read. Cheaper than an Error, as a book may have one in every row. */
export class Misread {
  readonly detail: string;

  /** `fault` continues a sentence that opens with the cell's text. */
  constructor(text: string, fault: string) {
    this.detail = `${quoted(text)} ${fault}`;
  }
}

export const quoted = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

/** A name or keyword without what people vary: letter case, spaces, hyphens and underscores. */
export const plain = (text: string): string => text.toLowerCase().replace(/[\s_\p{Pd}\u200b]+/gu, '');
