// One position under the moves of the whole book, as ladders of spots.
import { standingOf } from '../../contract/hit.ts';
import type { Barrier } from '../../contract/schema.ts';
import type { PortfolioShifts } from '../../api/portfolio.ts';
import { withBarriers } from '../../contract/start.ts';
import { knockInOf } from '../../contract/terms.ts';
import { LIMITS } from '../../input/limits.ts';
import { Refusal } from '../../input/refusal.ts';
import { forwardsOf } from '../../market/bumped-quotes.ts';
import type { Market } from '../../market/schema.ts';
import type { Progress } from '../../methods/method.ts';
import { type BookOptions, inCase, solveEach, under } from '../work-items.ts';
import { type Plan, planPrice } from '../plan.ts';
import { receivable } from '../settle.ts';
import { checkShifts, planLadders, solveScenarios } from '../studies/scenarios.ts';
import { type Cost, costOf } from '../cost.ts';

/** Where spots share their solves, a ladder takes about as long as this many prices. */
const LADDER_SOLVES = 3;
/** Microseconds to plan and read one spot of one ladder. */
const SPOT_COST = 20;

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
  return withBarriers(contract, hit);
}

/** From today's market alone. Planning every ladder here would leave the other threads waiting. */
export function costOfScenarios(plan: Plan, { spotShifts, volatilityShifts }: PortfolioShifts): Cost {
  const bare = planPrice({ ...plan.request, greeks: [] });
  const { own, shared } = costOf(bare);
  const isLadder = 'task' in bare && bare.solveSpots && !forwardsOf(plan.request.market);
  const solves = isLadder ? Math.min(spotShifts.length, LADDER_SOLVES) : spotShifts.length;
  return {
    own: volatilityShifts.length * (solves * own + spotShifts.length * SPOT_COST),
    shared: volatilityShifts.length * (isLadder ? 1 : solves) * shared,
  };
}

/** The price in each combination. Where nothing moves it is today's `price`, to the bit. */
export function scenarioPrices(
  plan: Plan,
  price: number,
  shifts: PortfolioShifts,
  options: BookOptions & { progress: Progress },
): number[] {
  const combinations = combinationsOf(shifts);
  // No move can change the rebate of a contract that is knocked out, but one in the underlying moves with it.
  const { knockOut } = standingOf(plan.agreed);
  if (knockOut) {
    const inShares = knockOut.rebate?.shares ? price - receivable(plan.terms).price : 0;
    return combinations.map(({ spotShift }) => price + inShares * spotShift);
  }
  const { volatilityShifts, spotShifts } = shifts;
  const spots = spotShifts.map((shift) => movedSpot(plan.request.market.spot, shift));
  const contract = contractFromNowOn(plan);
  const ladders = { ...plan.request, contract, greeks: [], spots, volatilityShifts, rateShifts: [0] };
  const { request, items } = planLadders(ladders, options);
  const solved = solveEach(items, options.progress, (ladder, report) => solveScenarios(request, ladder, report)).flat();
  return combinations.map(({ spotShift, volatilityShift }, index) =>
    spotShift === 0 && volatilityShift === 0 ? price : solved[index].price,
  );
}
