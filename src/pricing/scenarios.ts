import { LIMITS } from '../input/limits.ts';
import { parse } from '../input/parse.ts';
import { Findings } from '../input/findings.ts';
import { isForwardCurve } from '../market/curves.ts';
import { plus, shiftedCurve, withYieldHeld } from '../market/scenario.ts';
import type { PriceRequest } from '../contract/schemas/request.ts';
import {
  type Scenario,
  type ScenariosAnswer,
  type ScenariosRequest,
  type ScenariosRequestInput,
  scenariosRequestSchema,
} from '../contract/schemas/scenarios.ts';
import { readTerms } from '../contract/terms.ts';
import type { Progress } from '../methods/method.ts';
import { type Ladder, planLadder, solveLadder } from './ladder.ts';
import { type BookOptions, checkRows, inCase, type Piece, planEach, solveEach, totalCost } from './pieces.ts';

interface Shifts {
  readonly volatilityShift: number;
  readonly rateShift: number;
}

export interface ShiftedLadder extends Shifts, Ladder {}

function shiftRequest(request: PriceRequest, { volatilityShift, rateShift }: Shifts): PriceRequest {
  const { contract, market } = request;
  const moved = {
    ...market,
    volatility: shiftedCurve(market, market.volatility, volatilityShift),
    rate: shiftedCurve(market, market.rate, rateShift),
  };
  return { ...request, market: withYieldHeld(moved, () => readTerms(contract, moved).market) };
}

function checkShifts({ contract, market, volatilityShifts, rateShifts }: ScenariosRequest): void {
  const terms = readTerms(contract, market);
  const findings = new Findings();
  const check = (field: 'volatility' | 'rate', shifts: readonly number[], least: number, most: number) => {
    const curve = market[field];
    const quotes = isForwardCurve(curve) || curve.type === 'discount' ? terms.market[field] : curve.points;
    shifts.forEach((shift, index) => {
      const outside = quotes.map(({ value }) => plus(value, shift)).find((to) => to < least || to > most);
      if (outside === undefined) return;
      findings.reject(
        `/${field}Shifts/${index}`,
        `This takes the ${field} to ${outside}, outside ${least} to ${most}.`,
      );
    });
  };
  check('volatility', volatilityShifts, LIMITS.smallestVolatility, LIMITS.largestVolatility);
  check('rate', rateShifts, market.rateModel ? 0 : -LIMITS.largestRate, LIMITS.largestRate);
  findings.throwIfRejected();
}

const describe = ({ volatilityShift, rateShift }: Shifts) =>
  `With the volatility shifted by ${volatilityShift} and the rate by ${rateShift}`;

/** The price request that the scenarios vary, and their ladders in the order of the answer. */
export function planScenarios(input: unknown, options: BookOptions) {
  const scenarios = parse(scenariosRequestSchema, input);
  const { spots = [scenarios.market.spot], volatilityShifts, rateShifts, ...request } = scenarios;
  checkShifts(scenarios);
  checkRows(spots.length * volatilityShifts.length * rateShifts.length, options, '');
  const markets = volatilityShifts.flatMap((volatilityShift) =>
    rateShifts.map((rateShift) => ({ volatilityShift, rateShift })),
  );
  const planned = planEach(markets, options, (shifts) => {
    const plan = () => planLadder(shiftRequest(request, shifts), spots, options);
    const ladders = markets.length === 1 ? plan() : inCase(() => describe(shifts), plan);
    const shifted = ladders.map(({ input, cost }): Piece<ShiftedLadder> => ({ input: { ...shifts, ...input }, cost }));
    return { input: shifted, cost: totalCost(ladders) };
  });
  return { request, pieces: [...planned].flatMap(({ input }) => input) };
}

export function solveScenarios(request: PriceRequest, ladder: ShiftedLadder, progress: Progress): Scenario[] {
  const { spots, volatilityShift, rateShift } = ladder;
  const answers = solveLadder(shiftRequest(request, ladder), ladder, progress);
  return answers.map((answer, index) => ({ spot: spots[index], volatilityShift, rateShift, ...answer }));
}

/** Prices one contract at every combination of spot, volatility shift and rate shift. */
export function priceScenarios(input: ScenariosRequestInput, options: BookOptions = {}): ScenariosAnswer {
  const { request, pieces } = planScenarios(input, options);
  const ladders = solveEach(pieces, options.progress, (ladder, progress) => solveScenarios(request, ladder, progress));
  return { results: ladders.flat() };
}
