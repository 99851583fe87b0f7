import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { pointersOf, requestWith, termsWith } from '../contract/requests.ts';
import { totalsOf } from '../portfolio/repricing.ts';

const DAY = 86_400_000;
const dayAfter = (date, days) => new Date(Date.parse(date) + Math.round(days) * DAY).toISOString().slice(0, 10);
const dateOf = (maturity, market) => dayAfter(market.valuationDate, 365 * termsWith({ maturity }, market).maturity);
const answer = (contract, market) => price(requestWith(contract, market, { greeks: ['vega', 'rho'] }));
const FRIDAY = { valuationDate: '2026-06-12', calendar: { holidays: [] } };

describe('ON', () => {
  it.each([
    ['a Tuesday', '2026-06-09', undefined, '2026-06-10'],
    ['a Friday without a calendar', '2026-06-12', undefined, '2026-06-15'],
    ['the eve of a long weekend', '2026-06-12', ['2026-06-15'], '2026-06-16'],
    ["a month's last Friday", '2026-10-30', [], '2026-11-02'],
  ])('is the next business day after %s', (_name, valuationDate, holidays, expected) => {
    expect(dateOf('ON', { valuationDate, calendar: holidays && { holidays } })).toBe(expected);
  });

  it('is one day without a valuation date', () => {
    expect(termsWith({ maturity: 'ON' }).maturity).toBe(1 / 365);
  });
});

describe('of two tenors on one day', () => {
  const at = (key, values) => (times) => times.map((time) => ({ [key]: time, value: values[time] }));
  const typed = (type, points) => (times) => ({ type, points: points(times) });
  const [volatilities, rates] = [
    { '1D': 0.4, '2D': 0.2, '1M': 0.22 },
    { '1D': 0.09, '2D': 0.03, '1M': 0.04 },
  ];
  const slices = (times) => times.map((expiry) => ({ expiry, strikes: [100], values: [volatilities[expiry]] }));
  const contract = { maturity: '2W', barrier: { type: 'single', upper: 108 } };

  it.each([
    ['volatility', '[0]', at('until', volatilities)],
    ['volatility', '.points[0]', typed('implied', at('expiry', volatilities))],
    ['volatility', '.slices[0]', (times) => ({ type: 'grid', slices: slices(times) })],
    ['rate', '[0]', at('until', rates)],
    ['rate', '.points[0]', typed('zero', at('time', rates))],
    ['dividendYield', '.points[0]', typed('discount', at('time', { '1D': 0.999, '2D': 0.9998, '1M': 0.998 }))],
    ['dividendYield', '.points[0]', typed('forwards', at('time', { '1D': 100.1, '2D': 100.02, '1M': 100.2 }))],
  ])('the later counts in %s%s, and has the whole bucket', (field, path, curve) => {
    const [both, one] = [
      ['1D', '2D', '1M'],
      ['2D', '1M'],
    ].map((times) => ({ ...FRIDAY, [field]: curve(times) }));
    const message = `market.${field}${path} has no effect: 1D and 2D fall on one day, and the later in the list counts.`;
    expect(answer(contract, both)).toEqual({
      ...answer(contract, one),
      warnings: [{ code: 'field-ignored', message }],
    });
    if (field === 'dividendYield') return;
    const [found, expected] = [both, one].map((market) => {
      const whole = requestWith(contract, market);
      return totalsOf(whole.contract, whole.market).buckets[field === 'rate' ? 'rho' : 'vega'].map(({ value }) =>
        Math.abs(value),
      );
    });
    expect(found).toEqual([0, ...expected]);
  });

  it('the later counts beyond the maturity too', () => {
    const volatility = (times) => typed('implied', at('expiry', { '1W': 0.2, '12M': 0.4, '1Y': 0.3 }))(times);
    const [both, one] = [
      ['1W', '12M', '1Y'],
      ['1W', '1Y'],
    ].map((times) => answer(contract, { volatility: volatility(times) }));
    expect(both.price).toBe(one.price);
  });

  it.each([[['1M', '1W']], [['1M', '1M']], [['2026-06-15', '2026-06-15']], [['2026-06-16', 'ON']]])(
    '%j is refused',
    (times) => {
      const rate = { type: 'zero', points: times.map((time) => ({ time, value: 0.03 })) };
      expect(pointersOf(requestWith({}, { ...FRIDAY, rate }))).toEqual(['/market/rate/points/1/time']);
    },
  );

  it("a contract's are refused", () => {
    const request = requestWith({ exercise: 'bermudan', exerciseTimes: ['1D', '2D'] }, FRIDAY);
    expect(pointersOf(request)).toEqual(['/contract/exerciseTimes/1']);
  });
});

describe('tenors from the spot date', () => {
  const fx = (valuationDate, spotDate, holidays = []) => ({
    valuationDate,
    spotDate,
    tenorsFrom: 'spot-date',
    calendar: { holidays },
  });

  it.each([
    ['plainly', fx('2026-06-08', '2026-06-10'), '1M', '2026-07-08', '2026-07-10'],
    ['over a weekend', fx('2026-06-09', '2026-06-11'), '1M', '2026-07-09', '2026-07-13'],
    ['over a holiday', fx('2026-06-08', '2026-06-10', ['2026-07-09']), '1M', '2026-07-07', '2026-07-10'],
    ['back into the month', fx('2026-03-26', '2026-03-30'), '2M', '2026-05-27', '2026-05-29'],
    ["from a month's last business day", fx('2026-02-25', '2026-02-27'), '1M', '2026-03-27', '2026-03-31'],
    ['with a lag of one day', fx('2026-06-12', 'ON'), '1Y', '2027-06-14', '2027-06-15'],
    ['without a calendar', { ...fx('2026-06-09', '2D'), calendar: undefined }, '1M', '2026-07-09', '2026-07-13'],
    ['but for weeks', fx('2026-06-08', '2026-06-10'), '2W', '2026-06-22', '2026-06-22'],
  ])('count %s', (_name, market, tenor, expiry, delivery) => {
    const trade = (expires, delivers, dating) =>
      answer(
        {
          maturity: expires,
          deliveryDate: delivers,
          barrier: { type: 'single', lower: 90, monitoring: { every: 'week' } },
        },
        {
          ...dating,
          volatility: {
            type: 'implied',
            points: [
              { expiry: '3D', value: 0.3 },
              { expiry: expires, value: 0.2 },
            ],
          },
          rate: { type: 'zero', dayCount: 'ACT/360', compounding: 'simple', points: [{ time: delivers, value: 0.06 }] },
          dividendYield: { type: 'forwards', points: [{ time: delivers, value: 100.2 }] },
        },
      );
    expect(trade(tenor, tenor, market)).toEqual(trade(expiry, delivery, { ...market, tenorsFrom: undefined }));
  });

  it('give an expiry whose own spot date is the delivery', () => {
    const isOpen = (date) => new Date(date).getUTCDay() % 6 !== 0;
    const next = (date) => (isOpen(dayAfter(date, 1)) ? dayAfter(date, 1) : next(dayAfter(date, 1)));
    fc.assert(
      fc.property(fc.nat(1500), fc.integer({ min: 1, max: 24 }), (offset, months) => {
        const today = next(dayAfter('2026-01-01', offset));
        const market = fx(today, next(next(today)));
        const { maturity, delivery } = termsWith({ maturity: `${months}M`, deliveryDate: `${months}M` }, market);
        const delivered = dayAfter(today, 365 * delivery.deliveryDate);
        const monthOf = (date) => 12 * Number(date.slice(0, 4)) + Number(date.slice(5, 7));
        expect(next(next(dayAfter(today, 365 * maturity)))).toBe(delivered);
        expect(monthOf(delivered) - monthOf(market.spotDate)).toBe(months);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it.each([
    [{ spotDate: '2D' }, '/market/valuationDate'],
    [{ valuationDate: '2026-06-08' }, '/market/spotDate'],
    [{ valuationDate: '2026-06-08', spotDate: 0.01 }, '/market/spotDate'],
    [{ valuationDate: '2026-06-08', spotDate: '2Y' }, '/market/spotDate'],
  ])('cannot count from %j', (market, pointer) => {
    expect(pointersOf(requestWith({}, { ...market, tenorsFrom: 'spot-date' }))).toEqual([pointer]);
  });
});
