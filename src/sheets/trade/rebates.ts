// A request's rebate is for one unit, and a book's may be for the whole trade.
import { COLUMNS } from '../columns.ts';
import { payoutOf, paysSum } from './position.ts';
import { barriersOf, type RowContract, type RowTerms } from './row-terms.ts';

const REBATES = COLUMNS.filter(({ key, kind }) => kind === 'payout' && /rebate$/i.test(key));

/**
 * A rebate as a multiple of what one unit is worth. Under the first bound it is for a unit, from the second on it is
 * for the trade, and between them it could be either. A heading such as Rebate Amount leans to the trade.
 */
const BOUNDS = { amount: [0.25, 1], plain: [1, 10] };

function isForTrade(terms: RowTerms, name: string, multiple: number): boolean {
  const { per } = terms.unitOf(name);
  if (per) return per === 'trade';
  const [doubtful, certain] = /am(?:oun)?t/i.test(terms.headingOf(name)) ? BOUNDS.amount : BOUNDS.plain;
  if (multiple > doubtful && multiple < certain)
    terms.reject(name, 'This could be for one unit or for all. Head it Rebate per Unit or Total Rebate.');
  return multiple >= certain;
}

/** Divides each rebate of the contract that is for the whole trade among its units. */
export function shareRebates(terms: RowTerms, contract: RowContract, units: number | undefined, spot = NaN): void {
  const isAtHit = contract.payoff?.amount === 0;
  const worth = paysSum(contract) ? payoutOf(contract) : (contract.payoff?.principal ?? (contract.paysIn ? 1 : spot));
  if (!units || Math.abs(units) === 1 || isAtHit || !barriersOf(contract).some(({ rebate }) => rebate)) return;
  const whole = REBATES.flatMap(({ name, part, key }) => {
    const sum = terms.values(part)[key];
    return typeof sum === 'number' && sum > 0 && isForTrade(terms, name, sum / worth) ? sum : [];
  });
  for (const { rebate = {} } of barriersOf(contract)) {
    for (const side of ['amount', 'lower', 'upper'] as const) {
      const sum = rebate[side];
      if (sum !== undefined && whole.includes(sum)) rebate[side] = sum / Math.abs(units);
    }
  }
}
