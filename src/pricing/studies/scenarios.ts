import { LIMITS } from '../../input/limits.ts';
import { parse } from '../../input/parse.ts';
import { Findings } from '../../input/findings.ts';
import { marketTerms } from '../../market/market.ts';
import { MarketBump } from '../../market/bump.ts';
import { bumpedQuotes, forwardsOf, plus, quotesOf, requotedAt } from '../../market/bumped-quotes.ts';
import type { Market } from '../../market/schema.ts';
import type { PriceRequest } from '../../api/request.ts';
import {
  type Scenario,
  type ScenariosAnswer,
  type ScenariosRequest,
  type ScenariosRequestInput,
  scenariosRequestSchema,
} from '../../api/scenarios.ts';
import { readTerms } from '../../contract/terms.ts';
import type { Progress } from '../../methods/method.ts';
import { type Ladder, planLadder, solveLadder } from './ladder.ts';
import { type BookOptions, checkRows, inCase, type WorkItem, planEach, solveEach, totalCost } from '../work-items.ts';
import { withinWorkLimit } from '../work-limit.ts';

interface Shifts {
  readonly volatilityShift: number;
  readonly rateShift: number;
}

export interface ShiftedLadder extends Shifts, Ladder {}

/** `spot` is the first of a ladder's, and its only one where forward prices are quoted. */
function shiftRequest(request: PriceRequest, { volatilityShift, rateShift }: Shifts, spot: number): PriceRequest {
  const moved = bumpedQuotes(request.market, new MarketBump({ volatility: volatilityShift, rate: rateShift }));
  return { ...request, market: requotedAt(spot, moved) };
}

export function checkShifts(
  market: Market,
  { volatilityShifts, rateShifts }: Pick<ScenariosRequest, 'volatilityShifts' | 'rateShifts'>,
): void {
  const terms = marketTerms(market);
  const findings = new Findings();
  const check = (field: 'volatility' | 'rate', shifts: readonly number[], min: number, max: number) => {
    const quotes = quotesOf(market[field], terms[field], terms.model);
    shifts.forEach((shift, index) => {
      const outside = quotes.map((value) => plus(value, shift)).find((to) => to < min || to > max);
      if (outside === undefined || shift === 0) return;
      findings.reject(`/${field}Shifts/${index}`, `This takes the ${field} to ${outside}, outside ${min} to ${max}.`);
    });
  };
  check('volatility', volatilityShifts, LIMITS.smallestVolatility, LIMITS.largestVolatility);
  check('rate', rateShifts, Math.max(terms.model.minRate, -LIMITS.largestRate), LIMITS.largestRate);
  findings.throwIfRejected();
}

const describe = ({ volatilityShift, rateShift }: Shifts) =>
  `With the volatility shifted by ${volatilityShift} and the rate by ${rateShift}`;

/** The price request that the scenarios vary, and their ladders in the order of the answer. */
export function planLadders(scenarios: ScenariosRequest, options: BookOptions) {
  const { spots = [scenarios.market.spot], volatilityShifts, rateShifts, ...request } = scenarios;
  checkRows(spots.length * volatilityShifts.length * rateShifts.length, options, '');
  const runs = forwardsOf(request.market) ? spots.map((spot) => [spot]) : [spots];
  const markets = volatilityShifts.flatMap((volatilityShift) =>
    rateShifts.flatMap((rateShift) => runs.map((run) => ({ shifts: { volatilityShift, rateShift }, run }))),
  );
  const planned = planEach(markets, options, ({ shifts, run }) => {
    const plan = () => planLadder(shiftRequest(request, shifts, run[0]), run, options);
    const ladders = markets.length === runs.length ? plan() : inCase(() => describe(shifts), plan);
    const shifted = ladders.map(({ input, cost }): WorkItem<ShiftedLadder> => ({
      input: { ...shifts, ...input },
      cost,
    }));
    return { input: shifted, cost: totalCost(ladders) };
  });
  return { request, items: [...planned].flatMap(({ input }) => input) };
}

export function planScenarios(input: unknown, options: BookOptions) {
  const scenarios = parse(scenariosRequestSchema, input);
  // A fault of the contract is no fault of a scenario.
  readTerms(scenarios.contract, scenarios.market);
  checkShifts(scenarios.market, scenarios);
  return planLadders(scenarios, options);
}

export function solveScenarios(request: PriceRequest, ladder: ShiftedLadder, progress: Progress): Scenario[] {
  const { spots, volatilityShift, rateShift } = ladder;
  const answers = solveLadder(shiftRequest(request, ladder, spots[0]), ladder, progress);
  return answers.map((answer, index) => ({ spot: spots[index], volatilityShift, rateShift, ...answer }));
}

/** Prices one contract at every combination of spot, volatility shift and rate shift. */
export function priceScenarios(input: ScenariosRequestInput, options: BookOptions = {}): ScenariosAnswer {
  const { request, items } = planScenarios(input, options);
  const ladders = withinWorkLimit(options.workLimit, () =>
    solveEach(items, options.progress, (ladder, progress) => solveScenarios(request, ladder, progress)),
  );
  return { results: ladders.flat() };
}
