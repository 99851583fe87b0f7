import { describe, expect, it } from 'vitest';
import { impliedVolatility, priceBatch, pricePortfolio, priceScenarios, solve } from '../../src/pricing/index.ts';
import { legsOfNote } from './legs.ts';
import { noteByQuadrature } from './oracle.ts';
import { accumulator, FLAT, KNOCK_IN, noteWith, phoenix, priced, refusalOf } from './requests.ts';

describe('solve', () => {
  it('finds the one coupon at which a note is worth par', () => {
    const paying = (coupon) =>
      phoenix({}, (index) => (index === 1 ? { coupon: undefined, couponLevel: undefined } : { coupon }));
    const request = {
      contract: paying(1),
      market: FLAT,
      field: '/contract/observations/*/coupon',
      price: 100,
      range: [0, 10],
    };
    const { solutions, answers } = solve({ ...request, probabilities: true });
    const [bare, each] = [0, 1].map((coupon) =>
      legsOfNote(paying(coupon)).reduce((sum, [weight, leg]) => sum + weight * priced(leg).price, 0),
    );
    expect(solutions).toEqual([expect.closeTo((100 - bare) / (each - bare), 3)]);
    expect(answers[0].probabilities.called).toHaveLength(4);
  });

  it.each([0, -300])('finds the strike at which an accumulator is worth %d', (price) => {
    const { solutions } = solve({
      contract: accumulator(),
      market: FLAT,
      field: '/contract/payoff/strike',
      price,
      range: [70, 110],
    });
    expect(priced(accumulator({ payoff: { ...accumulator().payoff, strike: solutions[0] } })).price).toBeCloseTo(
      price,
      1,
    );
  });

  it('refuses a wildcard that finds no number, and a negative price of a note', () => {
    const request = {
      contract: phoenix(),
      market: FLAT,
      field: '/contract/observations/*/callAmount',
      price: 100,
      range: [90, 110],
    };
    expect(refusalOf(() => solve(request)).errors[0].pointer).toBe('/field');
    expect(refusalOf(() => solve({ ...request, field: '/market/spot', price: -1 })).errors[0].pointer).toBe('/price');
  });
});

it("finds an accumulator's volatility from its negative price", () => {
  const { volatility, ...market } = FLAT;
  const { volatilities } = impliedVolatility({
    contract: accumulator(),
    market,
    price: priced(accumulator()).price,
    range: [0.1, 0.5],
  });
  expect(volatilities).toEqual([expect.closeTo(volatility, 4)]);
});

it("a portfolio's rho buckets are the changes from moving each rate, with payments late and today", () => {
  const times = [0.1, 0.6, 1.05, 1.5];
  const marketWith = (shifts) => ({
    ...FLAT,
    rate: times.map((until, at) => ({ until, value: 0.04 + (shifts[at] ?? 0) })),
  });
  const note = phoenix({}, (index) => ({ paymentDate: (index + 1) / 4 + 0.3 }));
  const contract = { ...note, observations: [{ time: 0, coupon: 20, paymentDate: 0.2 }, ...note.observations] };
  const { totals } = pricePortfolio({
    markets: { m: marketWith({}) },
    positions: [{ market: 'm', contract }],
    buckets: true,
  });
  const at = (shifts) => priced(contract, marketWith(shifts), { method: { type: 'auto', tolerance: 1e-8 } }).price;
  const slopes = times.map((_, index) => (at({ [index]: 1e-3 }) - at({ [index]: -1e-3 })) / 2e-3);
  expect(totals.m.buckets.rho.map(({ value }) => value)).toEqual(slopes.map((slope) => expect.closeTo(slope, 2)));
});

describe('probabilities', () => {
  const barrier = { ...KNOCK_IN, monitoring: { count: 4 } };
  const of = (contract, others = {}) => priced(contract, FLAT, { probabilities: true, ...others }).probabilities;

  it.each([
    ['the spot', phoenix({ barrier })],
    ['the issuer', noteWith((index) => ({ coupon: 3, couponLevel: 85, issuerCall: index < 3 }), { barrier })],
  ])('of a note that %s calls agree with quadrature', (_, note) => {
    const { called, uncalled, loss, expectedLife, errorEstimate } = of(note);
    const meanOf = (paying) => noteByQuadrature(note, FLAT, paying);
    // The quadrature places an issuer's boundary only to within a cell.
    const allowed = errorEstimate + (note.memory ? 1e-4 : 3e-3);
    expect(errorEstimate).toBeLessThan(note.memory ? 4e-4 : 0.03);
    expect(Math.abs(called[2] - meanOf((ending) => Number(ending === 2)))).toBeLessThan(allowed);
    expect(Math.abs(loss - meanOf((ending) => Number(ending === 'loss')))).toBeLessThan(allowed);
    expect(Math.abs(expectedLife - 1 + meanOf((ending) => (ending === 'loss' ? 0 : (3 - ending) / 4)))).toBeLessThan(
      allowed,
    );
    expect(called.reduce((sum, chance) => sum + chance, uncalled)).toBeCloseTo(1, 12);
  });

  it('take no account of when it pays, nor of the method', () => {
    const late = phoenix({ paymentDate: 1.5 }, (index) => ({ paymentDate: 2 + index }));
    const { called, loss } = of(late, { method: { type: 'monte-carlo', paths: 100 } });
    expect([...called, loss]).toEqual(
      [...of(phoenix()).called, of(phoenix()).loss].map((chance) => expect.closeTo(chance, 6)),
    );
  });

  it('are certain where today decides', () => {
    const today = (fields) =>
      phoenix({
        observations: [
          { time: -1, coupon: 1 },
          { time: 0, ...fields },
          { time: 1, coupon: 1 },
        ],
      });
    const ended = { called: [0, 1, 0], uncalled: 0, loss: 0, expectedLife: 0, errorEstimate: 0 };
    expect(of(today({ callLevel: 99 }))).toEqual(ended);
    expect(of(today({ issuerCall: true, callAmount: 80 }))).toEqual(ended);
    expect(of({ payoff: { type: 'note', principal: 1, strike: 120 }, maturity: 0 })).toMatchObject({
      uncalled: 1,
      loss: 1,
    });
  });

  it('come in a batch, and are refused for an option and in scenarios', () => {
    const request = { contract: phoenix(), market: FLAT, probabilities: true };
    expect(priceBatch({ requests: [request] }).results[0].probabilities).toEqual(of(phoenix()));
    const empty = phoenix({ payoff: { type: 'note', principal: 5e-324, strike: 100 } });
    expect(refusalOf(() => of(empty)).errors[0].pointer).toBe('/probabilities');
    expect(refusalOf(() => of(accumulator())).errors[0].pointer).toBe('/probabilities');
    expect(refusalOf(() => priceScenarios({ ...request, spots: [90] })).errors[0].pointer).toBe('/probabilities');
  });
});
