// From the sheets of a file to a chain, with what the file says of its market.
import { MAX_ERRORS, Refusal } from '../../input/refusal.ts';
import { weightedMedian } from '../../numerics/median.ts';
import { CellReader } from '../cells/reader.ts';
import type { Sheet } from '../files/sheet.ts';
import type { FileOptions } from '../options.ts';
import { listed, Misread, quoted, unreadable } from '../text.ts';
import type { ChainHeadings } from './columns.ts';
import { linesOf, type NoteLine, type OptionLine } from './lines.ts';
import { type FileOption, type FileQuote, kindsByPrices, readOption, studyLine } from './options.ts';
import { oneRoot } from './roots.ts';
import { readSymbol } from './symbols.ts';

export interface ChainOptions extends FileOptions {
  /** Of a file that names none. */
  readonly expiry?: string | undefined;
  readonly root?: string | undefined;
}

export interface FileChain {
  readonly quotes: readonly FileQuote[];
  /** The row of each quote. */
  readonly places: readonly string[];
  readonly name: string | undefined;
  /** Each throws a Refusal where the file says it in a way that is unclear, so ask only for what is needed. */
  readonly spot: () => number | undefined;
  readonly valuationDate: () => string | undefined;
  readonly exercise: () => string | undefined;
  readonly notes: readonly string[];
}

/** Spots that were taken while a chain was read lie within this fraction of each other. */
const SPOT_RANGE = 0.01;

/** Two sides, of which neither a heading nor a symbol says which has the calls. */
const isUnnamed = ({ sides, row }: OptionLine): boolean =>
  sides.length > 1 &&
  !sides[0].kind &&
  !sides.some(({ symbol }) => symbol && readSymbol(row.cells[symbol.index] ?? ''));

function readOptions(lines: readonly OptionLine[], reader: CellReader): FileOption[] {
  const unnamed = lines.filter(isUnnamed);
  const kinds = unnamed.length > 0 ? kindsByPrices(unnamed, reader) : [];
  const faults = new Set<string>();
  const options = lines.flatMap((line) =>
    line.sides.flatMap((side, at) => {
      if (faults.size >= MAX_ERRORS) return [];
      try {
        return readOption(line, side, side.kind ?? (isUnnamed(line) ? kinds[at] : undefined), reader) ?? [];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        faults.add(error.message);
        return [];
      }
    }),
  );
  if (faults.size > 0) throw unreadable(...faults);
  if (options.length === 0) throw unreadable('There are no options under the header.');
  return options;
}

function only<Value extends string>(values: readonly Value[], what: string): Value | undefined {
  const distinct = [...new Set(values)];
  if (distinct.length > 1) throw unreadable(`The file has more than one ${what}: ${listed(distinct)}.`);
  return distinct.at(0);
}

function spotAmong(spots: readonly number[]): number | undefined {
  if (spots.length === 0) return undefined;
  const spot = weightedMedian(spots);
  const far = spots.find((each) => Math.abs(each / spot - 1) > SPOT_RANGE);
  if (far !== undefined)
    throw unreadable(`The file has spots of both ${spot} and ${far}. Give one with the option spot.`);
  return spot;
}

function noted(notes: readonly NoteLine[], field: 'spot' | 'valuationDate', reader: CellReader): unknown[] {
  return notes.flatMap(({ place, [field]: text }) => {
    const value = text === undefined ? [] : reader.read(text, { kind: field === 'spot' ? 'money' : 'date' });
    if (value instanceof Misread) throw unreadable(`${place}: ${value.detail}`);
    return value;
  });
}

const dayOf = (date: string): string => date.replace(/T.*/, '');

export function readChainFile(sheets: readonly Sheet[], headings: ChainHeadings, file: ChainOptions): FileChain {
  const parted = sheets.map((sheet) => linesOf(sheet, headings));
  const noteLines = parted.flatMap(({ notes }) => notes);
  let lines = parted.flatMap(({ options }) => options);
  if (file.expiry !== undefined) {
    if (
      lines.some(({ sides, row }) => sides[0].expiry !== undefined || row.cells.some(readSymbol)) ||
      new Set(lines.map(({ section }) => section.expiry)).size > 1
    ) {
      throw unreadable('The file gives its own expiries. Leave out the option expiry.');
    }
    lines = lines.map((line) => ({ ...line, section: { ...line.section, expiry: file.expiry } }));
  }
  const reader = new CellReader(sheets[0], file);
  for (const line of lines) studyLine(line, reader);
  for (const { valuationDate = '' } of noteLines) reader.studyDate(valuationDate);
  const { kept, name, notes } = oneRoot(readOptions(lines, reader), file.root);
  const days = kept.flatMap(({ valuationDate }) => valuationDate ?? []);
  only(days.map(dayOf), 'day of quotes');
  // Without its zone, a time of day cannot be set against another.
  const placed = <Time>(time: Time) => (typeof time === 'string' && reader.metZonelessTime ? dayOf(time) : time);
  const prices = [
    ...new Set(lines.flatMap(({ sides }) => sides.flatMap(({ price }) => (price ? quoted(price.text) : [])))),
  ];
  return {
    quotes: kept.map(({ quote }) => ({ ...quote, expiry: placed(quote.expiry) })),
    places: kept.map(({ place }) => place),
    name,
    spot: () =>
      spotAmong([...(noted(noteLines, 'spot', reader) as number[]), ...kept.flatMap(({ spot }) => spot ?? [])]),
    valuationDate() {
      const dates = days.length > 0 ? days : (noted(noteLines, 'valuationDate', reader) as string[]);
      return only(dates.map(dayOf), 'day of quotes') && placed(dates[0]);
    },
    exercise: () =>
      only(
        kept.flatMap(({ exercise }) => exercise ?? []),
        'kind of exercise',
      ),
    notes: [
      ...notes,
      ...(prices.length > 0 ? [`There are no bids and asks, so the prices are those under ${listed(prices)}.`] : []),
    ],
  };
}
