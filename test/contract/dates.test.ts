import { describe, expect, it } from 'vitest';
import { yearFraction } from '../../src/market/dates/day-count.ts';
import { intervalsWith, knockOutWith, pointersOf, requestWith, timelineWith } from './requests.ts';

describe('day counts', () => {
  it.each([
    { from: '2027-01-15', to: '2028-01-15', actual: 365, bond: 360 },
    { from: '2028-01-15', to: '2029-01-15', actual: 366, bond: 360 },
    { from: '2027-01-31', to: '2027-02-28', actual: 28, bond: 28 },
    { from: '2027-02-28', to: '2027-03-31', actual: 31, bond: 33 },
    { from: '2027-03-30', to: '2027-05-31', actual: 62, bond: 60 },
    { from: '2027-03-31', to: '2027-05-31', actual: 61, bond: 60 },
    { from: '2027-07-01', to: '2027-06-01', actual: -30, bond: -30 },
  ])('count from $from to $to', ({ from, to, actual, bond }) => {
    expect(yearFraction(from, to, 'ACT/365F')).toBe(actual / 365);
    expect(yearFraction(from, to, 'ACT/360')).toBe(actual / 360);
    expect(yearFraction(from, to, '30/360')).toBe(bond / 360);
  });
});

describe('dates', () => {
  it('stand wherever a time goes', () => {
    const timeline = ([first, second, third, last], market = {}) => {
      const periods = [
        { until: first, lower: 80 },
        { until: last, upper: 130 },
      ];
      const barrier = { type: 'step', periods, monitoring: { times: [first, third] } };
      const curve = [
        { until: second, value: 0.2 },
        { until: last, value: 0.3 },
      ];
      return timelineWith(
        { maturity: last, exercise: 'bermudan', exerciseTimes: [second], barrier },
        { volatility: curve, rate: curve, dividendYield: curve, dividends: [{ time: third, amount: 1 }], ...market },
      );
    };
    const dates = ['2027-04-01', '2027-07-01', '2027-10-01', '2028-01-01'];
    expect(timeline(dates, { valuationDate: '2027-01-01', dayCount: '30/360' })).toEqual(
      timeline([0.25, 0.5, 0.75, 1]),
    );
  });

  it('must rise, also among numbers', () => {
    const contract = { exercise: 'bermudan', exerciseTimes: [0.5, '2027-02-01'] };
    expect(pointersOf(requestWith(contract, { valuationDate: '2027-01-01' }))).toEqual(['/contract/exerciseTimes/1']);
  });
});

describe('the 30th and the 31st under 30/360', () => {
  const on = (valuationDate) => ({ valuationDate, dayCount: '30/360' });

  it('may both be fixings', () => {
    const barrier = { type: 'single', lower: 90, monitoring: { times: ['2027-03-30', '2027-03-31'] } };
    expect(intervalsWith({ barrier }, on('2027-01-30')).filter(({ closing }) => closing)).toHaveLength(1);
  });

  it.each([
    { type: 'single', lower: 105, monitoring: { times: ['2027-03-30', 1] } },
    {
      type: 'step',
      periods: [
        { until: '2027-03-30', lower: 105 },
        { until: 1, lower: 90 },
      ],
    },
  ])("do not let yesterday's $type barrier see today's spot", (barrier) => {
    expect(knockOutWith({ barrier }, on('2027-03-30'))).toBe('beyond');
    expect(knockOutWith({ barrier }, on('2027-03-31'))).toBe('none');
  });

  it("keep tomorrow's dividend", () => {
    const paid = (today) =>
      timelineWith({}, { ...on(today), dividends: [{ time: '2027-03-31', amount: 2 }] }).intervals[0].dividend;
    expect([paid('2027-03-30'), paid('2027-03-31')]).toEqual([2, 0]);
  });
});

describe('a live trade', () => {
  it('ignores past periods, curve points and dividends', () => {
    const periods = [
      { until: 0.5, lower: 90 },
      { until: 1, upper: 120 },
    ];
    const volatility = [
      { until: 0.25, value: 0.2 },
      { until: 1, value: 0.3 },
    ];
    const live = timelineWith(
      { barrier: { type: 'step', periods: [{ until: -0.5, lower: 150 }, ...periods] } },
      {
        volatility: [{ until: -0.1, value: 0.9 }, ...volatility],
        dividends: [-0.2, 0, 1.5].map((time) => ({ time, amount: 5 })),
      },
    );
    expect(live).toEqual(timelineWith({ barrier: { type: 'step', periods } }, { volatility }));
  });

  it('ignores past fixings and exercise dates', () => {
    const contract = (times) => ({
      exercise: 'bermudan',
      exerciseTimes: times,
      barrier: { type: 'single', lower: 105, monitoring: { times } },
    });
    expect(knockOutWith(contract([-0.25, 0.5]))).toBe('none');
    expect(timelineWith(contract([-0.25, 0.5]))).toEqual(timelineWith(contract([0.5])));
  });

  it('has no barrier left once an early ending is past', () => {
    const barrier = { type: 'early-ending', periods: [{ until: -0.1, lower: 150 }] };
    expect(knockOutWith({ barrier })).toBe('none');
    expect(intervalsWith({ barrier })).toEqual(intervalsWith({}));
  });
});
