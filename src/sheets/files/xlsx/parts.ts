// What the sheets of a workbook share: their list, the calendar, the strings and the number formats.
import { posix } from 'node:path';
import { EPOCHS } from '../../cells/dates.ts';
import { tooMany, unreadable } from '../../text.ts';
import type { SizeGuard } from '../size-guard.ts';
import type { Archive } from './archive.ts';
import { damaged } from './directory.ts';
import { fromXml, fromXstring } from './escapes.ts';
import { builtInFormat, type NumberFormat, numberFormats } from './formats.ts';
import { type Attributes, detached, isFalse, isTrue, readXml } from './xml.ts';

export interface ListedSheet {
  readonly name: string;
  readonly hidden: boolean;
  readonly part: string;
}

export interface WorkbookParts {
  readonly sheets: readonly ListedSheet[];
  readonly epoch: number;
  /** Whether the workbook says that its formulas were not calculated when it was saved. */
  readonly isStale: boolean;
  /** Trimmed. */
  readonly strings: readonly string[];
  readonly formatOf: (style: number) => NumberFormat;
}

interface Relationship {
  readonly id: string | undefined;
  /** The last word of its type, which the strict and the transitional form of the standard share. */
  readonly type: string;
  readonly part: string;
}

const MAX_FORMAT_LENGTH = 255;
/** Of sheets, relationships or styles. A spreadsheet allows 65,490 styles. */
const MAX_LISTED = 250_000;

function add<Item>(list: Item[], item: Item): void {
  if (list.push(item) > MAX_LISTED) throw tooMany(MAX_LISTED, 'sheets or styles');
}

function relationshipsOf(archive: Archive, part: string): Relationship[] {
  const { dir, base } = posix.parse(part);
  const list = posix.join(dir, '_rels', `${base}.rels`);
  const found: Relationship[] = [];
  if (!archive.has(list)) return found;
  readXml(archive, list, {
    open(name, attributes) {
      if (name !== 'Relationship') return;
      const { Id: id, Type: type = '', Target: written = '' } = attributes();
      const target = fromXml(written).replaceAll('\\', '/');
      // Some programs write a path from the root without its slash.
      const paths = [posix.resolve('/', dir, target).slice(1), target];
      add(found, { id, type: posix.basename(type), part: paths.find((path) => archive.has(path)) ?? paths[0] });
    },
  });
  return found;
}

/** A program that writes workbooks cannot calculate, and marks its files in one of these ways. */
export const asksForCalculation = ({ fullCalcOnLoad, calcMode, calcOnSave, calcCompleted, calcId }: Attributes) =>
  isTrue(fullCalcOnLoad) || (calcMode === 'manual' && isFalse(calcOnSave)) || isFalse(calcCompleted) || calcId === '0';

function readSheetList(archive: Archive, part: string, related: readonly Relationship[]) {
  const parts = new Map(related.map((each) => [each.id, each.part]));
  const book = { sheets: [] as ListedSheet[], epoch: EPOCHS[1900], isStale: false };
  readXml(archive, part, {
    open(name, attributes, parent) {
      if (name === 'workbookPr' && parent === 'workbook' && isTrue(attributes().date1904)) book.epoch = EPOCHS[1904];
      if (name === 'calcPr') book.isStale = asksForCalculation(attributes());
      if (name !== 'sheet' || parent !== 'sheets') return;
      const { name: title = '', state, ...others } = attributes();
      const id = Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1];
      const byPlace = posix.join(posix.dirname(part), `worksheets/sheet${book.sheets.length + 1}.xml`);
      const own = related.length > 0 ? parts.get(id) : byPlace;
      if (own === undefined) throw damaged();
      const hidden = state === 'hidden' || state === 'veryHidden';
      add(book.sheets, { name: fromXstring(fromXml(title)), hidden, part: own });
    },
  });
  return book;
}

/** Whether an element is text that a cell shows: plain, or a run of rich text, but no phonetic guide. */
export const isShownText = (name: string, parent: string | undefined): boolean => name === 't' && parent !== 'rPh';

function readStrings(archive: Archive, part: string, guard: SizeGuard): string[] {
  const strings: string[] = [];
  let runs = '';
  readXml(archive, part, {
    open: () => undefined,
    close(name, text, parent) {
      if (isShownText(name, parent)) runs += fromXstring(text);
      if (name !== 'si') return;
      guard.addString(runs);
      strings.push(detached(runs.trim()));
      runs = '';
    },
  });
  return strings;
}

/** The code of each style's number format. */
function readStyles(archive: Archive, part: string): string[] {
  const own: [number, string][] = [];
  const ids: number[] = [];
  readXml(archive, part, {
    open(name, attributes, parent) {
      if (name === 'xf' && parent === 'cellXfs') add(ids, Number(attributes().numFmtId ?? 0));
      if (name !== 'numFmt' || parent !== 'numFmts') return;
      const { numFmtId, formatCode = '' } = attributes();
      add(own, [Number(numFmtId), fromXstring(fromXml(formatCode)).slice(0, MAX_FORMAT_LENGTH)]);
    },
  });
  const codes = new Map(own);
  return ids.map((id) => codes.get(id) ?? builtInFormat(id));
}

export function readParts(archive: Archive, guard: SizeGuard): WorkbookParts {
  const main = relationshipsOf(archive, '').find(({ type }) => type === 'officeDocument')?.part;
  const part = main && /workbook[^/]*\.xml$/i.test(main) ? main : archive.find(/(?:^|\/)workbook\d*\.xml$/);
  if (part === undefined) throw unreadable('This archive is not an .xlsx workbook. Save the sheet as .xlsx or as CSV.');
  const related = relationshipsOf(archive, part);
  const book = readSheetList(archive, part, related);
  const partFor = (type: string) =>
    related.find((each) => each.type === type)?.part ?? archive.find(new RegExp(`(?:^|/)${type}\\.xml$`, 'i'));
  const [stringsPart, stylesPart] = [partFor('sharedStrings'), partFor('styles')];
  // A workbook without strings may still name a part for them. A cell that needs one finds out.
  const strings = stringsPart && archive.has(stringsPart) ? readStrings(archive, stringsPart, guard) : [];
  const codes = stylesPart === undefined ? [] : readStyles(archive, stylesPart);
  return { ...book, strings, formatOf: numberFormats(codes, book.epoch) };
}
