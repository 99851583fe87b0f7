import { describe, expect, test } from 'vitest';
import { DateReader } from '../../src/sheets/cells/dates.ts';
import { answerTo, fileWith, fxFileWith, priceCsv, tradesOf } from './read.ts';

const fx = (cells, options?) => priceCsv(fxFileWith(cells), options)[0];
const contractOf = (cells) => tradesOf(fxFileWith(cells))[0].contract;
const AT_EXPIRY = { times: ['2027-06-16'] };

test.each([
  ['American Up-and-Out', 'out', undefined],
  ['American Knock-In', 'in', undefined],
  ['Amer KO', 'out', undefined],
  ['AKI', 'in', undefined],
  ['European Up-and-Out', 'out', AT_EXPIRY],
  ['European KI', 'in', AT_EXPIRY],
  ['RKO (European)', 'out', AT_EXPIRY],
  ['ERKI', 'in', AT_EXPIRY],
  ['European Call Up-and-In', 'in', undefined],
])('in FX, %s says when the barrier is watched', (Product, knock, monitoring) => {
  const { exercise = 'european', barrier } = contractOf({ Product, upper: 1.18 });
  expect([exercise, barrier.knock, barrier.monitoring]).toEqual(['european', knock, monitoring]);
});

describe('a descriptive column', () => {
  test('that names the barrier is used', () => {
    expect(contractOf({ Strategy: 'RKI', upper: 1.18 }).barrier.knock).toBe('in');
  });

  test.each([
    { Strategy: 'RKI', Product: 'Up-and-Out' },
    { Strategy: 'Q3 RKI programme' },
    { Strategy: 'Protective put' },
    { Strategy: 'FX Accumulator' },
    { Instrument: 'FX Asian Option' },
    { Instrument: 'FX Forward' },
    { Instrument: 'Autocallable' },
    { Instrument: 'FX Vanilla Option' },
    { Description: 'GBPUSD 1.10 call' },
    { Description: 'USD call 1.10' },
    { Description: '6M digital 1.10' },
    { Description: '6M 1.10 EKO 1.18' },
    { Comment: 'client wants it down-and-out' },
    { Comment: 'quanto into CHF' },
    { Comment: 'knocked out on Tuesday' },
    { Notes: 'Unwound 3 Dec' },
  ])('%j fails an up-and-out call', (cells) => {
    expect(fx({ upper: 1.18, ...cells }).error?.detail).toMatch(
      /contradicts|cannot be priced|not the trade's|not what the row|says vanilla/,
    );
  });

  test.each([
    { Strategy: 'Carry' },
    { Strategy: 'Cash' },
    { Strategy: 'Put spread' },
    { Description: 'EUR call USD put 1.10 RKO 1.18' },
    { Description: 'USD put 1.10' },
    { Comment: 'put on hold, do call the Asian client' },
    { Comment: 'hedge of the DNT' },
    { Comment: 'not knocked out' },
    { Counterparty: 'Asian Basket Co' },
  ])('%j leaves it alone', (cells) => {
    expect(fx({ upper: 1.18, ...cells }).price).toBe(fx({ upper: 1.18 }).price);
  });

  test('is not searched for its ticker, or if it is kept', () => {
    expect(priceCsv(fileWith({ Ticker: 'KO US', Description: 'KO 100 call' }))[0].error).toBeUndefined();
    expect(fx({ Strategy: 'Asian' }, { keep: 'Strategy' }).error).toBeUndefined();
  });
});

describe("a trade's life", () => {
  test.each([
    [{ Status: 'Cancelled' }, 'closed'],
    [{ Status: 'Terminated', spot: '#N/A' }, 'closed'],
    [{ Status: 'Exercised' }, 'closed'],
    [{ Status: 'Matured', maturity: '2026-12-15' }, 'expired'],
    [{ upper: 1.18, 'KO Date': '2026-11-02' }, 'knocked-out'],
    [{ upper: 1.18, 'Hit Date': '2026-11-02', Status: 'Active' }, 'knocked-out'],
  ])('%j is worth nothing', (cells, state) => {
    expect(fx({ Notional: '5m', ...cells })).toMatchObject({ value: 0, greeks: { delta: 0 }, state });
  });

  test.each([
    [{ Status: 'Partially unwound' }, 'no known status'],
    [{ Status: 'Expired' }, 'runs until 2027-06-16'],
    [{ Status: 'Expired', maturity: '2026-12-17', paymentDate: '2026-12-21' }, 'still to come'],
    [{ upper: 1.18, 'Hit Date': '2027-01-04' }, 'after the valuation date'],
    [{ upper: 1.18, 'Hit Date': '2026-11-02', Touched: 'No' }, 'has not been hit'],
    [{ valuationDate: '2026-12-18T09:00Z', Cut: 'LDN' }, 'is not a time'],
  ])('%j fails', (cells, detail) => {
    expect(fx(cells).error?.detail).toContain(detail);
  });

  test.each([
    [{ Cut: 'NY' }, '2027-06-16T10:00:00-04:00'],
    [{ Cut: 'NY', maturity: '2027-01-15' }, '2027-01-15T10:00:00-05:00'],
    [{ 'Expiry Time': '3pm', Cut: 'Tokyo' }, '2027-06-16T15:00:00+09:00'],
    [{ 'Expiry Time': '16:00' }, '2027-06-16T16:00:00+01:00'],
    [{ Cut: 'NY', valuationDate: '2026-12-18' }, '2027-06-16'],
  ])('%j expires at %s', (cells, maturity) => {
    expect(contractOf({ valuationDate: '2026-12-18T09:00+01:00', ...cells }).maturity).toBe(maturity);
  });

  test('an ended position adds nothing to any total, and is not left out', () => {
    const on = (valuationDate, spot) => ({ EURUSD: { spot, volatility: 0.08, rate: 0.04, valuationDate } });
    const request = {
      markets: on('2026-12-18', 1.09),
      previousMarkets: on('2026-12-17', 1.08),
      buckets: true,
      scenarios: { spotShifts: [0.1] },
    };
    const totalsOf = (rows) => answerTo(`option,strike,maturity,Status\ncall,1.1,1,Live${rows}`, {}, request).totals;
    expect(totalsOf('\nput,1.2,1,Cancelled')).toEqual(totalsOf(''));
    expect(totalsOf('').EURUSD.pnl.spot).toBeGreaterThan(0);
  });
});

describe('a trade date', () => {
  const history = [
    { date: '2026-12-14', close: 100 },
    { date: '2026-12-15', close: 104, high: 111 },
    { date: '2026-12-16', close: 108 },
    { date: '2026-12-17', close: 109 },
  ];
  const market = { spot: 112, volatility: 0.2, rate: 0.05, valuationDate: '2026-12-18' };
  const rowOn = (own, cells) =>
    answerTo(fileWith({ 'Trade Date': '2026-12-14', maturity: '1M', ...cells }), {}, { today: own }).results[0];

  test('is the start on a market with a history, and moves nothing on one without', () => {
    expect(rowOn({ ...market, history }, { KO: 110 })).toMatchObject({
      state: 'knocked-out',
      hit: '2026-12-15',
      readAs: 'call 100, up-and-out 110, 14 Dec 26 to 14 Jan 27',
    });
    expect(rowOn(market, {}).price).toBe(rowOn(market, { maturity: '2027-01-18' }).price);
    expect(rowOn(market, { 'Start Date': '2026-12-14' }).price).toBe(rowOn(market, { maturity: '2027-01-14' }).price);
  });

  test('lets an expired trade and a note tell what they paid', () => {
    expect(rowOn({ ...market, history }, { maturity: '2026-12-16', Status: 'Expired' })).toMatchObject({
      price: 0,
      paid: [{ date: '2026-12-16', amount: 8 }],
    });
    const note = {
      payoff: 'note',
      option: undefined,
      coupon: '12%',
      frequency: 'monthly',
      'Trade Date': '2026-11-16',
      maturity: '3M',
    };
    expect(rowOn({ ...market, history }, note).paid).toEqual([{ date: '2026-12-16', amount: 1 }]);
  });

  test("keeps percentages off today's spot", () => {
    expect(rowOn({ ...market, history }, { strike: '100%' }).error.detail).toContain('does not start today');
  });
});

test.each([
  [{ Side: 'B', Notional: '5m', Product: 'UO', Barrier: 1.18 }, 'Buy EUR 5m call 1.10, up-and-out 1.18, 16 Jun 27'],
  [
    { Notional: '-$2.75m', Product: 'EKI', lower: 1.02, 'Rebate Amount': 25_000, 'Value Date': '2027-06-18' },
    'Sell EUR 2.5m call 1.10, down-and-in 1.02 at expiry rebate USD 25,000, 16 Jun 27, delivery 18 Jun 27',
  ],
  [
    { Side: 'S', Product: 'One-touch at hit', option: '', strike: '', upper: 1.2, Payout: '€100k' },
    'Sell EUR 100,000 on EURUSD, up one-touch 1.20 paid at hit, 16 Jun 27',
  ],
  [{ Style: 'A', Status: 'Void' }, 'EUR American call 1.10, 16 Jun 27: cancelled, and worth nothing'],
])('%j says how it was read', (cells, line) => {
  expect(fx(cells).readAs).toBe(line);
});

test.each(['de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da', 'pl'])('each month is read in %s', (language) => {
  for (let month = 0; month < 12; month++) {
    const day = new Date(Date.UTC(2027, month, 17));
    const written = day.toLocaleDateString(language, { dateStyle: 'long', timeZone: 'UTC' });
    const short = `17-${day.toLocaleDateString(language, { month: 'short', timeZone: 'UTC' })}-27`;
    for (const text of [written, short])
      expect(new DateReader(undefined).read(text)).toBe(day.toISOString().slice(0, 10));
  }
});

test.each([
  ['15/03/2027, 15/06/2027', ['2027-03-15', '2027-06-15']],
  ['2027-03-15,2027-06-15', ['2027-03-15', '2027-06-15']],
  ['Mon, Mar 15, 2027, Jun 15, 2027', ['2027-03-15', '2027-06-15']],
  ['46461,46553', ['2027-03-15', '2027-06-15']],
  ['0.25,0.4', [0.25, 0.4]],
  ['0,25, 0,4', [0.25, 0.4]],
  ['0,25', [0.25]],
])('%s is a list', (list, times) => {
  expect(contractOf({ upper: 1.18, 'Fixing Dates': list }).barrier.monitoring).toEqual({ times });
});

describe('a profile', () => {
  const profile = {
    headings: { Art: 'product', Richtung: 'side', Zins: 'rate %', Bemerkung: 'comment', Anderswo: 'lower' },
    keep: ['Abteilung'],
    words: { Verkauf: 'sell', Kaufoption: 'call', 'k.A.': '', Status: { 1: 'live', 9: 'cancelled' } },
  };
  const own = { option: undefined, rate: undefined, Art: 'RKO Kaufoption', Richtung: 'VERKAUF', Zins: 5, upper: 1.18 };
  const read = (cells, saved: object = profile) =>
    answerTo(fxFileWith({ ...own, ...cells }), { profile: JSON.stringify(saved) });

  test('maps headings and words, and gives back the cells as they were written', () => {
    const { results, warnings } = read({ Status: 1, Abteilung: 'Verkauf', lower: 'k.A.' });
    expect(results[0]).toMatchObject({
      value: -fx({ upper: 1.18 }).price,
      kept: { Status: '1', Abteilung: 'Verkauf' },
    });
    expect(warnings).toEqual([]);
    expect(read({ Status: 9 }).results[0].state).toBe('closed');
    expect(read({ Bemerkung: 'Lookback' }).results[0].error.detail).toContain('cannot be priced');
  });

  test.each([
    [{ heading: {} }, 'In the profile'],
    [{ headings: { Art: 'prodct' } }, 'The nearest is product'],
    [{ ...profile, keep: ['Art'] }, 'both reads and keeps'],
  ])('%j is refused', (saved, detail) => {
    expect(() => read({}, saved)).toThrow(detail);
  });
});

test('two rows with one id draw a warning', () => {
  const file = fileWith({ id: 'T1' });
  expect(answerTo(file + file.split('\n')[1]).warnings).toEqual([
    { code: 'duplicate-ids', message: expect.stringContaining('"T1" (row 2 and row 3)') },
  ]);
});
