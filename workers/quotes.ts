import type { QuotesFile } from '../src/api/quotes-file.ts';
import { LIMITS } from '../src/input/limits.ts';
import { Refusal } from '../src/input/refusal.ts';
import type { ChainOptions } from '../src/sheets/chain/read-chain.ts';
import { readMarketQuotes } from '../src/sheets/read-market-quotes.ts';
import { tooMany } from '../src/sheets/text.ts';

export function readQuotesFile({ bytes, file }: { bytes: Uint8Array; file: ChainOptions }): QuotesFile {
  const read = readMarketQuotes(bytes, file);
  if (!('chain' in read)) return { table: read.text };
  const { chain } = read;
  if (chain.quotes.length > LIMITS.chainQuotes) throw tooMany(LIMITS.chainQuotes, 'quotes');
  const notes = [...chain.notes];
  // The caller may know better than a file that is unclear about its market.
  const told = <Value>(field: () => Value): Value | undefined => {
    try {
      return field();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      notes.push(...error.errors.map(({ detail }) => detail));
      return undefined;
    }
  };
  const [spot, valuationDate, exercise] = [told(chain.spot), told(chain.valuationDate), told(chain.exercise)];
  const [quotes, places] = [[...chain.quotes], [...chain.places]];
  return { chain: { quotes, places, name: chain.name, spot, valuationDate, exercise, notes } };
}
