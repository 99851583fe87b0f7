import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readQuotes } from '../../src/sheets/quotes/read-quotes.ts';
import { writeQuotes } from '../../web/smile/write-quotes.ts';

describe('pasted FX quotes', () => {
  const slices = [
    { expiry: '1M', atm: 0.072, riskReversal25: -0.0035, butterfly25: 0.0018 },
    { expiry: '1Y', atm: 0.08, riskReversal25: 0.007, butterfly25: 0.003 },
  ];

  it.each([
    'Tenor\tATM\t25D RR\t25D BF\r\n1M\t7.200\t-0.350\t0.180\r\n1Y\t8.000\t0.700\t0.300\r\n',
    'EURUSD mids\n\n\tATM Vol\tBF25\tRR25\n1m\t7.2%\t0.18%\t(0.35%)\n1 year\t8%\t0.3%\t0.7%',
    'Expiry;ATM;25Δ Risk Reversal;25Δ Fly\n1M;7,2;−0,35;0,18\n1Y;8;0,7;0,3',
    'expiry,atm,riskReversal25,butterfly25\n1M,0.072,-0.0035,0.0018\n1Y,0.08,0.007,0.003',
    'ATM  25D RR  25D BF\n1M  7.2  -0.35  0.18\n1Y  8  0.7  0.3',
    '\t1M\t1Y\nATM\t7.2\t8\nRR\t-0.35\t0.7\nBF\t0.18\t0.3',
    'Expiry\tATM %\tRR25 (bp)\tBF25 (bp)\t10D RR\t10D BF\n1M\t7.2\t-35\t18\t\t\n1Y\t8\t70\t30\t-\t#N/A',
  ])('are read from %j', (text) => {
    expect(readQuotes(text, 1.085)).toMatchObject({ type: 'fx-quotes', skipped: [] });
    expect(readQuotes(text, 1.085).slices).toEqual(slices);
  });

  it.each([
    'Tenor\tATM Bid\tATM Ask\t25D RR Bid\t25D RR Ask\t25D BF\n1M\t7.1\t7.3\t-0.45\t-0.25\t0.18\n1Y\t7.9\t8.1\t0.6\t0.8\t0.3',
    '\tATM\t\t25D RR\t\t25D BF\t\nExp\tBid\tAsk\tBid\tAsk\tBid\tAsk\n1M\t7.1\t7.3\t-0.45\t-0.25\t0.1\t0.26\n1Y\t7.9\t8.1\t0.6\t0.8\t0.2\t0.4',
    'Tenor\tATM bid/ask\tRR\tBF\n1M\t7.1/7.3%\t-0.45 / -0.25\t0.18\n1Y\t7.9/8.1\t0.6/0.8\t0.3',
    '\t1M\t1Y\nATM bid\t7.1\t7.9\nATM offer\t7.3\t8.1\nRR\t-0.35\t0.7\nBF\t0.18\t0.3',
  ])('are the mids of %j', (text) => {
    expect(readQuotes(text, 1.085).slices).toEqual(slices);
    expect(readQuotes(text, 1.085).notes).toEqual(['Each quote is the mid of its bid and ask.']);
  });

  it('have their forwards outright, or in points of a known pip', () => {
    const table = (heading, near, far) => `Tenor\t${heading}\tATM\n1M\t${near}\t7.2\n1Y\t${far}\t8`;
    const forwards = [
      { time: '1M', value: 149.55 },
      { time: '1Y', value: 144.8 },
    ];
    expect(readQuotes(table('Forward', '149,55', '144,8'), 150).forwards).toEqual(forwards);
    expect(readQuotes(table('Fwd pts', -45, -520), 150, 0.01).forwards).toEqual(forwards);
  });

  it('are smile strangles where each leg has its volatility', () => {
    const quotes = readQuotes('\t25P\tATM\t25C\n1M\t7.555\t7.2\t7.205\n1Y\t7.95\t8\t8.65', 1.085);
    expect([quotes.strangle, quotes.slices]).toEqual(['smile', slices]);
  });

  it('may be at the money alone or a smile by delta, and are written back so', () => {
    const points = [
      { delta: -0.025, value: 0.09 },
      { delta: 0.35, value: 0.079 },
    ];
    const mixed = [{ expiry: '1W', atm: 0.07 }, slices[0], { expiry: '1Y', atm: 0.08, points }];
    const text = 'Tenor\tATM\tRR\tBF\t2.5D Put\tC35\n1W\t7\n1M\t7.2\t-0.35\t0.18\n1Y\t8\t\t\t9\t7.9';
    expect(readQuotes(text, 1.085).slices).toEqual(mixed);
    expect(readQuotes(writeQuotes({ type: 'fx-quotes', slices: mixed }), 1.085).slices).toEqual(mixed);
  });

  it('name the columns that are not read', () => {
    const text = 'Tenor\tDate\tFwd Pts\tATM\tRR\tBF\n1M\t15-Feb-27\t12\t7.2\t-0.35\t0.18';
    expect(readQuotes(text, 1.085)).toMatchObject({ slices: [slices[0]], skipped: ['Date', 'Fwd Pts'] });
  });
});

describe('a pasted grid', () => {
  const gridAt = (...expiries) => [
    { expiry: expiries[0], strikes: [3600, 4000], values: [0.245, 0.201] },
    { expiry: expiries[1], strikes: [3600, 4000, 4400], values: [0.23, 0.205, 0.19] },
  ];

  it.each([
    ['\t90%\t100%\t110%\n3M\t24.5\t20.1\t\n1Y\t23\t20.5\t19', gridAt('3M', '1Y')],
    ['Strike\t0.25\t1\n3,600\t0.245\t0.23\n4,000\t0.201\t0.205\n4,400\t\t0.19', gridAt(0.25, 1)],
    ['Days,"3,600","4,000","4,400"\n91,24.5,20.1,\n365,23,20.5,19', gridAt('91D', '365D')],
    ['\t3600\t4000\t4400\n46465\t24.5\t20.1\n46738\t23\t20.5\t19', gridAt('2027-03-19', '2027-12-17')],
    [
      'Strike\tExpiry\tIV\n3600\t19/03/27\t24.5\n4000\t19/03/27\t20.1\n3600\t17/12/2027\t23\n4000\t17/12/2027\t20.5\n4400\t17/12/2027\t19',
      gridAt('2027-03-19', '2027-12-17'),
    ],
    ['\tMar-27\tDecember 2027\n3600\t24.5\t23\n4000\t20.1\t20.5\n4400\t\t19', gridAt('2027-03-19', '2027-12-17')],
    ['\t3600\t4000\t4400\nJAN27\t24.5\t20.1\nMay 27\t23\t20.5\t19', gridAt('2027-01-15', '2027-05-21')],
    [
      'Expiry\tStrike\tBid Vol\tAsk Vol\n3M\t3600\t24\t25\n3M\t4000\t20\t20.2\n1Y\t3600\t22\t24\n1Y\t4000\t20\t21\n1Y\t4400\t18\t20',
      gridAt('3M', '1Y'),
    ],
    [
      '\t\t90%\t100%\t110%\n3M\tBid\t24\t20\t\n\tAsk\t25\t20.2\t\n1Y\tBid\t22\t20\t18\n\tAsk\t24\t21\t20',
      gridAt('3M', '1Y'),
    ],
  ])('is read from %j', (text, slices) => {
    expect(readQuotes(text, 4000).slices).toEqual(slices);
  });

  it.each([
    'Expiry\tForward\t3600\t4000\t4400\n3M\t4,020\t24.5\t20.1\n1Y\t4,085.5\t23\t20.5\t19',
    'Strike\t3M\t1Y\nFwd\t4020\t4085.5\n3600\t24.5\t23\n4000\t20.1\t20.5\n4400\t\t19',
  ])('has its forwards in %j', (text) => {
    const forwards = [
      { time: '3M', value: 4020 },
      { time: '1Y', value: 4085.5 },
    ];
    expect(readQuotes(text, 4000)).toMatchObject({ slices: gridAt('3M', '1Y'), forwards });
  });
});

it.each([
  ['7.2', 'Paste a line of headings'],
  ['Expiry\tATM\tRR\n1M\t7.2\t0.3', 'only one of the two quotes at 25 delta'],
  ['Expiry\tATM\tRR\tBF\n1M\t7.2\t0.3\t0.1\n2M\t7.2\t\t0.1', 'Line 3: "" is not a number'],
  ['Expiry\tATM\tATM\tRR\tBF\n1M\t7.1\t7.3\t0.3\t0.1', 'Line 1: "ATM" repeats'],
  ['Expiry\tATM\tRR\tBF\tRR10\n1M\t7.2\t0.3\t0.1\t0.5', 'only one of the two quotes at 10 delta'],
  ['Expiry\tATM\tRR\tBF\n03/04/2027\t7.2\t0.3\t0.1', 'Line 2: "03/04/2027" is not one date'],
  ['Expiry\tATM bid\tRR\tBF\n1M\t7.1\t0.3\t0.1', '"ATM bid" has no ask beside it'],
  ['Expiry\tATM bid\tATM ask\n1M\t7.3\t7.1', '"7.3" is a bid over its ask'],
  ['Expiry\tATM bid\tATM ask\n1M\t\t7.1', '"7.1" is one side alone'],
  ['Expiry\tStrike\tBid\tAsk\n1M\t1.1\t7.1\t7.3', '"Bid" could be a price'],
  ['Expiry\tStrike\tType\tBid\tAsk\n1M\t1.1\tC\t7.1\t7.3', 'prices of options'],
  ['Expiry\tFwd\tStrike\tVol\n1M\t1.09\t1\t7\n1M\t1.1\t1.1\t7', '"1.1" is a second forward'],
])('refuses %j', (text, reason) => {
  expect(() => readQuotes(text, 1.085)).toThrow(reason);
});

it('reads back the surface that it writes', () => {
  const between = (min, max) => fc.integer({ min, max }).map((count) => count / 10_000);
  const slicesOf = (fields) =>
    fc
      .array(fc.record(fields), { minLength: 1, maxLength: 3 })
      .chain((slices) =>
        fc
          .constantFrom([0.25, 1, 2], ['1W', '6M', '2Y'], ['2027-03-19', 1.5, '2Y'])
          .map((expiries) => slices.map((slice, index) => ({ expiry: expiries[index], ...slice }))),
      );
  const volatility = between(20, 25_000);
  const spread = between(-300, 300);
  const surfaces = fc.oneof(
    fc.record({
      type: fc.constant('fx-quotes'),
      slices: slicesOf({ atm: volatility, riskReversal25: spread, butterfly25: spread }),
    }),
    fc.record({
      type: fc.constant('grid'),
      slices: slicesOf({ strikes: fc.constantFrom([1, 1.125], [0.9, 1200]), values: fc.tuple(volatility, volatility) }),
    }),
    fc.record({
      type: fc.constant('svi'),
      slices: slicesOf({ a: spread, b: volatility, rho: spread, m: spread, sigma: volatility }),
    }),
  );
  const readsBack = (surface) => {
    expect(readQuotes(writeQuotes(surface), 1.1)).toMatchObject(surface);
  };
  fc.assert(fc.property(surfaces, readsBack), { seed: 1 });
});
