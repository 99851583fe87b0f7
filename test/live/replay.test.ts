import { describe, expect, it } from 'vitest';
import { price, priceScenarios } from '../../src/pricing/index.ts';
import { CALL, codesOf, EXPIRY, history, PLAIN, START, TODAY } from './days.ts';

const live = (contract, odd = {}, market = {}, more = {}) =>
  price({
    contract: { ...CALL, startDate: START, ...contract },
    market: { ...PLAIN, history: history(odd), ...market },
    greeks: [],
    ...more,
  });
/** The same trade as it is written without a start date. */
const restated = (contract, market = {}) =>
  price({ contract: { ...CALL, ...contract }, market: { ...PLAIN, ...market }, greeks: [] }).price;
const discount = (days) => Math.exp((-PLAIN.rate * days) / 365);
const faultOf = (run) => {
  try {
    run();
  } catch (error) {
    return error.errors[0].pointer;
  }
  return undefined;
};

const DOWN = { type: 'single', lower: 45 };

describe('a start date', () => {
  it('is where tenors, counted fixings and a curved level begin', () => {
    expect(live({ maturity: '26W' }).price).toBe(restated({}));
    const counted = live({ barrier: { ...DOWN, monitoring: { count: 2 } } });
    expect(counted.price).toBeCloseTo(
      restated({ barrier: { ...DOWN, monitoring: { times: ['2027-05-03', EXPIRY] } } }),
      10,
    );
    const curved = { type: 'curved', lowerGrowth: 0.2 };
    const grown = 44 * Math.exp((0.2 * 65) / 365);
    expect(live({ barrier: { ...curved, lower: 44 } }).price).toBeCloseTo(
      restated({ barrier: { ...curved, lower: grown } }),
      10,
    );
  });

  it('counts FX tenors from the spot date of the first day', () => {
    const fx = { spotDate: '2027-04-09', tenorsFrom: 'spot-date' };
    // Spot was 3 February, so delivery is on Monday 3 May and expiry on the Thursday before.
    expect(live({ maturity: '3M' }, {}, fx).price).toBe(restated({ maturity: '2027-04-29' }, fx));
  });

  it("makes today one of the generated fixings, but not the trade's first day", () => {
    const barrier = { ...DOWN, monitoring: { every: 'business-day' } };
    expect(live({ barrier }, {}, { spot: 44 })).toMatchObject({ state: 'knocked-out', hit: TODAY });
    expect(live({ barrier, maturity: '2027-04-09' }, { [START]: { close: 44 } }).state).toBe('alive');
  });

  it('leaves the barrier unwatched until a start that is to come', () => {
    const window = { type: 'step', periods: [{ until: '2027-05-03' }, { until: EXPIRY, lower: 45 }] };
    const answer = live({ startDate: '2027-05-03', barrier: DOWN }, {}, { spot: 44 });
    expect(answer.price).toBe(restated({ barrier: window }, { spot: 44 }));
  });

  it.each([
    ['/contract/startDate', { startDate: '2027-09-01' }, {}],
    ['/market/valuationDate', { maturity: 1 }, { valuationDate: undefined, history: undefined }],
    ['/market/history/0/date', {}, { history: [{ date: TODAY, close: 50 }] }],
    ['/market/history/1/date', {}, { history: [START, START].map((date) => ({ date, close: 50 })) }],
    ['/market/history/0/low', {}, { history: [{ date: START, close: 50, low: 51 }] }],
  ])('refuses at %s', (pointer, contract, market) => {
    expect(faultOf(() => live(contract, {}, market))).toBe(pointer);
  });
});

describe('barriers on a history', () => {
  it('pays the rebate of the side and day of the hit', () => {
    const barrier = { type: 'double', lower: 45, upper: 58, rebate: { lower: 1, upper: 2 } };
    const odd = { '2027-03-02': { high: 58 }, '2027-03-04': { low: 40 } };
    expect(live({ barrier }, odd)).toMatchObject({
      price: 0,
      state: 'knocked-out',
      hit: '2027-03-02',
      paid: [{ date: '2027-03-02', amount: 2 }],
      warnings: [],
    });
    expect(live({ barrier: { ...barrier, strict: true } }, odd).paid).toEqual([{ date: '2027-03-04', amount: 1 }]);
    const later = live({ barrier: { ...barrier, rebate: { ...barrier.rebate, paid: 'at-expiry' } } }, odd);
    expect(later.price).toBeCloseTo(2 * discount(117), 12);
    expect(live({ barrier, paysIn: 'underlying' }, { '2027-03-02': { high: 60 } }).paid[0].amount).toBe(2 * 58);
  });

  it('warns of an order that matters, and only then', () => {
    const wide = { '2027-03-02': { low: 44, high: 59 } };
    const double = { type: 'double', lower: 45, upper: 58 };
    expect(codesOf(live({ barrier: { ...double, rebate: { amount: 1 } } }, wide))).toEqual([]);
    expect(codesOf(live({ barrier: { ...double, rebate: { lower: 1 } } }, wide))).toEqual(['history-incomplete']);
    const kiko = (watched) => ({
      barriers: [
        { ...DOWN, knock: 'in' },
        { type: 'single', upper: 58, watched },
      ],
    });
    expect(codesOf(live(kiko('always'), wide))).toEqual([]);
    expect(codesOf(live(kiko('after-knock-in'), wide))).toEqual(['history-incomplete']);
    const closesOut = live(kiko('after-knock-in'), { '2027-03-02': { low: 44, close: 59 } });
    expect(closesOut).toMatchObject({ state: 'knocked-out', warnings: [] });
  });

  it('passes the nearer of two levels first', () => {
    const barriers = [
      { ...DOWN, knock: 'in' },
      { type: 'single', lower: 42, watched: 'before-knock-in' },
    ];
    expect(live({ barriers }, { '2027-03-02': { low: 40 } })).toMatchObject({ state: 'knocked-in', warnings: [] });
    const jumped = live({ barriers }, { '2027-03-02': { close: 40 } });
    expect([jumped.state, codesOf(jumped)]).toEqual(['knocked-out', ['history-incomplete']]);
  });

  it("shows a window the close of the day before it, but not that day's low", () => {
    const barrier = { type: 'step', periods: [{ until: '2027-03-02' }, { until: EXPIRY, lower: 45 }] };
    expect(live({ barrier }, { '2027-03-02': { low: 44 } }).state).toBe('alive');
    expect(live({ barrier }, { '2027-03-02': { close: 44 } }).hit).toBe('2027-03-02');
  });

  it('warns of a missing day only where it was watched', () => {
    const gap = { '2027-03-02': null };
    expect(live({ barrier: DOWN }, gap).warnings[0].message).toContain('2027-03-02');
    expect(codesOf(live({ barrier: DOWN }, gap, { calendar: { holidays: ['2027-03-02'] } }))).toEqual([]);
    expect(codesOf(live({ barrier: DOWN }, { ...gap, '2027-02-10': { low: 44 } }))).toEqual([]);
    expect(codesOf(live({ barrier: { ...DOWN, monitoring: { times: ['2027-03-03', EXPIRY] } } }, gap))).toEqual([]);
    expect(codesOf(live({}, gap))).toEqual([]);
  });

  it('needs a history or touched', () => {
    const none = { history: undefined };
    expect(codesOf(live({ barrier: DOWN }, {}, none))).toEqual(['history-incomplete']);
    expect(live({ barrier: { ...DOWN, touched: false } }, {}, none)).toMatchObject({ state: 'alive', warnings: [] });
    expect(live({ barrier: { ...DOWN, touched: true } }, {}, none)).toMatchObject({ price: 0, warnings: [] });
    expect(live({ barrier: { ...DOWN, touched: true } }).state).toBe('knocked-out');
    expect(live({ barrier: { ...DOWN, touched: true } }, { '2027-03-02': { low: 44 } }).hit).toBe('2027-03-02');
    expect(codesOf(live({ barrier: DOWN, startDate: undefined }))).toEqual(['field-ignored']);
  });

  it('tells the 30th from the 31st under 30/360', () => {
    const barrier = { ...DOWN, monitoring: { every: 'business-day' } };
    for (const date of ['2027-03-30', '2027-03-31', '2027-04-01']) {
      expect(live({ barrier }, { [date]: { close: 44 } }, { dayCount: '30/360' }).hit).toBe(date);
    }
  });
});

describe('a trade past its maturity', () => {
  const odd = { '2027-04-06': { close: 53 } };

  it('has paid on its close', () => {
    const paid = [{ date: '2027-04-06', amount: 5 }];
    expect(live({ maturity: '2027-04-06' }, odd)).toMatchObject({ price: 0, state: 'expired', paid });
    expect(live({ maturity: '2027-04-06', exercise: 'american' }, odd).paid).toEqual(paid);
    const unhit = { ...DOWN, knock: 'in', rebate: { amount: 0.5 } };
    expect(live({ maturity: '2027-04-06', barrier: unhit }, odd).paid).toEqual([{ date: '2027-04-06', amount: 0.5 }]);
  });

  it('is worth what is still to be paid, at any spot', () => {
    const contract = { ...CALL, startDate: START, maturity: '2027-04-06', paymentDate: '2027-05-07' };
    const answer = live(contract, odd, {}, { greeks: ['delta', 'rho'] });
    expect(answer).toMatchObject({ state: 'expired', paid: [], greeks: { delta: 0 } });
    expect(answer.price).toBeCloseTo(5 * discount(30), 12);
    expect(answer.greeks.rho).toBeCloseTo((-30 / 365) * answer.price, 12);
    const { results } = priceScenarios({ contract, market: { ...PLAIN, history: history(odd) }, spots: [30, 70] });
    expect(results.map((each) => each.price)).toEqual([answer.price, answer.price]);
  });

  it('is paid as a spot trade of its last day settles', () => {
    const lag = { spotDate: '2027-04-09' };
    expect(live({ maturity: '2027-04-02' }, {}, lag).paid).toEqual([{ date: '2027-04-06', amount: 2 }]);
    expect(live({ maturity: '2027-04-06' }, odd, lag).price).toBeCloseTo(5 * discount(-1), 12);
  });

  it('reaches its last day with a later delivery, or after its cut', () => {
    expect(live({ maturity: TODAY, deliveryDate: '2027-04-09' }).price).toBeCloseTo(3 * discount(2), 12);
    const evening = live({ maturity: `${TODAY}T14:00:00Z` }, {}, { valuationDate: `${TODAY}T21:00:00Z` });
    expect([evening.price, codesOf(evening)]).toEqual([3, ['history-incomplete']]);
  });
});

describe('notes and accumulators on a history', () => {
  const dates = ['2027-03-01', '2027-04-01', '2027-05-03', EXPIRY];
  const observations = dates.map((time) => ({ time, coupon: 2, couponLevel: 46, callLevel: 55 }));
  const note = {
    payoff: { type: 'note', principal: 100, strike: 50 },
    observations,
    memory: true,
    barrier: { type: 'single', knock: 'in', lower: 40 },
  };

  it('remembers a coupon that was missed, and a knock-in', () => {
    const answer = live(note, { '2027-04-01': { close: 45, low: 39 } });
    expect(answer).toMatchObject({ state: 'knocked-in', hit: '2027-04-01', paid: [{ date: dates[0], amount: 2 }] });
    expect(answer.price).toBe(restated({ ...note, unpaidCoupons: 2, barrier: { ...note.barrier, touched: true } }));
  });

  it('is called with the coupons that it owed, and sees nothing afterwards', () => {
    const odd = {
      '2027-03-01': { close: 45 },
      '2027-04-01': { close: 55 },
      '2027-04-02': { low: 30 },
      '2027-04-05': null,
    };
    const answer = live(note, odd, {}, { probabilities: true });
    expect(answer).toMatchObject({ price: 0, state: 'called', paid: [{ date: dates[1], amount: 104 }], warnings: [] });
    expect([answer.hit, answer.probabilities.called]).toEqual([undefined, [0, 1, 0, 0]]);
  });

  it('holds a coupon that is fixed and not yet paid', () => {
    const late = { ...note, observations: observations.with(1, { ...observations[1], paymentDate: '2027-04-17' }) };
    const answer = live(late);
    expect(answer.price).toBeCloseTo(restated(note) + 2 * discount(10), 12);
    expect(answer.warnings).toEqual([]);
  });

  it('repays less after a knock-in', () => {
    const short = { ...note, maturity: dates[1], observations: observations.slice(0, 2) };
    expect(live(short, { [dates[1]]: { close: 42 } }).paid[1].amount).toBe(100);
    expect(live(short, { [dates[1]]: { close: 42, low: 40 } }).paid[1].amount).toBeCloseTo(84, 12);
  });

  it('is never called for want of a history', () => {
    const answer = live(note, {}, { history: undefined, spot: 60 });
    expect(answer).toMatchObject({ state: 'alive', paid: [] });
    expect(codesOf(answer)).toContain('history-incomplete');
  });

  it('accumulates until the fixing that knocks it out', () => {
    const accumulator = {
      payoff: { type: 'accumulator', option: 'call', strike: 48, leverage: 2 },
      observations: { every: 'business-day' },
      barrier: { type: 'single', upper: 55, monitoring: { every: 'business-day' } },
    };
    const answer = live(accumulator, { '2027-02-03': { close: 45, high: 60 }, '2027-02-04': { close: 55 } });
    const paid = [
      { date: '2027-02-02', amount: 2 },
      { date: '2027-02-03', amount: -6 },
    ];
    expect(answer).toMatchObject({ price: 0, state: 'knocked-out', hit: '2027-02-04', paid });
  });
});
