import { describe, expect, test } from 'vitest';
import { readSymbol } from '../../src/sheets/chain/symbols.ts';
import { readMarketQuotes } from '../../src/sheets/read-market-quotes.ts';

const read = (lines: string, options = {}) => readMarketQuotes(Buffer.from(lines), options).chain;

const QUOTES = [
  { expiry: '2027-03-19', strike: 95, option: 'call', bid: 7.1, ask: 7.3 },
  { expiry: '2027-03-19', strike: 95, option: 'put', bid: 1.5, ask: 1.6 },
  { expiry: '2027-03-19', strike: 102.5, option: 'call', bid: 2.4, ask: 2.5 },
  { expiry: '2027-03-19', strike: 102.5, option: 'put', bid: 0, ask: 4.4 },
];

const CBOE = `
ACME CORP,Last: 100.25,Change:  -0.65
"Date: January 4, 2027 at 4:20 PM EST",Bid: 100.2,Ask: 100.3,Size: 1*1,Volume: 0
Expiration Date,Calls,Last Sale,Net,Bid,Ask,Volume,IV,Strike,Puts,Last Sale,Net,Bid,Ask,Volume,IV
Fri Mar 19 2027,ACME270319C00095000,7,0,7.1,7.3,5,0.2,95.00,ACME270319P00095000,1,0,1.5,1.6,5,0.2
Fri Mar 19 2027,ACME270319C00102500,2,0,2.4,2.5,5,0.2,102.50,ACME270319P00102500,4,0,0,4.4,5,0.2
`;
const ROWS = `Expiry,Strike,Type,Bid,Ask
2027-03-19,95,C,7.1,7.3
2027-03-19,95,P,1.5,1.6
2027-03-19,102.5,Call,2.4,2.5
2027-03-19,102.5,Put,,4.4
`;
const BARE = 'Bid,Ask,Strike,Bid,Ask\n7.1,7.3,95,1.5,1.6\n2.4,2.5,102.5,-,4.4\n';
const SAID = [100.25, '2027-01-04'];
const UNSAID = [undefined, undefined];

test.each([
  ["Cboe's", CBOE, SAID],
  [
    "Cboe's older",
    `ACME (Acme Corp),100.25,-0.65,
Jan 04 2027 @ 16:20 ET,Bid,100.2,Ask,100.3,Size,1x1,Vol,5,
Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,
27 Mar 95.00 (ACME2719C95-E),7,0,7.1,7.3,0,0,27 Mar 95.00 (ACME2719O95-E),1,0,1.5,1.6,0,0,
27 Mar 102.50 (ACME2719C102.5-E),2,0,2.4,2.5,0,0,27 Mar 102.50 (ACME2719O102.5-E),4,0,0,4.4,0,0,`,
    SAID,
  ],
  ['one option a row, and a total', `${ROWS}Total,395,,11,15.8`, UNSAID],
  [
    'a ticker before two sides',
    'Symbol,Exp,Bid,Ask,Strike,Bid,Ask\nACME,2027-03-19,7.1,7.3,95,1.5,1.6\nACME,2027-03-19,2.4,2.5,102.5,,4.4',
    UNSAID,
  ],
  [
    "a broker's, with sections and a table of the underlying",
    `Stock quote and option quote for ACME on 1/4/2027 16:20:00

UNDERLYING
LAST,LX,Net Chng,BID,BX,ASK,AX
100.25,Q,-.65,100.2,P,100.3,P

19 MAR 27  (74)  100
,,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,,
,,7.10,C,7.30,C,19 MAR 27,95,1.50,C,1.60,C,,
,,2.40,C,2.50,C,19 MAR 27,102.5,0,C,4.40,C,,`,
    SAID,
    { dateOrder: 'month-first' },
  ],
  [
    'sides in the headings, and the market in columns',
    `[QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [DTE], [C_LAST], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK], [P_LAST]
2027-01-04, 100.25, 2027-03-19, 74, 7, 7.1, 7.3, 95, 1.5, 1.6, 1
2027-01-04, 100.25, 2027-03-19, 74, 2, 2.4, 2.5, 102.5, 0, 4.4, 4`,
    SAID,
  ],
  [
    'symbols alone, with semicolons and decimal commas',
    'Spot: 100,25\nAs of 04.01.2027\nSymbol;Bid;Ask\n.ACME270319C95;7,1;7,3\n.ACME270319P95;1,5;1,6\n.ACME270319C102.5;2,4;2,5\n.ACME270319P102.5;0;4,4',
    SAID,
  ],
  ['an expiry in a section row', BARE.replace('\n', '\n"March 19, 2027",,,,\n'), UNSAID],
  ['an expiry in an option', `CALLS,,,,PUTS\n${BARE}`, UNSAID, { expiry: '19-Mar-2027' }],
  ['a heading that is mapped', ROWS.replace('Ask', 'Brief'), UNSAID, { map: 'Brief:ask' }],
])('a chain is read from the layout: %s', (_, text, market, options?) => {
  const chain = read(text, options);
  expect([chain.quotes, chain.spot(), chain.valuationDate()]).toEqual([QUOTES, ...market]);
});

test.each([
  ['their prices', 'Bid,Ask,Strike,Bid,Ask\n1.5,1.6,95,7.1,7.3\n0,4.4,102.5,2.4,2.5'],
  ['sections', 'Puts\nStrike,Bid,Ask\n95,1.5,1.6\n102.5,0,4.4\nCalls\nStrike,Bid,Ask\n95,7.1,7.3\n102.5,2.4,2.5'],
])('puts that come first are told by %s', (_, text) => {
  expect(new Set(read(text, { expiry: '2027-03-19' }).quotes)).toEqual(new Set(QUOTES));
});

describe('of several roots', () => {
  const line = (root, date, strike) =>
    `${date},${root}${date.slice(2).replaceAll('-', '')}C${strike},1,0,9,9.5,0,0,${strike},,,,,,,\n`;
  const text =
    CBOE + line('ACMEW', '2027-03-19', 90) + line('ACMEW', '2027-03-26', 91) + line('ACME1', '2027-04-16', 92);

  test('the fullest on each date is kept, and none that is adjusted', () => {
    const { quotes, name, notes } = read(text);
    expect([quotes.map(({ strike }) => strike), name, notes.length]).toEqual([[95, 95, 102.5, 102.5, 91], 'ACME', 2]);
  });

  test('one can be chosen', () => {
    expect(read(text, { root: 'acmew' }).quotes.map(({ strike }) => strike)).toEqual([90, 91]);
  });

  test('those of two underlyings are refused', () => {
    expect(() => read(CBOE + line('ZED', '2027-03-26', 90))).toThrow(/several underlyings/);
  });
});

test.each([
  ['a date of two meanings', ROWS.replaceAll('2027-03-19', '03/04/2027'), /Row 2, column Expiry.*ambiguous/],
  ['a bare count as the expiry', ROWS.replaceAll('2027-03-19', '74'), /is no date/],
  ['a price that is no number', ROWS.replace('7.3', '7.3x'), /Row 2, column Ask.*not a number/],
  ['a stray delimiter', ROWS.replace('7.1', '7,1'), /Row 2: there are 6 cells/],
  ['a missing strike', ROWS.replace(',95,P', ',,P'), /Row 3, column Strike/],
  ['no kind', ROWS.replace('Type', 'Note'), /call or a put/],
  ['no expiry', BARE, /no expiry/],
  ['a symbol that its row contradicts', CBOE.replace('95.00', '96.00'), /is not the call at 96/],
  [
    'two days of quotes',
    `${ROWS.replace('\n', ',Date\n').replace('7.3', '7.3,2027-01-04').replace('1.6', '1.6,2027-01-05')}`,
    /more than one day/,
  ],
])('a file is refused for %s', (_, text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  'ACME  270319P00102500',
  'O:ACME270319P00102500',
  '-ACME270319P102.5',
  'ACME-19MAR27-102.5-P',
  'ACME 03/19/2027 102.50 P',
  'ACME US 03/19/27 P102.5 Equity',
])('the symbol %s is read', (text) => {
  expect(readSymbol(text)).toEqual({ root: 'ACME', expiry: '2027-03-19', option: 'put', strike: 102.5 });
});
