// Puts a row's parts together as a batch row. The schema checks it afterwards, as it does one from JSON.
import { SAME_DATE } from '../../contract/dates.ts';
import { TimeReader } from '../../market/dates/reader.ts';
import { marketSchema } from '../../market/schema.ts';
import type { NamedMarket } from '../../pricing/portfolio/request.ts';
import { contractOf, maturityOf } from './contract.ts';
import { marketOf } from './market.ts';
import { quantityOf, turnOptionToBase } from './position.ts';
import { given, type RowTerms, type CellTime, unlessEmpty } from './row-terms.ts';

const clockSchema = marketSchema
  .pick({ valuationDate: true, dayCount: true, calendar: true, spotDate: true, tenorsFrom: true })
  .loose();

/** False where the market is at fault, which the schema will say. */
function isBefore(time: CellTime | undefined, maturity: CellTime | undefined, market: unknown): boolean {
  if (time === undefined || maturity === undefined || time === maturity) return false;
  const { data } = clockSchema.safeParse(market);
  if (!data) return false;
  const reader = new TimeReader(data);
  // Under 30/360 two dates in order can be the same number of years away.
  const [first, last] = [time, maturity].map((each) => (typeof each === 'string' ? reader.moment(each) : undefined));
  if (first && last) return first.instant < last.instant;
  return reader.years(time, '') < reader.years(maturity, '') * (1 - SAME_DATE);
}

/** With a named market, the row is a position on it, and its own market cells and Greeks are left unread. */
export function tradeOf(terms: RowTerms, named?: NamedMarket) {
  turnOptionToBase(terms);
  if (named) terms.values('market').valuationDate = named.market.valuationDate;
  else if ('market' in terms.values('position')) terms.unused('market', 'no market file was given');
  const maturity = maturityOf(terms);
  const market = named?.market ?? marketOf(terms, maturity);
  const isBeforeMaturity = (time: CellTime | undefined) => isBefore(time, maturity, market);
  const contract = contractOf(terms, market.spot as number | undefined, { maturity, isBeforeMaturity });
  const { method: type, greeks, ...parameters } = terms.values('method');
  const method = unlessEmpty(given({ type, ...parameters }));
  return given({
    id: terms.values('position').id,
    quantity: quantityOf(terms, contract.payoff ?? {}),
    contract,
    market: named?.name ?? market,
    method: method && { type: 'auto', ...method },
    greeks: named ? undefined : String(greeks) === 'none' ? [] : greeks,
  });
}
