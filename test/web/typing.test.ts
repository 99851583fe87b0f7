import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { Misread } from '../../src/sheets/text.ts';
import { AMOUNT, DATE, LEVEL, listOf, PERCENT, TIME } from '../../web/form/kinds.ts';
import { formatBound, formatFigure, formatMoney, formatPrice, formatWithin } from '../../web/format.ts';
import { reworded, sentenceOf } from '../../web/wording.ts';

describe('a field', () => {
  it.each([
    [PERCENT, '25%', 0.25],
    [PERCENT, '7.3', 0.073],
    [PERCENT, '-30bp', -0.003],
    [LEVEL, '1,000', 1000],
    [LEVEL, '90%', 85.5],
    [AMOUNT, '2.5m', 2_500_000],
    [TIME, '6m', '6M'],
    [TIME, '1y6m', '18M'],
    [TIME, '0.5', 0.5],
    [TIME, '18-Jun-27', '2027-06-18'],
    [TIME, '25/03/2027', '2027-03-25'],
    [DATE, '2027-01-15T00:00:00Z', '2027-01-15T00:00:00Z'],
    [listOf(TIME), '0.25 0.5,9M; 18 Jun 2028', [0.25, 0.5, '9M', '2028-06-18']],
  ])('reads %#: %2$s', (kind, text, value) => {
    expect(kind.read(text, 95)).toEqual(value);
  });

  it.each([
    [LEVEL, '1,5'],
    [LEVEL, '1e999'],
    [TIME, '03/04/2027'],
    [TIME, '31 Feb 2027'],
    [DATE, '6M'],
    [listOf(TIME), '3M, soon'],
  ])('does not guess at %#', (kind, text) => {
    expect(kind.read(text, 95)).toBeInstanceOf(Misread);
  });

  it('reads back the number that it shows', () => {
    const numbers = fc.tuple(fc.integer({ min: -1e9, max: 1e9 }), fc.integer({ min: -15, max: 6 }));
    const readsBack = ([digits, power]) => {
      const value = Number(`${digits}e${power}`);
      for (const kind of [PERCENT, LEVEL, AMOUNT]) expect(kind.read(kind.show(value))).toBe(value);
    };
    fc.assert(fc.property(numbers, readsBack), { seed: 1 });
  });
});

describe('a figure', () => {
  it('has no digits that are lost in its error', () => {
    expect(formatPrice({ price: 6e-67, errorEstimate: 2e-14 })).toBe('0');
    expect(formatPrice({ price: 3e-9, standardError: 1e-7 })).toBe('0');
    expect(formatFigure(-242_251.3, 2500)).toBe('-242,000');
    expect(formatFigure(-4e-30, 1e-12)).toBe('0');
    expect(formatPrice({ price: 6.123456e-13, errorEstimate: 2e-14 })).toBe('6.1e-13');
    expect(formatPrice({ price: 7.7137412, errorEstimate: 4.8e-5 })).toBe('7.71374');
  });

  it('has cents only where its error leaves them', () => {
    expect([120, 0.4, 1e-8].map((error) => formatMoney(195_313.91, error))).toEqual([
      '195,300',
      '195,313.9',
      '195,313.91',
    ]);
    expect(formatPrice({ price: 429_464.91, errorEstimate: 7 })).toBe('429,465');
  });

  it('is within its error of the value, beside a bound that is still one', () => {
    const sizes = fc.double({ min: -20, max: 9, noNaN: true }).map((power) => 10 ** power);
    const holds = (value, error) => {
      const read = (text) => Number(text.replaceAll(',', ''));
      expect(Math.abs(read(formatWithin(value, error, 5)) - value)).toBeLessThanOrEqual(Math.max(error, 1e-4 * value));
      expect(read(formatBound(error))).toBeGreaterThanOrEqual(error);
    };
    fc.assert(fc.property(sizes, sizes, holds), { seed: 2, numRuns: 300 });
  });
});

describe("the service's words", () => {
  const contract = { payoff: { type: 'vanilla', option: 'call', strike: 100 }, maturity: 1 };
  const market = { spot: 95, volatility: 0.25, rate: 0.1 };

  function faultOf(request) {
    try {
      price(request);
    } catch (error) {
      return sentenceOf(error.errors[0]);
    }
  }

  it.each([
    [{ market: { ...market, volatility: 30 } }, /^Volatility: Must be between [\d.]+% and [\d.]+%\.$/],
    [{ market: { ...market, spot: undefined } }, /^Spot: A value is needed\.$/],
    [{ market: { ...market, spot: -1 } }, /^Spot: Must be above 0\.$/],
    [{ contract: { ...contract, maturity: '2027-01-15' } }, /^Maturity: A date needs the valuation date\.$/],
    [{ contract: { ...contract, exercise: 'bermudan' } }, /^Exercise times: Bermudan exercise needs exercise times\.$/],
    [{ market: { ...market, dividends: [{ time: 0.5 }] } }, /^Dividend 1 amount: Fill in just one of/],
  ])("become the form's, in case %#", (changes, words) => {
    expect(faultOf({ contract, market, ...changes })).toMatch(words);
  });

  it('lose their paths in a warning', () => {
    const [{ message }] = price({ contract, market: { ...market, dividendYield: 0.6 } }).warnings;
    expect(reworded(message)).toBe('The dividend yield is 0.6, which means 60% a year.');
  });
});
