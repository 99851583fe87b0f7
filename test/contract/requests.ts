import { cutTimeline } from '../../src/contract/cut.ts';
import { standingOf } from '../../src/contract/hit.ts';
import { intervalsOf, presentState } from '../../src/contract/timeline.ts';
import { parse } from '../../src/input/parse.ts';
import { Refusal } from '../../src/input/refusal.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { readTerms } from '../../src/contract/terms.ts';

export const CIR = { type: 'cir', meanReversion: 0.5, longRunRate: 0.06, volatility: 0.15, correlation: -0.25 };

/** A one-year call at the money, with the given fields laid over it. */
export const requestWith = (contract = {}, market = {}, rest = {}) => ({
  contract: { payoff: { type: 'vanilla', option: 'call', strike: 100 }, maturity: 1, ...contract },
  market: { spot: 100, volatility: 0.25, rate: 0.05, ...market },
  ...rest,
});

function read(request) {
  const { contract, market } = parse(priceRequestSchema, request);
  return readTerms(contract, market);
}

export const termsWith = (contract, market) => read(requestWith(contract, market));

export const timelineWith = (contract, market) => cutTimeline(termsWith(contract, market));

/** The intervals with the rules of the state that the contract is in. */
export function intervalsWith(contract, market) {
  const timeline = timelineWith(contract, market);
  return intervalsOf(timeline, presentState(timeline));
}

export const knockOutWith = (contract, market) => standingOf(termsWith(contract, market)).knockOut?.when ?? 'none';

export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  throw new Error('The request was accepted.');
}

export const pointersOf = (request) => refusalOf(() => read(request)).errors.map(({ pointer }) => pointer);
