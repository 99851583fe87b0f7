import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DateReader } from '../../src/sheets/cells/dates.ts';
import { Misread } from '../../src/sheets/text.ts';
import { NumberReader } from '../../src/sheets/cells/numbers.ts';
import { priceCsv, tradesOf } from './read.ts';

const CLEAN = `id,payoff,option,strike,maturity,knock,lower,upper,spot,volatility,rate,dividendYield
Zürich €,vanilla,call,11800,0.5,out,10500,,11950.25,0.14,-0.0025,
cable,asset-or-nothing,put,1.275,1,in,,1.4,1.25,0.073,0.05,0.01
`;
const german = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a book is the same', () => {
  const clean = tradesOf(CLEAN);

  test('as the JSON that it stands for', () => {
    expect(clean[0]).toEqual({
      id: 'Zürich €',
      contract: {
        payoff: { type: 'vanilla', option: 'call', strike: 11800 },
        maturity: 0.5,
        barrier: { type: 'single', knock: 'out', lower: 10500 },
      },
      market: { spot: 11950.25, volatility: 0.14, rate: -0.0025 },
    });
    expect(clean[1].contract.payoff).toEqual({ type: 'asset-or-nothing', option: 'put', strike: 1.275 });
  });

  test.each(
    Object.entries({
      'with a byte-order mark': `\ufeff${CLEAN}`,
      'in UTF-16 LE': utf16(`\ufeff${CLEAN}`),
      'in UTF-16 BE': utf16(`\ufeff${CLEAN}`).swap16(),
      'in UTF-16 without a mark': utf16(CLEAN.replaceAll(',', '\t')),
      'in Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
      'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
      'with CR': CLEAN.replaceAll('\n', '\r'),
      'with semicolons': CLEAN.replaceAll(',', ';'),
      'with decimal commas': german,
      'with decimal commas and thousands': german.replace('11950,25', '11.950,25').replace('11800', '11.800'),
      'with thousands': CLEAN.replace('11950.25', '"11,950.25"').replace('11800', '"11,800"'),
      'with spaces and apostrophes in numbers': CLEAN.replace('11800', '11\u202f800').replace('10500', "10'500"),
      'with percentages': CLEAN.replace('0.14', '14%').replace('0.073', '7.3 %').replace('-0.0025', '−0.25%'),
      "in an accountant's format": CLEAN.replace('-0.0025', '(0.0025)').replace('11800', '$11800.00'),
      'with exponents': CLEAN.replace('11800', '1.18E+04'),
      'in any case and spacing': CLEAN.replace('dividendYield', ' Dividend yield ')
        .replace('strike', 'STRIKE')
        .replace('asset-or-nothing,put', 'Asset or Nothing, PUT\u00a0')
        .replace(',out', ',Knock-Out'),
      'with everything quoted': CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      'under a title': `sep=,\n"Spot, strike and a stray quote,,,\n\n${CLEAN}`,
      'with empty rows': CLEAN.replaceAll('\n', '\n\n,,,,\n  \n'),
      'with an empty first and last column': CLEAN.replace(/^.+$/gm, ',$&,'),
      'without its last empty cells': CLEAN.replace(',\n', '\n'),
      'with a delimiter after each trade': CLEAN.replace(/(?<=\n.+)\n/g, ',\n'),
    }),
  )('%s', (_name, file) => {
    expect(tradesOf(file)).toEqual(clean);
  });

  test('whatever its ids hold, under any delimiter', () => {
    const id = fc.string({ unit: fc.constantFrom(...'a,;\t"é =|'), maxLength: 8 }).map((text) => `<${text}>`);
    const property = fc.property(fc.array(id), fc.constantFrom(',', ';', '\t', '|'), (ids, delimiter) => {
      const file = stringify([['id', 'spot', 'rate'], ...ids.map((each) => [each, 1, 2])], { delimiter });
      expect(tradesOf(file).map((trade) => [trade.id, trade.market])).toEqual(
        ids.map((each) => [each, { spot: 1, rate: 2 }]),
      );
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('numbers', () => {
  const read = (text, others = [], { delimiter = ';', declared, unit = 'money' } = {}) => {
    const reader = new NumberReader(declared, delimiter);
    for (const each of [text, ...others]) reader.study(each, unit);
    const value = reader.read(text, unit);
    return value instanceof Misread ? value.detail : value;
  };

  test.each([
    ['1,234', ['0,25'], 1.234],
    ['1,234', ['0.25', '2,000.5'], 1234],
    ['1,234', ['1,000,000'], 1234],
    ['1.234', ['0.25'], 1.234],
    ['1.234', ['2.000,5'], 1234],
    ['0,234', [], 0.234],
    ['1234,567', [], 1234.567],
    ['12,34,567.5', [], 1234567.5],
  ])('%s beside %j is %d', (text, others, value) => {
    expect(read(text, others)).toBe(value);
  });

  test.each([
    ['1,234', []],
    ['1,234', ['0.25']],
    ['1.234', []],
    ['1.234', ['0,25']],
    ['1.234', ['0,25', '0.5']],
  ])('%s beside %j is ambiguous', (text, others) => {
    expect(read(text, others)).toMatch(/is ambiguous: it could be (1234 or 1.234|1.234 or 1234)/);
  });

  test('a point in a comma-separated file is a decimal point, and a declared mark settles the rest', () => {
    expect(read('1.234', [], { delimiter: ',' })).toBe(1.234);
    expect(read('1.234', [], { declared: 'comma' })).toBe(1234);
    expect(read('0.25', [], { declared: 'comma' })).toMatch(/not a number with a decimal comma/);
  });

  test.each([
    'N/A',
    '#N/A',
    '-',
    'NaN',
    'Infinity',
    '0x10',
    '1,23,4',
    '1.2.3',
    '12 34',
    '1e',
    '--1',
    '(-1)',
    '.',
    '100k',
    '5%',
  ])('%s is no amount', (text) => {
    expect(read(text)).toMatch(/is not a number|cannot be a percentage/);
  });

  test("any number in any locale's format is read as itself or refused", () => {
    const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE', 'es-ES');
    const number = fc.tuple(fc.integer(), fc.nat(6)).map(([digits, places]) => Number(`${digits}e-${places}`));
    const property = fc.property(locale, fc.array(number, { minLength: 1 }), (name, values) => {
      const texts = values.map((value) => value.toLocaleString(name, { maximumFractionDigits: 6 }));
      expect(read(texts[0], texts)).toBeOneOf([values[0], expect.stringContaining('ambiguous')]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('dates', () => {
  const readDate = (text, order) => new DateReader(order).read(text);

  test.each([
    '2027-03-25',
    '2027/3/25',
    '20270325',
    '25/03/2027',
    '3/25/2027',
    '25.03.2027',
    '25-Mar-27',
    '25 March 2027',
    'Mar 25, 2027',
    '2027-03-25 00:00:00',
    '2027-03-25T00:00:00.000Z',
  ])('%s', (text) => {
    expect(readDate(text, undefined)).toBe('2027-03-25');
  });

  test.each([
    ['03/04/2027', 'could be 2027-04-03 or 2027-03-04'],
    ['25/03/27', 'could be 2027-03-25 or 2025-03-27'],
    ['2027-02-30', 'not a date in the calendar'],
    ['1 Foo 2027', 'not a date in the calendar'],
  ])('%s is refused', (text, reason) => {
    expect(readDate(text, undefined).detail).toContain(reason);
  });

  test('a declared order is followed', () => {
    expect(readDate('03/04/2027', 'month-first')).toBe('2027-03-04');
    expect(readDate('25/03/2027', 'month-first')).toBeInstanceOf(Misread);
  });
});

describe('a fault names its row, column and cause', () => {
  const titled = `My book\n\n${CLEAN.replace('cable', '\ncable')}`;

  test.each([
    ['1.275', '"1,275"', 'Row 6, column strike: "1,275" is ambiguous'],
    [',1,in', ',03/04/2027,in', 'Row 6, column maturity: "03/04/2027" is ambiguous'],
    [
      ',1,in',
      ',Jun-27,in',
      'Row 6, column maturity: "Jun-27" is not a number of years, a tenor such as 6M, or a date.',
    ],
    [',1,in', ',2027-03-04,in', 'Row 6, column maturity: A date needs a valuationDate.'],
    [',put', ',straddle', 'Row 6, column option: "straddle" is not one of: call, put.'],
    [',put', ',', 'Row 6, column option: A value is needed.'],
    ['0.073', '', 'Row 6, column volatility: A value is needed.'],
    ['0.073', '7.3', 'Row 6, column volatility: Must be between'],
    ['0.073', '0,073', 'Row 6: There are 13 cells, and the header has 12.'],
    [',1.4,', ',,', 'Row 6, column knock: '],
  ])('%s as %s fails its row alone', (from, to, detail) => {
    expect(priceCsv(titled.replace(from, to)).map(({ error }) => error?.detail)).toEqual([
      undefined,
      expect.stringContaining(detail),
    ]);
  });

  test('a stray comma is noticed even when the cell that it pushes out is empty', () => {
    expect(priceCsv(CLEAN.replace('0.14', '1,1'))[0].error.detail).toContain('There are 13 cells');
  });

  test('rows that an open quotation mark swallows are not lost in silence', () => {
    const file = CLEAN.replace('Zürich €', '"a').replace('cable', 'b"');
    expect(priceCsv(file)[0].error.detail).toContain('quotation mark');
  });

  test.each([
    [titled.replace('upper', 'uper'), 'Row 3, column H: "uper" is an unknown column'],
    [titled.replace('rate', 'rate (days)'), 'Row 3, column K: "rate (days)" is an unknown column'],
    [titled.replace('upper', 'Lower'), 'Row 3, column H: "Lower" repeats the column lower'],
    [titled.replace(',put', ',"put'), 'Row 6, column C: a quotation mark'],
    [CLEAN.slice(CLEAN.indexOf('\n')), 'no header row'],
    ['', 'no header row'],
    [Buffer.concat([Buffer.from(CLEAN), Buffer.of(0xe9)]), 'line 2 is not Windows-1252'],
    [Buffer.from(CLEAN.replace('cable', '\xcf\xe5\xf0\xe2'), 'latin1'), 'line 3 is not Windows-1252'],
    [`id,spot${',x'.repeat(1.2e6)}`, 'the row is over 2 MiB'],
    [`id,spot\n${'x'.repeat(3e6)}`, 'Row 2, column A: the row is over 2 MiB'],
    ['PK\x03\x04', 'damaged'],
  ])('a file that cannot be read is refused whole: %#', (file, detail) => {
    expect(() => priceCsv(file)).toThrow(detail);
  });
});
