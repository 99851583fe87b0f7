import { buffer } from 'node:stream/consumers';
import { strFromU8, unzipSync } from 'fflate';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { orRefusal } from '../../src/pricing/work-items.ts';
import { readWorkbook } from '../../src/sheets/files/workbook.ts';
import { writeWorkbook } from '../../src/sheets/files/xlsx/write.ts';
import { readBook } from '../../src/sheets/read-book.ts';
import { readHistoryFile } from '../../src/sheets/read-history.ts';
import { partsOf, SHEET, streamed, zipped } from './packages.ts';
import { answerTo, codesOf, priceCsv } from './read.ts';

const HEADER = ['id', 'option', 'strike', 'maturity', 'spot', 'volatility', 'rate', 'lower'];
const trade = (changes = {}) => Object.assign(['T', 'call', 100, 1, 100, 0.2, 0.03], changes);
const cellsIn = (file) => readWorkbook(file, {})[0].rows.map(({ cells }) => cells);
const DAMAGED = 'damaged or cut short';

describe('an archive', () => {
  const percent = '<c r="@" s="1"><v>0.2</v></c>';
  const rows = [HEADER, ...Array.from({ length: 8 }, (_, at) => trade({ 2: 90 + at * 1.37, 5: percent }))];
  const parts = partsOf(rows, { formats: ['0.0%'] });
  const expected = cellsIn(zipped(parts));

  test.each([
    ['packed', zipped(parts)],
    ['stored', zipped(parts, 0)],
    ['streamed', streamed(Object.entries(parts))],
  ])('that is %s and has one bit flipped is refused, or reads as before', (_how, file) => {
    const outcomes = fc.sample(fc.noBias(fc.nat(8 * file.length - 1)), { numRuns: 100, seed: 1 }).map((bit) => {
      const flipped = Buffer.from(file);
      flipped[bit >> 3] ^= 1 << (bit & 7);
      return orRefusal(() => cellsIn(flipped));
    });
    const read = outcomes.filter((outcome) => Array.isArray(outcome));
    expect(read.length).toBeLessThan(30);
    for (const cells of read) expect(cells).toEqual(expected);
  });

  test('is read by its directory, so a sheet of an attached workbook is none of its own', () => {
    const attached = zipped(partsOf([HEADER, trade({ 2: 55 })]));
    expect(cellsIn(streamed([...Object.entries(parts), ['xl/embeddings/old.xlsx', attached]]))).toEqual(expected);
  });

  test('may be followed by a line break', () => {
    expect(cellsIn(Buffer.concat([zipped(parts), Buffer.from('\r\n')]))).toEqual(expected);
  });

  const changed = (from, to) => zipped({ ...parts, [SHEET]: parts[SHEET].replace(from, to) });
  function inDirectory(name, offset, change, file = zipped({ ...parts, 'xl/media/logo.png': 'picture' })) {
    const at = file.lastIndexOf(name) - 46 + offset;
    file.writeUInt32LE(change(file.readUInt32LE(at)), at);
    return file;
  }

  test.each([
    ['a size that is too small', () => inDirectory(SHEET, 24, (size) => size - 1)],
    ['a size that is too large', () => inDirectory(SHEET, 24, (size) => size + 1)],
    ['a wrong checksum of a picture', () => inDirectory('xl/media/logo.png', 16, () => 1)],
    ['another name in its directory', () => inDirectory('xl/media/logo.png', 46, (name) => name + 1)],
    ['two parts of one name', () => streamed([...Object.entries(parts), [SHEET, parts[SHEET]]])],
    ['no styles', () => streamed(Object.entries(parts).filter(([name]) => name !== 'xl/styles.xml'))],
    ['a sheet that ends early', () => changed(/<row r="5".*/, '')],
    ['a cell twice', () => changed('r="D2"', 'r="C2"')],
    ['a string that is not there', () => changed('<c r="C2">', '<c r="C2" t="s">')],
    ['a document type', () => changed(/^/, '<!DOCTYPE x [<!ENTITY a "1">]>')],
  ])('with %s is refused', (_fault, make) => {
    expect(() => cellsIn(make())).toThrow(DAMAGED);
  });

  test('with a password says so', () => {
    expect(() => cellsIn(inDirectory(SHEET, 8, (flags) => flags + 1))).toThrow('has a password');
  });

  test.each([
    ['prefixes', (xml) => xml.replace(/<(\/?)/g, '<$1x:').replace('xmlns=', 'xmlns:x=')],
    ['no addresses', (xml) => xml.replace(/ r="\w+"/g, '')],
    ['indentation', (xml) => xml.replace(/></g, '>\r\n  <')],
    ['rows out of order', (xml) => xml.replace(/(<row r="2".*?<\/row>)(.*)(?=<\/sheetData>)/, '$2$1')],
    ['UTF-16', (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le')],
  ])('may have a sheet with %s', (_form, rewrite) => {
    expect(cellsIn(zipped({ ...parts, [SHEET]: rewrite(parts[SHEET]) }))).toEqual(expected);
  });

  test('is refused as soon as its trades or its cells are too many', () => {
    // The end of the sheet is never reached.
    const file = changed('</worksheet>', '');
    expect(() => readBook(file, {}, { rowLimit: 2 })).toThrow('limit of 2 prices');
    expect(() => readBook(file, {}, { cellBytesLimit: 2000 })).toThrow('limit on memory');
  });
});

test.each([
  ['<c r="@" t="s"><v>0</v></c>', 'Up and out'],
  ['<c r="@" t="inlineStr"><is><r><t>a&amp;</t></r><r><t><![CDATA[<b>]]></t></r></is></c>', 'a&<b>'],
  ['<c r="@" t="str"><f>A9</f><v>&#128200;_x005F_x0041_ _x0041_ &amp;lt;</v></c>', '📈_x0041_ A &lt;'],
  ['<c r="@" t="b"><v>1</v></c>', 'true'],
  ['<c r="@" t="e"><v>#SPILL!</v></c>', '#SPILL!'],
  ['<c r="@" t="d" s="1"><v>2027-06-18T15:00:00</v></c>', '2027-06-18T15:00:00'],
  ['<c r="@" s="2"><v>46556</v></c>', '2027-06-18'],
  ['<c r="@" s="3"><v>7.2999999999999995E-2</v></c>', '7.3%'],
])('the cell %s shows %s', (cell, text) => {
  const strings = ['<r><rPr><b/></rPr><t>Up </t></r><r><t>and out</t></r><rPh sb="0" eb="1"><t>アップ</t></rPh>'];
  expect(cellsIn(zipped(partsOf([[cell]], { strings, formats: [22, 31, 10] })))).toEqual([[text]]);
});

test('a built-in format does not say that an amount is in dollars', () => {
  const file = zipped(partsOf([['<c r="@" s="1"><v>5</v></c>']], { formats: [44] }));
  expect(readWorkbook(file, {})[0].rows[0]).toMatchObject({ cells: ['5'], formats: undefined });
});

describe('a formula', () => {
  const STALE = { settings: '<calcPr calcId="124519" fullCalcOnLoad="1"/>' };
  const CALCULATED = { settings: '<calcPr calcId="191029"/>' };
  const formula = (value, more = '') => `<c r="@"${more}><f>0.01+0.02</f>${value}</c>`;
  const bookOf = (about, ...rows) => zipped(partsOf([HEADER, ...rows.map(trade)], { formats: [10], ...about }));
  const details = (file) => priceCsv(file).map(({ error }) => error?.detail);
  const NO_VALUE = expect.stringContaining('is a formula with no saved value');

  test.each([
    STALE,
    { settings: '<calcPr calcMode="manual" calcOnSave="0"/>' },
    { settings: '<calcPr calcCompleted="false"/>' },
    { settings: '<calcPr calcId="0"/>' },
    { afterRows: '<sheetCalcPr fullCalcOnLoad="true"/>' },
  ])('that saved a placeholder under %j fails its row', (about) => {
    const cells = [
      formula('<v>0</v>'),
      formula('<v>0.0</v>', ' s="1"'),
      formula('<v>0</v>', ' t="str"'),
      formula('<v></v>', ' t="str"'),
      formula('<v>0</v>', ' t="b"'),
      '<c r="@"><f t="shared" si="0"/><v>0</v></c>',
    ];
    expect(details(bookOf(about, ...cells.map((cell) => ({ 7: cell }))))).toEqual(cells.map(() => NO_VALUE));
  });

  test('of an array fails every row that it was to fill', () => {
    const array = (value) => `<c r="@"><f t="array" ref="H2:H3">C2:C3*0.9</f>${value}</c>`;
    expect(details(bookOf(STALE, { 7: array('<v>0</v>') }, { 7: 0 }, {}))).toEqual([NO_VALUE, NO_VALUE, undefined]);
    expect(details(bookOf({}, { 7: array('<v/>') }, {}, {}))).toEqual([NO_VALUE, NO_VALUE, undefined]);
  });

  test('that was to describe the trade fails its row, and one that only passes through does not', () => {
    const under = (heading) => zipped(partsOf([[...HEADER, heading], trade({ 8: formula('<v>0</v>') })], STALE));
    expect([details(under('Description')), details(under('Trader'))]).toEqual([[NO_VALUE], [undefined]]);
  });

  test('that was to name a market fails a history', () => {
    const rows = [
      ['date', 'close', 'market'],
      ['2026-12-01', 100, formula('<v>0</v>')],
    ];
    expect(() => readHistoryFile(zipped(partsOf(rows, STALE)))).toThrow('no saved value');
  });

  test('that was calculated may be 0 or empty', () => {
    const answer = answerTo(bookOf(CALCULATED, { 6: formula('<v>0</v>'), 7: formula('<v></v>', ' t="str"') }));
    expect(answer).toMatchObject({ results: [{ price: expect.closeTo(7.965567, 5) }], warnings: [] });
  });

  test('whose saved value may be out of date is priced with a warning', () => {
    const answer = answerTo(bookOf(STALE, { 6: formula('<v>0.03</v>') }));
    expect(answer.results[0].price).toBeCloseTo(9.413403, 5);
    expect(codesOf(answer)).toEqual(['stale-formulas']);
    expect(answer.warnings[0].message).toContain('"Book"!G2');
  });
});

test('a written workbook gives back any text and number, and has no formula', async () => {
  const pieces = [
    '_x0041_',
    '_x005F_',
    '_x0041',
    '_',
    'x',
    '\0',
    '\r\n',
    '\u001b',
    '\ud800',
    '\uffff',
    '📈',
    '<&">',
    ' ',
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((list) => `=${list.join('')}|`);
  const rows = fc.sample(fc.tuple(text, fc.double({ noNaN: true, noDefaultInfinity: true })), {
    numRuns: 200,
    seed: 1,
  });
  const file = await buffer(writeWorkbook([{ name: 'Prices', rows: [rows.slice(0, 50), [], rows.slice(50)] }]));
  expect(cellsIn(file)).toEqual(rows.map((row) => row.map(String)));
  for (const part of Object.values(unzipSync(file))) expect(strFromU8(part)).not.toMatch(/<f\b|(?![\t\n])\p{Cc}/u);
});

test('a workbook is sent while its rows still come, and a failure among them reaches its reader', async () => {
  function* rows() {
    for (let part = 0; part < 20; part++) yield Array.from({ length: 1000 }, (_, at) => [Math.sin(part + at / 1000)]);
    throw new Error('The job expired.');
  }
  let sent = 0;
  const reading = async () => {
    for await (const { length } of writeWorkbook([{ name: 'Prices', rows: rows() }])) sent += length;
  };
  await expect(reading()).rejects.toThrow('The job expired.');
  expect(sent).toBeGreaterThan(20_000);
});
