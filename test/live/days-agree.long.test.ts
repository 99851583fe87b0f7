// What one evening's answer says of today must be what the next evening's says of the past.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standingOf } from '../../src/contract/hit.ts';
import { readTerms } from '../../src/contract/terms.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { CALL, history, PLAIN, START } from './days.ts';

const DAYS = history({}, '2027-02-19').map(({ date }) => date);
const MATURITY = '2027-03-01';

const monitoring = fc.constantFrom(
  undefined,
  { every: 'business-day' },
  { every: 'week' },
  { count: 4 },
  { times: [DAYS[2], DAYS[7], DAYS[8], MATURITY] },
);
const levels = fc.constantFrom(
  { type: 'single', lower: 47 },
  { type: 'double', lower: 45, upper: 54 },
  { type: 'curved', lower: 45, lowerGrowth: 0.9 },
  {
    type: 'step',
    periods: [{ until: DAYS[3], upper: 55 }, { until: DAYS[7] }, { until: MATURITY, lower: 47, upper: 53 }],
  },
  { type: 'early-ending', periods: [{ until: '1W', upper: 53 }] },
);
const barrier = fc.tuple(levels, monitoring).map(([own, watch]) => ({ ...own, monitoring: watch }));
const watched = fc.constantFrom('always', 'before-knock-in', 'after-knock-in');
const closes = fc.array(fc.oneof({ weight: 3, arbitrary: fc.constant(50) }, fc.integer({ min: 44, max: 56 })), {
  minLength: DAYS.length,
  maxLength: DAYS.length,
});
const clock = fc.record({
  dayCount: fc.constantFrom('ACT/365F', 'ACT/360'),
  hour: fc.constantFrom('', 'T17:00:00-05:00'),
});

test('a replay finds the hits that marking the trade each evening would have', () => {
  const seen = new Set();
  const property = fc.property(
    barrier,
    barrier,
    watched,
    closes,
    clock,
    (knockIn, knockOut, when, spots, { dayCount, hour }) => {
      // A knock-in within the day comes before the fixing at its close. Today's spot alone shows a tie.
      fc.pre(!(when === 'before-knock-in' && !knockIn.monitoring && knockOut.monitoring));
      const standing = (at, touched, past) => {
        const barriers = [
          { ...knockIn, knock: 'in', touched: touched.in },
          { ...knockOut, watched: when, touched: touched.out },
        ];
        const { contract, market } = priceRequestSchema.parse({
          contract: { ...CALL, startDate: START, maturity: MATURITY, barriers },
          market: { ...PLAIN, dayCount, valuationDate: DAYS[at] + hour, spot: spots[at], history: past },
        });
        return standingOf(readTerms(contract, market));
      };
      const marked = { in: false, out: false };
      for (const at of DAYS.keys()) {
        const past = DAYS.slice(0, at).map((date, index) => ({ date, close: spots[index] }));
        const { state } = standing(at, marked, undefined);
        expect(standing(at, {}, past).state).toBe(state);
        marked.out ||= state === 'knocked-out';
        marked.in ||= state === 'knocked-in' || (marked.out && when === 'after-knock-in');
        seen.add(state);
      }
    },
  );
  fc.assert(property, { seed: 26, numRuns: 300 });
  expect(seen.size).toBe(3);
});
