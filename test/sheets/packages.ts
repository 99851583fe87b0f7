// Workbooks put together from their XML, for what no spreadsheet library would write.
import { strToU8, Zip, ZipDeflate, ZipPassThrough, zipSync } from 'fflate';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATED = `${SCHEMAS}/officeDocument/2006/relationships`;
export const SHEET = 'xl/worksheets/sheet1.xml';

const relationships = (targets) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${Object.entries(targets)
    .map(([type, target]) => `<Relationship Id="${type}" Type="${RELATED}/${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;

/** A cell is a number, text, or its own XML with @ for its address. */
export function rowXml(cells, number) {
  const each = cells.map((cell, column) => {
    const name = `${String.fromCharCode(65 + column)}${number}`;
    if (cell === undefined) return '';
    if (typeof cell === 'number') return `<c r="${name}"><v>${cell}</v></c>`;
    return cell.startsWith('<') ? cell.replace('@', name) : `<c r="${name}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  });
  return `<row r="${number}">${each.join('')}</row>`;
}

/** Style 1 is the first of `formats`, each a code or the number of a built-in one. */
export function partsOf(rows, { formats = [], strings = [], settings = '', afterRows = '' } = {}) {
  const idOf = (format, at) => (typeof format === 'number' ? format : 164 + at);
  const own = formats.map((code, at) =>
    typeof code === 'number' ? '' : `<numFmt numFmtId="${idOf(code, at)}" formatCode='${code}'/>`,
  );
  const styles = [0, ...formats.map(idOf)].map((id) => `<xf numFmtId="${id}"/>`);
  const data = rows.map((cells, at) => rowXml(cells, at + 1)).join('');
  return {
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/_rels/workbook.xml.rels': relationships({
      worksheet: `/${SHEET}`,
      styles: 'styles.xml',
      sharedStrings: 'sharedStrings.xml',
    }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATED}"><sheets><sheet name="Book" sheetId="1" r:id="worksheet"/></sheets>${settings}</workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts>${own.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    [SHEET]: `<worksheet ${MAIN}><sheetData>${data}</sheetData>${afterRows}</worksheet>`,
  };
}

const asBytes = (part) => (typeof part === 'string' ? strToU8(part) : part);

export const zipped = (parts, level = 1) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, asBytes(part)])), { level }),
  );

/** With each size after its data, as a program writes that cannot seek. Parts that are bytes are stored as they are. */
export function streamed(entries) {
  const pieces = [];
  const zip = new Zip((_error, piece) => pieces.push(piece));
  for (const [name, part] of entries) {
    const file = typeof part === 'string' ? new ZipDeflate(name) : new ZipPassThrough(name);
    zip.add(file);
    file.push(asBytes(part), true);
  }
  zip.end();
  return Buffer.concat(pieces);
}
