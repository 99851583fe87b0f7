// Reads the cells of a chain's lines as options.
import { oneOf, type Kind } from '../cells/kinds.ts';
import { type CellReader, unmarked } from '../cells/reader.ts';
import { isBlank } from '../quotes/cells.ts';
import { Misread, quoted, unreadable } from '../text.ts';
import type { ChainField, OptionColumns } from './columns.ts';
import type { OptionLine } from './lines.ts';
import { type OptionKind, readSymbol } from './symbols.ts';

export interface FileQuote {
  readonly expiry: string | number;
  readonly strike: number;
  readonly option: OptionKind;
  readonly bid?: number;
  readonly ask?: number;
  readonly price?: number;
}

export interface FileOption {
  readonly place: string;
  readonly quote: FileQuote;
  readonly root?: string | undefined;
  readonly spot?: number | undefined;
  readonly valuationDate?: string | undefined;
  readonly exercise?: string | undefined;
}

const KINDS: Readonly<Record<ChainField, Kind>> = {
  ...{ bid: 'money', ask: 'money', price: 'money', strike: 'money', spot: 'money' },
  ...{ symbol: 'text', root: 'text', expiry: 'time', valuationDate: 'date' },
  option: oneOf(['call', 'put'], { call: 'c ce calls', put: 'p pe puts' }),
  exercise: oneOf(['european', 'american'], { european: 'e eu', american: 'a am' }),
};
const FIELDS = Object.keys(KINDS) as ChainField[];

function textOf({ row }: OptionLine, side: OptionColumns, field: ChainField): string | undefined {
  const text = unmarked(row.cells[side[field]?.index ?? -1] ?? '');
  return isBlank({ text }) ? undefined : text;
}

export function studyLine(line: OptionLine, reader: CellReader): void {
  if (line.section.expiry) reader.studyDate(line.section.expiry);
  for (const side of line.sides) {
    for (const field of FIELDS) {
      const text = textOf(line, side, field);
      if (text && !line.row.stored?.[side[field]?.index ?? -1]) reader.study(text, { kind: KINDS[field] });
    }
  }
}

/** One side's cells as values. Each throws a Refusal that names the row and the column. */
function cellsOf(line: OptionLine, side: OptionColumns, reader: CellReader) {
  const fault = (field: ChainField, detail: string) =>
    unreadable(`${line.place}${side[field] ? `, column ${side[field].text}` : ''}: ${detail}`);
  const value = (
    field: ChainField,
    text = textOf(line, side, field),
    stored = line.row.stored?.[side[field]?.index ?? -1],
  ) => {
    const read = text && reader.read(text, { kind: KINDS[field] }, side[field]?.unit, stored);
    if (read instanceof Misread) throw fault(field, read.detail);
    return read;
  };
  return { fault, value };
}

/** A symbol settles what its row's date leaves open, as in 03/04/2027. */
function expiryOf(line: OptionLine, side: OptionColumns, reader: CellReader, bySymbol: string | undefined) {
  const { fault } = cellsOf(line, side, reader);
  const [own, { expiry: ofSection }] = [textOf(line, side, 'expiry'), line.section];
  // Some exports leave the year to the section: "Mar 19".
  const isShort = own !== undefined && /^[a-z]{3,9} \d\d?$/i.test(own) && ofSection !== undefined;
  const text = isShort || !side.expiry ? (bySymbol ?? ofSection) : (own ?? bySymbol);
  if (text === undefined) throw fault('expiry', 'There is no expiry. Give it in a column, or with the option expiry.');
  const expiry = reader.read(
    text,
    { kind: 'time' },
    side.expiry?.unit,
    text === own && line.row.stored?.[side.expiry?.index ?? -1],
  );
  if (expiry instanceof Misread) {
    if (bySymbol) return bySymbol;
    throw fault('expiry', expiry.detail);
  }
  if (typeof expiry === 'number' && side.expiry?.unit.tenor !== 'Y' && !/^t$/i.test(side.expiry?.text ?? '')) {
    throw fault('expiry', `${quoted(text)} is no date. For a count, end the heading with (days) or (years).`);
  }
  // Until 2015 a monthly symbol bore the Saturday after its expiry.
  if (
    bySymbol &&
    Math.abs(Date.parse(String(expiry).slice(0, 10)) - Date.parse(bySymbol)) > 86_400_000 &&
    /^\d{4}-/.test(String(expiry))
  ) {
    throw fault('expiry', `${quoted(text)} is not the symbol's expiry, ${bySymbol}.`);
  }
  return expiry as string | number;
}

/** A lone column of symbols serves both sides, and may hold the underlying's. */
function rootInRow(line: OptionLine): string | undefined {
  const [name = ''] = line.sides.flatMap((side) => textOf(line, side, 'symbol') ?? []);
  return readSymbol(name)?.root ?? (/^[$^]?[a-z]{1,10}\d?$/i.test(name) ? name : undefined);
}

/** Undefined for a side that lists no option. `kind` is what its place in the row shows. */
export function readOption(
  line: OptionLine,
  side: OptionColumns,
  kind: OptionKind | undefined,
  reader: CellReader,
): FileOption | undefined {
  const { fault, value } = cellsOf(line, side, reader);
  const amountOf = (field: ChainField) => {
    const amount = (value(field) ?? 0) as number;
    if (amount < 0) throw fault(field, `${amount} is negative.`);
    return amount;
  };
  const name = textOf(line, side, 'symbol');
  if (line.sides.length > 1 && !name && !(['bid', 'ask', 'price'] as const).some((field) => textOf(line, side, field)))
    return undefined;
  const symbol = name === undefined ? undefined : readSymbol(name);
  const strike = (value('strike') as number | undefined) ?? symbol?.strike;
  const option =
    kind ??
    (value('option') as OptionKind | undefined) ??
    symbol?.option ??
    (side.option ? undefined : line.section.option);
  if (!strike || strike < 0) throw fault(side.strike ? 'strike' : 'symbol', 'There is no strike.');
  if (!option) throw fault('option', 'Nothing says whether this is a call or a put.');
  if (symbol && (symbol.option !== option || Math.abs(symbol.strike / strike - 1) > 1e-6)) {
    throw fault('symbol', `${quoted(name ?? '')} is not the ${option} at ${strike} that its row shows.`);
  }
  const expiry = expiryOf(line, side, reader, symbol?.expiry);
  const prices = side.price ? { price: amountOf('price') } : { bid: amountOf('bid'), ask: amountOf('ask') };
  return {
    place: line.place,
    quote: { expiry, strike, option, ...prices },
    root: (symbol?.root ?? textOf(line, side, 'root') ?? rootInRow(line))?.toUpperCase(),
    spot: value('spot') as number | undefined,
    valuationDate: value('valuationDate') as string | undefined,
    exercise: value('exercise') as string | undefined,
  };
}

/** Of two sides without a name, the calls are those that fall against the others as the strike rises. */
export function kindsByPrices(lines: readonly OptionLine[], reader: CellReader): OptionKind[] {
  const points = lines.map((line) => {
    const [first, second] = line.sides.map((side) => cellsOf(line, side, reader).value);
    const [one, other] = [first, second].map((value) => Number(value('ask') ?? value('price')));
    return { strike: Number(first('strike')), lead: one - other };
  });
  const slopes = points.slice(1).map(({ strike, lead }, at) => (lead - points[at].lead) * (strike - points[at].strike));
  const [falls, rises] = [slopes.filter((slope) => slope < 0).length, slopes.filter((slope) => slope > 0).length];
  if (falls > 3 * rises) return ['call', 'put'];
  if (rises > 3 * falls) return ['put', 'call'];
  throw unreadable('Nothing shows which side has the calls. Write Calls and Puts in a line above the header.');
}
