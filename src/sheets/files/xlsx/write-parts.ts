// The XML parts of a workbook that is written. It needs nothing of Node's, since the workbench writes its downloads with it.
import { columnLetters } from '../sheet.ts';

type Row = readonly (string | number | undefined)[];
export type Pieces<Piece> = Iterable<Piece> | AsyncIterable<Piece>;

export interface OutputSheet {
  readonly name: string;
  /** Some at a time. */
  readonly rows: Pieces<readonly Row[]>;
}

/** A spreadsheet holds no more in one cell. */
const MAX_CELL_LENGTH = 32_767;

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const STYLES =
  `<styleSheet ${MAIN}><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
  '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>' +
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>';

const toXml = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** What XML forbids or changes, and an underscore that could be taken to open an escape. */
const UNWRITABLE = /(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]|_(?=[xX][\da-fA-F]{4})/gu;

const toXstring = (text: string): string =>
  text.replace(UNWRITABLE, (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`);

const textXml = (text: string): string =>
  `<t${/^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : ''}>${toXml(text)}</t>`;

/** Text stands in its cell, so that none is held. Some readers undo escapes only in shared strings, so escaped text is one. */
function cellXml(cell: Row[number], name: string, shared: Map<string, number>): string {
  if (cell === undefined || cell === '') return '';
  if (typeof cell === 'number') return `<c r="${name}"><v>${cell}</v></c>`;
  const text = cell.slice(0, MAX_CELL_LENGTH);
  const escaped = toXstring(text);
  if (escaped === text) return `<c r="${name}" t="inlineStr"><is>${textXml(text)}</is></c>`;
  if (!shared.has(escaped)) shared.set(escaped, shared.size);
  return `<c r="${name}" t="s"><v>${shared.get(escaped)}</v></c>`;
}

async function* sheetXml({ rows }: OutputSheet, shared: Map<string, number>): AsyncGenerator<string> {
  yield `<worksheet ${MAIN}><sheetData>`;
  let number = 0;
  const rowXml = (row: Row) => {
    number++;
    const cells = row.map((cell, column) => cellXml(cell, `${columnLetters(column)}${number}`, shared));
    return `<row r="${number}">${cells.join('')}</row>`;
  };
  for await (const some of rows) yield some.map(rowXml).join('');
  yield '</sheetData></worksheet>';
}

function* stringsXml(shared: Map<string, number>): Generator<string> {
  yield `<sst ${MAIN}>`;
  for (const text of shared.keys()) yield `<si>${textXml(text)}</si>`;
  yield '</sst>';
}

function relationshipsXml(targets: readonly { type: string; path: string }[]): string {
  const each = targets.map(
    ({ type, path }, at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function contentTypesXml(parts: readonly { type: string; path: string }[]): string {
  const each = parts.map(
    ({ type, path }) =>
      `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  return (
    `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>` +
    `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${each.join('')}</Types>`
  );
}

/** The XML of each part by its name. The strings come after the sheets, which gather them. */
export function partsOf(sheets: readonly OutputSheet[]): [string, Pieces<string>][] {
  const shared = new Map<string, number>();
  const parts = [
    ...sheets.map((sheet, at) => ({
      type: 'worksheet',
      path: `worksheets/sheet${at + 1}.xml`,
      xml: sheetXml(sheet, shared),
    })),
    { type: 'sharedStrings', path: 'sharedStrings.xml', xml: stringsXml(shared) },
    { type: 'styles', path: 'styles.xml', xml: [STYLES] },
  ];
  const list = sheets.map(({ name }, at) => `<sheet name="${toXml(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  return [
    ['[Content_Types].xml', [contentTypesXml([{ type: 'sheet.main', path: 'workbook.xml' }, ...parts])]],
    ['_rels/.rels', [relationshipsXml([{ type: 'officeDocument', path: 'xl/workbook.xml' }])]],
    ['xl/workbook.xml', [`<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><sheets>${list.join('')}</sheets></workbook>`]],
    ['xl/_rels/workbook.xml.rels', [relationshipsXml(parts)]],
    ...parts.map(({ path, xml }): [string, Pieces<string>] => [`xl/${path}`, xml]),
  ];
}
