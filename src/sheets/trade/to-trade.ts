// Puts a row's parts together as a batch row. The schema checks it afterwards, as it does one from JSON.
import type { NamedMarket } from '../../pricing/portfolio/request.ts';
import { clockOf, isBefore } from './clock.ts';
import { contractOf, maturityOf } from './contract.ts';
import { marketOf } from './market.ts';
import { quantityOf, turnOptionToBase } from './position.ts';
import { given, type RowTerms, type CellTime, unlessEmpty } from './row-terms.ts';

/** With a named market, the row is a position on it, and its own market cells and Greeks are left unread. */
export function tradeOf(terms: RowTerms, named?: NamedMarket) {
  turnOptionToBase(terms);
  if (named) terms.values('market').valuationDate = named.market.valuationDate;
  else if ('market' in terms.values('position')) terms.unused('market', 'no market file was given');
  const maturity = maturityOf(terms);
  const market = named?.market ?? marketOf(terms, maturity);
  const isBeforeMaturity = (time: CellTime | undefined) => isBefore(time, maturity, market);
  const contract = contractOf(terms, market.spot as number | undefined, {
    maturity,
    isBeforeMaturity,
    clock: () => clockOf(market),
  });
  const { method: type, greeks, ...parameters } = terms.values('method');
  const method = unlessEmpty(given({ type, ...parameters }));
  return given({
    id: terms.values('position').id,
    quantity: quantityOf(terms, contract.payoff ?? {}, contract.paysIn !== undefined),
    contract,
    market: named?.name ?? market,
    method: method && { type: 'auto', ...method },
    greeks: named ? undefined : String(greeks) === 'none' ? [] : greeks,
  });
}
