import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nearestName } from '../../src/input/nearest.ts';
import { parse } from '../../src/input/parse.ts';
import { Refusal } from '../../src/input/refusal.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { price } from '../../src/pricing/index.ts';
import { CIR, refusalOf, requestWith } from '../contract/requests.ts';

const withBarrier = (fields) => requestWith({ barrier: { type: 'single', lower: 90, ...fields } });
const withMarket = (fields) => requestWith({}, fields);

describe('a refusal', () => {
  it.each([
    [withBarrier({ type: 'down-and-out' }), '{"type": "single", "lower": …, "knock": "out"}'],
    [withBarrier({ rebate: 2 }), 'Send it as {"amount": 2}.'],
    [withBarrier({ monitoring: 'daily' }), 'Send it as {"every": "business-day"}.'],
    [withBarrier({ monitoring: 'continuous' }), 'Leave it out'],
    [withBarrier({ periods: [] }), 'It goes only with "type": "step" or "early-ending".'],
    [withBarrier({ rebate: null }), 'Leave it out'],
    [withBarrier({ lower: '90%' }), 'Send a number.'],
    [withMarket({ volatility: undefined, vol: 0.2 }), 'Did you mean "volatility"?'],
    [withMarket({ dividend_yield: 0.02 }), 'Did you mean "dividendYield"?'],
    [withMarket({ volatility: '25%' }), 'Send 0.25, without quotes.'],
    [withMarket({ rate: { type: 'forwards' } }), 'Send "zero" or "discount".'],
    [withMarket({ dayCount: 'ACT/365' }), 'Did you mean "ACT/365F"?'],
    [withMarket({ spot: undefined }), 'This is required. Send a number.'],
    [requestWith({ maturity: '1' }), 'Send 1, without quotes.'],
    [requestWith({ maturity: '6m' }), 'Send it as "6M".'],
    [requestWith({ maturity: '20270115' }), 'Send it as "2027-01-15".'],
    [requestWith({ maturity: undefined, expiry: 1 }), 'Did you mean "maturity"?'],
    [requestWith({ strike: 100 }), 'Send it as contract.payoff.strike.'],
    [requestWith({}, {}, { method: 'lattice' }), 'Send it as {"type": "lattice"}.'],
    [requestWith({}, {}, { method: { type: 'crr', steps: 0 } }), 'Send a number of at least 1.'],
    [requestWith({}, {}, { greeks: 'delta' }), 'Send it as ["delta"].'],
  ])('of %j says %s', (request, advice) => {
    expect(refusalOf(() => price(request)).errors[0].detail).toContain(advice);
  });

  it("is a sentence of ours, whatever takes any field's place", () => {
    const full = requestWith(
      {
        barrier: { type: 'step', periods: [{ until: 1, lower: 9 }], rebate: { amount: 1 }, monitoring: { times: [1] } },
      },
      {
        rate: { type: 'zero', points: [{ time: 1, value: 0.1 }] },
        dividendYield: [{ until: 1, value: 0 }],
        dividends: [{ time: 1, amount: 1 }],
        calendar: { holidays: ['2027-01-01'] },
        valuationDate: '2027-01-01',
        rateModel: CIR,
      },
      { method: { type: 'crr', steps: 5 }, greeks: ['rho'] },
    );
    const pathsIn = (node) =>
      node instanceof Object
        ? Object.keys(node).flatMap((key) => [[key], ...pathsIn(node[key]).map((path) => [key, ...path])])
        : [];
    let refused = 0;
    const worded = (path, value) => {
      const request = structuredClone(full);
      path.slice(0, -1).reduce((node, key) => node[key], request)[path.at(-1)] = value;
      try {
        parse(priceRequestSchema, request);
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
        refused++;
        for (const { detail } of error.errors) {
          expect(detail).toMatch(
            /^(Send|Must|Unknown key\.|This is required\.|Did you mean|Leave it out|For) ?.*[.?]$/s,
          );
          expect(detail).not.toMatch(/Send \.|Send a value/);
        }
      }
    };
    const anything = fc.anything({ maxDepth: 1, withBigInt: true, withDate: true, withNullPrototype: true });
    fc.assert(fc.property(fc.constantFrom(...pathsIn(full)), anything, worded), { seed: 1, numRuns: 1500 });
    expect(refused).toBeGreaterThan(1300);
  });
});

it.each([
  ['Strike', 'strike'],
  ['stirke', 'strike'],
  ['Vol', 'volatility'],
  ['rebate_paid', 'rebatePaid'],
  ['counterparty', undefined],
  ['', undefined],
])('the nearest name to "%s" is %s', (name, nearest) => {
  expect(nearestName(name, ['strike', 'rate', 'rebate', 'rebatePaid', 'volatility'])).toBe(nearest);
});
