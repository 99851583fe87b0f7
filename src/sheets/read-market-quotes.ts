// The way in for a calibration: a file holds an option chain, or else a table of volatilities as the workbench takes.
import { ChainHeadings } from './chain/columns.ts';
import { csvChain, holdsChain, openSheets } from './chain/lines.ts';
import { type ChainOptions, type FileChain, readChainFile } from './chain/read-chain.ts';
import { decodeText, isZip } from './files/decode.ts';
import { type Sheet, STALE_FORMULAS, staleCells } from './files/sheet.ts';
import { readWorkbook } from './files/workbook.ts';
import { Unreadable } from './quotes/cells.ts';
import { type ReadQuotes, readQuotes } from './quotes/read-quotes.ts';
import { listed, quoted, unreadable } from './text.ts';

/** A table is read once the spot is known, since its strikes may be percentages. */
export type MarketQuotes =
  { readonly chain: FileChain } | { readonly text: string; readonly table: (spot: number | undefined) => ReadQuotes };

const NO_CHAIN = 'As a chain, it would need a header with a strike or an option symbol, and a bid and ask or a price.';

/** As a spreadsheet copies it, with each row on the line of its number. */
function asText({ rows }: Sheet): string {
  const lines: string[] = [];
  for (const { number, cells } of rows) lines[number - 1] = cells.join('\t').replace(/[\r\n]+/g, ' ');
  return lines.join('\n');
}

const tableIn = (text: string): MarketQuotes => ({
  text,
  table(spot) {
    try {
      return readQuotes(text, spot);
    } catch (error) {
      throw error instanceof Unreadable ? unreadable(`As a table of volatilities: ${error.message}`, NO_CHAIN) : error;
    }
  },
});

export function readMarketQuotes(bytes: Uint8Array, file: ChainOptions): MarketQuotes {
  const headings = new ChainHeadings(file);
  const chainIn = (sheets: readonly Sheet[], skipped: readonly Sheet[]): MarketQuotes => {
    const chain = readChainFile(sheets, headings, file);
    if (headings.unused.size > 0)
      throw unreadable(`The option map names no heading of the file: ${listed([...headings.unused])}.`);
    const names = listed(skipped.map(({ name = '' }) => quoted(name)));
    const stale = listed(staleCells(sheets));
    const notes = [names && `These sheets are not read: ${names}.`, stale && `${STALE_FORMULAS}: ${stale}.`];
    return { chain: { ...chain, notes: [...chain.notes, ...notes.filter(Boolean)] } };
  };
  if (!isZip(bytes)) {
    if (file.sheet !== undefined) throw unreadable('Only a workbook has sheets. Leave out the option sheet.');
    const text = decodeText(bytes, file.charset);
    const sheet = csvChain(text, headings);
    return sheet ? chainIn([sheet], []) : tableIn(text);
  }
  const open = openSheets(readWorkbook(bytes, {}), file);
  const chains = open.filter((sheet) => holdsChain(sheet, headings));
  if (chains.length > 0)
    return chainIn(
      chains,
      open.filter((sheet) => !chains.includes(sheet)),
    );
  if (open.length === 1) return tableIn(asText(open[0]));
  throw unreadable(
    'No sheet holds a chain. Name the one with the table of volatilities, with the option sheet.',
    NO_CHAIN,
  );
}
