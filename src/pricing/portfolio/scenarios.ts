// One position under the moves of the whole book, as ladders of spots.
import { standingOf } from '../../contract/hit.ts';
import type { Barrier } from '../../contract/schemas/contract.ts';
import type { PortfolioShifts } from '../../contract/schemas/portfolio.ts';
import type { ScenariosRequest } from '../../contract/schemas/scenarios.ts';
import { knockInOf } from '../../contract/terms.ts';
import { LIMITS } from '../../input/limits.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Market } from '../../market/schema.ts';
import type { Progress } from '../../methods/method.ts';
import { type BookOptions, inCase, solveEach, totalCost, under } from '../pieces.ts';
import type { Plan } from '../plan.ts';
import { checkShifts, planLadders, solveScenarios } from '../scenarios.ts';

/** Rounded, so that 100 moved by 15% is on a barrier at 115 and not a hair under it. */
const movedSpot = (spot: number, shift: number): number =>
  shift === 0 ? spot : Number((spot * (1 + shift)).toPrecision(14));

export const combinationsOf = ({ spotShifts, volatilityShifts }: PortfolioShifts) =>
  volatilityShifts.flatMap((volatilityShift) => spotShifts.map((spotShift) => ({ spotShift, volatilityShift })));

export function checkBookShifts(name: string, market: Market, { spotShifts, volatilityShifts }: PortfolioShifts): void {
  const check = () => {
    checkShifts(market, { volatilityShifts, rateShifts: [0] });
    for (const [index, shift] of spotShifts.entries()) {
      const spot = movedSpot(market.spot, shift);
      if (spot >= LIMITS.smallestLevel && spot <= LIMITS.largestAmount) continue;
      const detail = `This takes the spot to ${spot}, outside ${LIMITS.smallestLevel} to ${LIMITS.largestAmount}.`;
      throw new Refusal('invalid', [{ pointer: `/spotShifts/${index}`, detail }]);
    }
  };
  under('/scenarios', () => {
    inCase(() => `In the market ${JSON.stringify(name)}`, check);
  });
}

/** A knock-in that today's spot has hit stays hit when the spot moves back. */
function contractFromNowOn({ request: { contract }, agreed, terms }: Plan) {
  if (!knockInOf(agreed) || knockInOf(terms)) return contract;
  const hit = (barrier: Barrier) => (barrier.knock === 'in' ? { ...barrier, touched: true } : barrier);
  return { ...contract, barrier: contract.barrier && hit(contract.barrier), barriers: contract.barriers?.map(hit) };
}

/** Undefined for a contract that is knocked out, whose rebate no move can change. */
function laddersOf(plan: Plan, { spotShifts, volatilityShifts }: PortfolioShifts, options: BookOptions) {
  if (standingOf(plan.agreed).knockOut) return undefined;
  const spots = spotShifts.map((shift) => movedSpot(plan.request.market.spot, shift));
  const request: ScenariosRequest = {
    ...plan.request,
    contract: contractFromNowOn(plan),
    greeks: [],
    spots,
    volatilityShifts,
    rateShifts: [0],
  };
  return planLadders(request, options);
}

/** From the lowest volatility alone, which is usually the dearest. Planning all would leave threads waiting. */
export function costOfScenarios(plan: Plan, { spotShifts, volatilityShifts }: PortfolioShifts): number {
  const ladders = laddersOf(plan, { spotShifts, volatilityShifts: [Math.min(...volatilityShifts)] }, {});
  return volatilityShifts.length * (ladders ? totalCost(ladders.pieces) : spotShifts.length);
}

/** The price in each combination. Where nothing moves it is today's `price`, to the bit. */
export function scenarioPrices(
  plan: Plan,
  price: number,
  shifts: PortfolioShifts,
  { progress, priceLimit }: BookOptions & { progress: Progress },
): number[] {
  const ladders = laddersOf(plan, shifts, { priceLimit, progress });
  const solved =
    ladders &&
    solveEach(ladders.pieces, progress, (ladder, report) => solveScenarios(ladders.request, ladder, report)).flat();
  return combinationsOf(shifts).map(({ spotShift, volatilityShift }, index) =>
    solved && (spotShift !== 0 || volatilityShift !== 0) ? solved[index].price : price,
  );
}
