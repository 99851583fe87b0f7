import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { CIR, pointersOf, requestWith, termsWith, timelineWith } from '../contract/requests.ts';

const dayAfter = (date, days) => new Date(Date.parse(date) + Math.round(days) * 86_400_000).toISOString().slice(0, 10);
const priceOf = (contract, market) => price(requestWith(contract, market, { greeks: [] })).price;

describe('a tenor', () => {
  it.each([
    ['90D', 90 / 365],
    ['2W', 14 / 365],
    ['6M', 0.5],
    ['1Y', 1],
  ])('of %s needs no valuation date', (maturity, years) => {
    expect(termsWith({ maturity }).maturity).toBe(years);
  });

  it.each([
    ['2026-08-31', '6M', undefined, '2027-02-28'],
    ['2028-02-29', '1Y', undefined, '2029-02-28'],
    ['2026-08-31', '6M', [], '2027-02-26'],
    ['2026-12-18', '1W', ['2026-12-25'], '2026-12-28'],
    ['2026-12-18', '2026-12-25', ['2026-12-25'], '2026-12-25'],
  ])('from %s of %s with holidays %j ends on %s', (valuationDate, maturity, holidays, end) => {
    const terms = termsWith({ maturity }, { valuationDate, calendar: holidays && { holidays } });
    expect(dayAfter(valuationDate, 365 * terms.maturity)).toBe(end);
  });

  it('warns if it rolls back to today', () => {
    const market = { valuationDate: '2027-01-29', calendar: { holidays: [] } };
    expect(price(requestWith({ maturity: '1D' }, market)).warnings).toMatchObject([{ code: 'expires-today' }]);
  });
});

describe('a time of day', () => {
  const valuationDate = '2026-12-18T22:30:00-05:00';
  it.each([
    ['2026-12-19T15:30:00Z', 0.5],
    ['2026-12-19T16:30+01:00', 0.5],
    ['2026-12-21', 3],
    ['1M', 31],
  ])('counts to %s from an evening in New York', (maturity, days) => {
    expect(termsWith({ maturity }, { valuationDate }).maturity).toBe(days / 365);
  });

  it('draws a warning under 30/360', () => {
    const { warnings } = price(requestWith({}, { valuationDate, dayCount: '30/360' }));
    expect(warnings).toMatchObject([{ code: 'field-ignored' }]);
  });

  it('is refused beside a bare valuation date', () => {
    const request = requestWith({ maturity: '2027-01-15T10:00:00Z' }, { valuationDate: '2026-12-18' });
    expect(pointersOf(request)).toEqual(['/contract/maturity']);
  });
});

describe('generated fixings', () => {
  const [valuationDate, calendar] = ['2026-12-21', { holidays: ['2026-12-25', '2027-01-01'] }];
  const watched = (monitoring) => ({ type: 'single', lower: 90, monitoring });
  it.each([
    [{ every: 'business-day' }, '2026-12-28', { calendar }, ['12-22', '12-23', '12-24', '12-28']],
    [{ every: 'business-day' }, '1W', {}, ['12-22', '12-23', '12-24', '12-25', '12-28']],
    [{ every: 'business-day', from: '2026-01-01', until: '2026-12-22' }, 1, {}, ['12-21', '12-22']],
    [{ every: 'week' }, '2027-01-08', { calendar }, ['12-28', '01-04', '01-08']],
    [{ every: 'week', from: '2027-01-01' }, '2027-01-08', {}, ['01-01', '01-08']],
    [{ every: 'week' }, 14 / 365, {}, ['12-28', '01-04']],
    [{ every: 'month' }, '2027-03-31', {}, ['12-31', '01-31', '02-28', '03-31']],
    [{ every: 'month' }, '2027-02-28', { calendar }, ['12-28', '01-28', '02-28']],
    [{ every: 'month' }, '2027-03-31', { calendar }, ['12-31', '01-29', '02-26', '03-31']],
  ])('%j to %s in %j', (monitoring, maturity, market, days) => {
    const { fixings } = termsWith({ maturity, barrier: watched(monitoring) }, { valuationDate, ...market }).barriers[0];
    expect(fixings.map((years) => dayAfter(valuationDate, 365 * years).slice(5))).toEqual(days);
  });

  it.each([
    ['/every', { every: 'week' }, {}],
    ['/until', { every: 'week', until: '2Y' }, { valuationDate }],
    ['/from', { every: 'week', from: '7M', until: '6M' }, { valuationDate }],
    ['/from', { count: 3, from: '1M' }, { valuationDate }],
    ['', { count: 3, every: 'week' }, { valuationDate }],
  ])('are refused at "%s" for %j', (field, monitoring, market) => {
    const request = requestWith({ barrier: watched(monitoring) }, market);
    expect(pointersOf(request)).toEqual([`/contract/barrier/monitoring${field}`]);
  });
});

describe('two dates that 30/360 gives one time', () => {
  const market = { valuationDate: '2023-08-15', dayCount: '30/360' };
  const [first, second, end] = ['2023-10-31', '2023-11-01', '2023-12-15'];

  /** A put with a step barrier and each of its events at the time given. */
  const trade = ({ dividend, fixing, period, exercise }, maturity) => [
    {
      payoff: { type: 'vanilla', option: 'put', strike: 105 },
      maturity,
      exercise: 'bermudan',
      exerciseTimes: [exercise],
      barrier: {
        type: 'step',
        periods: [
          { until: period, lower: 92 },
          { until: maturity, lower: 80 },
        ],
        monitoring: fixing && { times: [fixing, maturity] },
      },
    },
    { ...market, dividends: [{ time: dividend, amount: 4 }] },
  ];

  it('price as two times a moment apart, for any events on either', () => {
    const date = fc.constantFrom(first, second);
    const events = fc.record({
      dividend: date,
      fixing: fc.option(date, { nil: undefined }),
      period: date,
      exercise: date,
    });
    const years = { [first]: 76 / 360, [second]: 76 / 360 + 1e-8 };
    const sameAsApart = (dates) => {
      const times = Object.fromEntries(Object.entries(dates).map(([event, day]) => [event, years[day]]));
      expect(Math.abs(priceOf(...trade(dates, end)) - priceOf(...trade(times, 120 / 360)))).toBeLessThan(5e-4);
    };
    fc.assert(fc.property(events, sameAsApart), { seed: 1, numRuns: 40 });
  });

  it('leave no sliver where their order is the usual one', () => {
    const dates = { dividend: first, fixing: second, period: second, exercise: second };
    expect(timelineWith(...trade(dates, end)).intervals).toHaveLength(2);
  });

  it('leave out a dividend on the day after expiry', () => {
    const dividends = [{ time: second, amount: 5 }];
    expect(priceOf({ maturity: first }, { ...market, dividends })).toBe(priceOf({ maturity: 76 / 360 }));
  });

  it('refuse a fixing on the day after expiry', () => {
    const barrier = { type: 'single', lower: 90, monitoring: { times: [second] } };
    expect(pointersOf(requestWith({ maturity: first, barrier }, market))).toEqual([
      '/contract/barrier/monitoring/times/0',
    ]);
  });

  it('let a barrier end on the day before expiry', () => {
    const barrier = { type: 'early-ending', periods: [{ until: first, lower: 90 }] };
    const whole = priceOf({ maturity: 76 / 360, barrier: { type: 'single', lower: 90 } });
    expect(priceOf({ maturity: second, barrier }, market)).toBeCloseTo(whole, 7);
  });

  it("do not show today's spot to tomorrow's fixing before tomorrow's dividend", () => {
    const barrier = { type: 'single', upper: 99, monitoring: { times: ['2023-08-31'] } };
    const today = { ...market, valuationDate: '2023-08-30', dividends: [{ time: '2023-08-31', amount: 5 }] };
    expect(priceOf({ barrier }, today)).toBeCloseTo(priceOf({}, { spot: 95 }), 3);
  });

  it.each([
    [first, 0.2],
    [second, 0.21],
  ])('give an expiry on %s its own quote', (maturity, quote) => {
    const points = [
      { expiry: first, value: 0.2 },
      { expiry: second, value: 0.21 },
    ];
    const quoted = priceOf({ maturity }, { ...market, volatility: { type: 'implied', points } });
    expect(quoted).toBeCloseTo(priceOf({ maturity: 76 / 360 }, { volatility: quote }), 7);
  });

  it('keep the order of two hours of one day', () => {
    const timed = { ...market, valuationDate: '2023-08-15T09:00:00Z' };
    const paid = (time) =>
      timelineWith({ maturity: '2023-10-16T12:00:00Z' }, { ...timed, dividends: [{ time, amount: 5 }] }).intervals[0];
    expect([paid('2023-10-16T11:59:00Z').dividend, paid('2023-10-16T12:01:00Z').dividend]).toEqual([5, 0]);
  });
});

describe('a number that can only be a date', () => {
  const points = (...ends) => ends.map((until) => ({ until, value: 0.1 }));
  it.each([2027, 46100, 20270115, 1.8e9])('such as %d is refused wherever a time goes', (time) => {
    const contract = { maturity: time, paymentDate: time };
    const market = {
      volatility: points(time, time + 1),
      rate: { type: 'zero', points: [{ time, value: 0.02 }] },
      dividends: [{ time, amount: 1 }],
    };
    expect(pointersOf(requestWith(contract, market))).toEqual([
      '/contract/maturity',
      '/contract/paymentDate',
      '/market/rate/points/0/time',
      '/market/dividends/0/time',
      '/market/volatility/0/until',
    ]);
  });

  it("may end a curve's last stretch", () => {
    expect(priceOf({}, { rate: points(0.5, 99999) })).toBe(priceOf({}, { rate: 0.1 }));
  });
});

describe('a strict barrier with the spot on its level', () => {
  const answer = (barrier, maturity = 1) =>
    price(requestWith({ maturity, barrier: { type: 'single', lower: 100, strict: true, ...barrier } }));

  it("is not hit by today's fixing", () => {
    expect(answer({ monitoring: { times: [0, 1] } })).toEqual(answer({ monitoring: { times: [1] } }));
  });

  it('is alive under continuous monitoring, and worth its rebate', () => {
    expect(answer({ rebate: { amount: 3 } })).toMatchObject({ state: 'alive', price: 3 });
    expect(answer({ rebate: { amount: 3 } }, 0)).toMatchObject({ state: 'alive', price: 0 });
  });
});

it.each([
  ['/market/spotDate', {}, { spotDate: '2D' }],
  ['/contract/deliveryDate', { deliveryDate: 1.01 }, {}],
  ['/contract/paymentDate', { paymentDate: 1.01 }, {}],
])('a random rate declines %s', (pointer, contract, market) => {
  expect(() => priceOf(contract, { rateModel: CIR, ...market })).toThrow(
    expect.objectContaining({ kind: 'unsupported', errors: [expect.objectContaining({ pointer })] }),
  );
});
