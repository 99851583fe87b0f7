import { describe, expect, test } from 'vitest';
import { answerTo, codesOf, fileWith, priceCsv, tradesOf } from './read.ts';

const HEADER = 'id,option,strike,maturity,lower,spot,volatility,rate';
const TRADE = 'T1,put,100,1,80,100,0.25,0.05';
const BOOK = `${HEADER}\n${TRADE}\n`;

test('each table is read by its own header', () => {
  const trades = tradesOf(
    `${BOOK}\nUpper barriers\nId,Call/Put,Upper,Strike,Expiry,Spot,Vol %,Rate\nT2,C,130,100,1,100,25,0.05\n${BOOK}`,
  );
  expect(trades.map(({ id, contract, market }) => [id, contract.barrier, market.volatility])).toEqual([
    ['T1', { type: 'single', lower: 80 }, 0.25],
    ['T2', { type: 'single', upper: 130 }, 0.25],
    ['T1', { type: 'single', lower: 80 }, 0.25],
  ]);
});

test.each([
  ['a title', `Exotics book\nRun by,J. Smith,on,2026-12-18 09:00\n${BOOK}`],
  ['group headings', `Trade,,,,,Market data,,\n${BOOK}`],
  ['a term that every row states', `Spot,100\n${BOOK}`],
  ['terms that say nothing new', `Product,Barrier options\nDay count,ACT/365\nContracts: 25\n${BOOK}`],
  ['totals', `${BOOK}Grand Total,,100,1,80,100,0.25,0.05`],
  ['a footer', `${BOOK}-----,-----\nEnd of report`],
])('%s is skipped, and reported', (_name, file) => {
  expect(tradesOf(file)).toEqual(tradesOf(BOOK));
  expect(codesOf(answerTo(file))).toEqual(['skipped-lines']);
});

test.each([
  [`${TRADE}\n${BOOK}`, 'Row 1 ("T1 put 100 1 80 100 0.25 0.05") looks like a trade'],
  [`${TRADE.replaceAll(',', ';')}\n${BOOK}`, 'looks like a trade'],
  [`${BOOK}${TRADE.replaceAll(',', '; ')}`, 'looks like a trade'],
  [`Dividend yield,3%\n${BOOK}`, 'sets "Dividend yield" outside the table'],
  [`Div yield: 3%\n${BOOK}`, 'sets "Div yield"'],
  [`${BOOK}Knock,In`, 'sets "Knock"'],
  [`Knock-ins\n${BOOK}`, 'has "Knock-ins"'],
  [`${BOOK}American\n${TRADE}`, 'has "American"'],
  [`,,,months,,,,\n\n${BOOK}`, 'has "months"'],
  [`${HEADER}\n,,,months,,spot ref,,%\n${TRADE}`, 'has "months"'],
  [
    `${BOOK}id,option,strike,maturity,ceiling,spot,volatility,rate\n${TRADE}`,
    'Row 3, column E: "ceiling" is an unknown',
  ],
  [`${BOOK}Nummer,Art,Basis,Laufzeit,Oben,Kurs,Vola,Zins\n${TRADE}`, 'Row 3, column A: "Nummer" is an unknown'],
])('%j is refused', (file, detail) => {
  expect(() => tradesOf(file)).toThrow(detail);
});

test('a header in two rows is read as one', () => {
  expect(tradesOf(`,,,,Knock-in,,,\n${BOOK}`)[0].contract.barrier).toEqual({ type: 'single', knock: 'in', lower: 80 });
  expect(tradesOf(`${HEADER}\n-,,,(months),,,%,bp\nT1,put,100,6,80,100,25,50`)).toMatchObject([
    { contract: { maturity: '6M' }, market: { volatility: 0.25, rate: 0.005 } },
  ]);
});

test('a valuation date above the header is that of its trades', () => {
  for (const line of ['Valuation Date:,18-Dec-26', 'Exotics book as of 18 Dec 2026', 'Book,Exotics,COB,46374']) {
    expect(tradesOf(`${line}\n${BOOK}`)[0].market.valuationDate).toBe('2026-12-18');
  }
});

test('a trade that is cut short fails, and is not taken for a note', () => {
  expect(priceCsv(`${BOOK}T2\nT3,call`).map(({ id, error }) => [id, error?.status])).toEqual([
    ['T1', undefined],
    ['T2', 400],
    ['T3', 400],
  ]);
});

describe('dates', () => {
  test('a serial date is a date wherever a date can stand', () => {
    const cells = (a, b, today) => ({
      valuationDate: today,
      maturity: b,
      exercise: 'bermudan',
      exerciseTimes: `${a}|${b}`,
      periods: `${a}:90:|${b}:80:`,
      monitoringTimes: a,
      volatility: `${a}:0.1|${b}:0.3`,
      rate: '',
      zeroRates: `${a}:0.1|${b}:0.2`,
      dividends: `${a}:4`,
      holidays: a,
      spotDate: today,
      deliveryDate: b,
    });
    expect(tradesOf(fileWith(cells(46465, 46738, 46374)))).toEqual(
      tradesOf(fileWith(cells('2027-03-19', '2027-12-17', '2026-12-18'))),
    );
    expect(priceCsv(fileWith({ dividends: '46465:4' }))[0].error.detail).toContain('A date needs a valuationDate');
  });

  test('a far end of a curve in years stays a number', () => {
    const [far, near] = [50_000, 1].map((end) => priceCsv(fileWith({ volatility: `0.5:0.1|${end}:0.3` }))[0].price);
    expect(far).toBeGreaterThan(0);
    expect(far).toBe(near);
  });

  test.each([
    [{ valuationDate: '12/18/2026' }, '2027-03-05'],
    [{ valuationDate: '18/12/2026' }, '2027-05-03'],
    [{ valuationDate: '2026-12-18', 'Trade Date': '30/11/2026' }, '2027-05-03'],
    [{ valuationDate: '2026-12-18', dividends: '1/15/2027:1' }, '2027-03-05'],
  ])('%j settles the order', (cells, maturity) => {
    expect(tradesOf(fileWith({ maturity: '3/5/2027', ...cells }))[0].contract.maturity).toBe(maturity);
  });

  test('dates in both orders settle nothing', () => {
    const file = fileWith({ maturity: '3/5/2027', valuationDate: '18/12/2026', dividends: '1/15/2027:1' });
    expect(priceCsv(file)[0].error.detail).toContain('"3/5/2027" is ambiguous');
  });

  test('a time of day is kept, also in a list, and one with no zone is warned of', () => {
    const file = fileWith({
      valuationDate: '18 Dec 2026 3:30 PM',
      maturity: '2027-06-18T00:00:00Z',
      dividends: '2027-03-01T09:30:00-05:00:1.5',
    });
    expect(tradesOf(file)).toMatchObject([
      {
        contract: { maturity: '2027-06-18T00:00:00Z' },
        market: {
          valuationDate: '2026-12-18T15:30:00Z',
          dividends: [{ time: '2027-03-01T09:30:00-05:00', amount: 1.5 }],
        },
      },
    ]);
    expect(codesOf(answerTo(file))).toEqual(['time-zone-assumed']);
  });
});
