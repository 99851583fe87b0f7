import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectAtMost, priceAllowance } from '../allowance.ts';
import { analytic, lattice } from './helpers.ts';
import { requests } from './requests.ts';

const LOOSE = { tolerance: 5e-2 };

const forAll = (numRuns, check, which = () => true) =>
  fc.assert(fc.property(requests.filter(which), check), { seed: 5, numRuns, endOnFailure: true });

const exercised = (contract, exercise) => ({
  ...contract,
  exercise,
  exerciseTimes: exercise === 'bermudan' ? [0.3, 0.6].map((share) => share * contract.maturity) : undefined,
});

describe('random contracts under a CIR rate', () => {
  it('lie within their bound of a tighter solve', () => {
    forAll(10, ({ contract, market }) => {
      const [loose, tight] = [LOOSE, { tolerance: 5e-3 }].map((options) => lattice(contract, market, options));
      expect(loose.errorEstimate).toBeLessThanOrEqual(LOOSE.tolerance);
      expect(Math.abs(loose.price - tight.price)).toBeLessThanOrEqual(loose.errorEstimate);
    });
  });

  it('lie within their bound of the series when the rate is frozen', () => {
    const hasSeries = ({ contract, market }) => !market.dividends && !contract.barrier?.monitoring;
    const check = ({ contract, market }) => {
      const european = exercised(contract, 'european');
      const answer = lattice(european, {
        ...market,
        rateModel: { ...market.rateModel, volatility: 0, meanReversion: 0 },
      });
      expect(Math.abs(answer.price - analytic(european, market).price)).toBeLessThanOrEqual(priceAllowance(answer));
    };
    forAll(60, check, hasSeries);
  });

  it('add up, knocked in and out, to the European without a barrier', () => {
    const check = ({ contract, market }) => {
      const [knockIn, knockOut, plain] = ['in', 'out', undefined].map((knock) => {
        const barrier = knock && { ...contract.barrier, knock, rebate: undefined };
        return lattice({ ...exercised(contract, 'european'), barrier }, market, LOOSE);
      });
      const allowed = priceAllowance(knockIn, knockOut, plain);
      expect(Math.abs(knockIn.price + knockOut.price - plain.price)).toBeLessThanOrEqual(allowed);
    };
    forAll(10, check, ({ contract }) => contract.barrier !== undefined);
  });

  it('are worth no less with more rights of exercise', () => {
    forAll(10, ({ contract, market }) => {
      const answers = ['european', 'bermudan', 'american'].map((exercise) =>
        lattice(exercised(contract, exercise), market, LOOSE),
      );
      for (const [fewer, more] of [answers, answers.slice(1)]) {
        expectAtMost(fewer, more);
      }
    });
  });
});
