import { expect, it } from 'vitest';
import { withHistoryFile } from '../../src/service/books/history-file.ts';
import { readHistoryFile } from '../../src/sheets/read-history.ts';

const bytesOf = (lines) => Buffer.from(lines.join('\n'));
const daysIn = (...lines) => readHistoryFile(bytesOf(lines)).get('');

it('reads an export, by the close as it traded', () => {
  const lines = [
    'Date,Open,High,Low,Adj Close,Close,Volume',
    '2027-03-01,50,52,49,48.7,51,100',
    '2027-03-02,null,null,null,null,null,0',
  ];
  expect(daysIn(...lines)).toEqual([{ date: '2027-03-01', close: 51, low: 49, high: 52 }]);
});

it("reads the file's own dates and decimals, under a title", () => {
  expect(daysIn('EURUSD', 'Date;PX_LAST', '15.03.2027;1,0912', '01.03.2027;1,088')).toEqual([
    { date: '2027-03-15', close: 1.0912 },
    { date: '2027-03-01', close: 1.088 },
  ]);
});

it.each([
  [['Date,Open', '2027-03-01,50'], 'needs a header'],
  [['Date,Close,Close', '2027-03-01,50,60'], 'Two columns'],
  [['Date,Close', '03/04/2027,50'], 'Row 2, column Date'],
  [['Date,Close', '2027-03-01,1,050'], 'more cells'],
  [['Date,Close', ',50'], 'Row 2, column Date'],
])('refuses %j', (lines, message) => {
  expect(() => daysIn(...lines)).toThrow(message);
});

it('gives each market its own days before today', () => {
  const market = { valuationDate: '2027-03-02' };
  const bytes = bytesOf([
    'Pair,Date,Close',
    'EUR/USD,2027-03-01,1.1',
    'EUR/USD,2027-03-02,1.2',
    'GBP/USD,2027-03-01,1.3',
  ]);
  expect(withHistoryFile({ EURUSD: market, ACME: market }, { bytes }, {})).toEqual({
    EURUSD: { ...market, history: [{ date: '2027-03-01', close: 1.1 }] },
    ACME: market,
  });
  expect(() => withHistoryFile({ ACME: market }, { bytes }, {})).toThrow('not of "ACME"');
  const unnamed = { bytes: bytesOf(['Date,Close', '2027-03-01,50']) };
  expect(() => withHistoryFile({ A: market, B: market }, unnamed, {})).toThrow('which market');
  expect(withHistoryFile({ A: market, B: market }, { ...unnamed, name: 'B' }, {}).B.history).toHaveLength(1);
});
