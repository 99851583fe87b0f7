import * as XLSX from '@e965/xlsx';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { answerTo, codesOf, priceCsv, tradesOf } from './read.ts';

const HEADER = ['Trade ID', 'Call/Put', 'Strike', 'Expiry', 'Lower', 'Spot', 'Vol %', 'Rate', 'Valuation Date'];
const shown = (v, z) => ({ t: 'n', v, z });
const trade = (changes = {}) =>
  Object.assign(
    ['T1', 'C', 1.275, shown(46556, 'dd-mmm-yy'), 1.125, 1.25, shown(0.073, '0.0%'), 0.05, shown(46374, 'm/d/yy')],
    changes,
  );
const EXPECTED = tradesOf(`${HEADER}\nT1,C,1.275,2027-06-18,1.125,1.25,7.3,0.05,2026-12-18`);

function workbook(sheets, about = {}, extras = {}) {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    XLSX.utils.book_append_sheet(book, Object.assign(XLSX.utils.aoa_to_sheet(rows), extras), name);
  }
  return XLSX.write({ ...book, Workbook: about }, { type: 'buffer', compression: true });
}
const withTrade = (changes?) => workbook({ Book: [HEADER, trade(changes)] });

function rewritten(bytes, from, to, name = 'xl/worksheets/sheet1.xml') {
  const parts = unzipSync(bytes);
  return Buffer.from(zipSync({ ...parts, [name]: strToU8(strFromU8(parts[name]).replace(from, to)) }, { level: 1 }));
}

test.each(
  Object.entries({
    'percentages and dates by their formats': {},
    'a number under a heading in percent': { 6: 7.3 },
    'a percent sign that the format only writes': { 7: shown(5, '0.0"%"') },
    'dates with no format': { 3: 46556, 8: 46374 },
    'numbers and dates as text': { 2: '1.275', 3: '18/06/2027' },
    'more digits than are shown': { 2: shown(1.275, '#,##0.0') },
    'a formula by its saved value': { 4: { t: 'n', v: 1.125, f: 'F2*0.9' } },
  }),
)('a workbook is read with %s', (_name, changes) => {
  expect(tradesOf(withTrade(changes))).toEqual(EXPECTED);
});

test('stored numbers are not touched by the decimal mark of text', () => {
  expect(tradesOf(withTrade({ 7: '0,05' }), { decimal: 'comma' })).toEqual(EXPECTED);
});

test('dates count from 1904 where the workbook says so', () => {
  const rows = [HEADER, trade({ 3: shown(46556 - 1462, 'yyyy-mm-dd'), 8: 46374 - 1462 })];
  expect(tradesOf(workbook({ Book: rows }, { WBProps: { date1904: true } }))).toEqual(EXPECTED);
});

test.each([
  [withTrade({ 4: { t: 'e', v: 0x2a } }), '"#N/A" is not a number'],
  [withTrade({ 4: shown(90, 'dd-mmm-yy') }), '"1900-03-30" is not a number'],
  ...['', '<v></v>'].map((value) => [
    rewritten(withTrade(), '<v>1.125</v>', `<f>F2*0.9</f>${value}`),
    '"#NOT CALCULATED! =F2*0.9"',
  ]),
])('a level that has no value fails its row, and is not taken for none: %#', (file, detail) => {
  expect(priceCsv(file)[0].error.detail).toContain(`Sheet "Book", row 2, column Lower: ${detail}`);
});

test('an expiry that shows only its month is not taken for the first of it', () => {
  expect(priceCsv(withTrade({ 3: shown(46722, 'mmm-yy') }))[0].error.detail).toContain('"2027-12" is not');
});

test('a full date that shows only its month is that date', () => {
  expect(tradesOf(withTrade({ 3: shown(46556, 'mmm-yy') }))).toEqual(EXPECTED);
});

test.each([
  [shown(5e6, '[$EUR] #,##0'), 5e6],
  [shown(5e6, '#,##0\\ "€";[Red]\\-#,##0\\ "€"'), 5e6],
  [shown(5e6, '#,##0.0,,"m"'), 5e6],
  [shown(5.1e6, '[$$-409]#,##0'), 4e6],
  [shown(5.1e6, '_("$"* #,##0_);_("$"* \\(#,##0\\)'), 4e6],
  [shown(5.1, '"USD "0.0"m"'), 4e6],
  [shown(5.1e6, '\\U\\S\\D\\ #,##0.0,,\\m'), 4e6],
  [shown(5e6, '[$£-809]#,##0'), 'This is in £'],
  [shown(5e6, '0 "dozen"'), 'is not a number'],
])('what a format writes beside a notional is used, or fails its row: %j', (cell, outcome) => {
  const file = workbook({
    Book: [
      [...HEADER, 'Pair', 'Notional'],
      [...trade(), 'EURUSD', cell],
    ],
  });
  const [{ quantity, error }] = priceCsv(file);
  expect(error?.detail ?? quantity).toEqual(
    typeof outcome === 'string' ? expect.stringContaining(outcome) : expect.closeTo(outcome, 3),
  );
});

test('a formula whose 0 only holds its place fails its row', () => {
  const saved = withTrade({ 7: { t: 'n', v: 0, f: '0.01+0.04' } });
  expect(priceCsv(saved)[0].price).toBeGreaterThan(0);
  const stale = rewritten(saved, '</workbook>', '<calcPr fullCalcOnLoad="1"/>$&', 'xl/workbook.xml');
  expect(priceCsv(stale)[0].error.detail).toContain('is a formula with no saved value');
});

test('a merged cell holds for each of its rows, and a merged title is a title', () => {
  const rows = [['Exotics book'], HEADER, trade(), trade({ 4: null })];
  const file = workbook({ Book: rows }, {}, { '!merges': ['A1:I1', 'E3:E4'].map(XLSX.utils.decode_range) });
  expect(tradesOf(file)).toEqual([...EXPECTED, ...EXPECTED]);
});

test('hidden rows are priced, and warned of', () => {
  const answer = answerTo(
    workbook({ Book: [HEADER, trade(), trade({ 0: 'T2' })] }, {}, { '!rows': [{}, { hidden: true }] }),
  );
  expect(answer.results).toHaveLength(2);
  expect(answer.warnings).toEqual([{ code: 'hidden-rows', message: expect.stringContaining('row 2.') }]);
});

test('each visible sheet of trades is read, unless one is named', () => {
  const sheets = {
    Market: [
      ['Pair', 'Spot', 'Vol', 'Rate'],
      ['EURUSD', 1.25, 0.07, 0.05],
    ],
    FX: [HEADER, trade()],
    Old: [HEADER, trade({ 0: 'old' })],
    Equity: [HEADER, trade({ 0: shown(42, '00000') })],
  };
  const file = workbook(sheets, { Sheets: [{}, {}, { Hidden: 1 }, {}] });
  const answer = answerTo(file);
  expect(answer.results.map(({ id }) => id)).toEqual(['T1', '00042']);
  expect(codesOf(answer)).toEqual(['several-sheets', 'skipped-sheets']);
  expect(answer.warnings[1].message).toContain('"Market", "Old"');
  expect(tradesOf(file, { sheet: 'old' })).toMatchObject([{ id: 'old' }]);
  expect(() => tradesOf(file, { sheet: 'Rates' })).toThrow('The sheets are: "Market", "FX"');
});

test.each([
  [
    'unpacks to over 64 MiB',
    () => Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(2 ** 26 + 1) }, { level: 1 })),
  ],
  [
    'merged or linked cells',
    () => rewritten(withTrade(), '</sheetData>', '$&<mergeCells><mergeCell ref="A5:XFD99999"/></mergeCells>'),
  ],
  ['damaged or cut short', () => withTrade().subarray(0, -200)],
  ['not an .xlsx workbook', () => Buffer.from(zipSync({ 'book.csv': strToU8('id,spot') }))],
  ['an .xls workbook', () => Buffer.of(0xd0, 0xcf, 0x11, 0xe0)],
])('a file is refused: %s', (detail, make) => {
  expect(() => tradesOf(make())).toThrow(detail);
});
