// Puts a row's parts together as a batch row. The schema checks it afterwards, as it does one from JSON.
import type { NamedMarket } from '../../pricing/portfolio/request.ts';
import type { Ending } from '../cells/keywords.ts';
import { clockOf, fromStart, isBefore } from './clock.ts';
import { contractOf, maturityOf } from './contract.ts';
import { settleCurrency } from './currency.ts';
import { checkDescriptions } from './descriptions.ts';
import { checkLegs, readLegs, turnOptionToBase } from './legs.ts';
import { atCut, endingOf, readHitDates, startOf } from './life.ts';
import { datingOf, marketOf } from './market.ts';
import { paysSum, quantityOf, readSize } from './position.ts';
import { readAs } from './read-as.ts';
import { shareRebates } from './rebates.ts';
import { given, type RowContract, type RowTerms, type CellTime, unlessEmpty } from './row-terms.ts';
import { settleStyle } from './style.ts';

export interface ReadTrade {
  readonly trade: object;
  readonly readAs?: string;
  readonly ending?: Ending;
}

/** What is left of a trade that has ended. It is worth nothing on any market, and has no risk. */
const NOTHING = { payoff: { type: 'cash', amount: 0 }, maturity: 0 };
const ANY_MARKET = { spot: 1, volatility: 0.1, rate: 0 };
/** No option on a pair is struck at this multiple of its spot, or this fraction. */
const MAX_MONEYNESS = 5;

/** A row that names no underlying is on its market's pair only if its levels could be. */
function checkLevels(terms: RowTerms, { payoff, barrier }: RowContract, { name, market }: NamedMarket): void {
  const level = payoff?.strike || (barrier?.lower ?? barrier?.upper);
  if (!terms.pair || terms.underlying !== undefined || 'market' in terms.values('position') || !level) return;
  if (Math.max(level / market.spot, market.spot / level) >= MAX_MONEYNESS)
    terms.reject(
      'market',
      `A level of ${level} is not one of ${name}, whose spot is ${market.spot}. Name the row's market.`,
    );
}

function liveTradeOf(terms: RowTerms, named: NamedMarket | undefined) {
  turnOptionToBase(terms);
  settleStyle(terms);
  settleCurrency(terms, named?.market.currency);
  readSize(terms);
  readHitDates(terms);
  const legs = readLegs(terms);
  const { startDate } = terms;
  const dating = named?.market ?? (startDate === undefined ? {} : datingOf(terms));
  const dated = (time: CellTime | undefined) => fromStart(time, startDate, dating);
  const schedule = terms.values('schedule');
  if (Array.isArray(schedule.observationTimes)) schedule.observationTimes = schedule.observationTimes.map(dated);
  const maturity = atCut(terms, dated(maturityOf(terms)));
  const market = named?.market ?? marketOf(terms, maturity);
  const spot = market.spot as number | undefined;
  const isBeforeMaturity = (time: CellTime | undefined) => isBefore(dated(time), maturity, market);
  const built = contractOf(terms, spot, { maturity, isBeforeMaturity, clock: () => clockOf(market) });
  const contract = built as RowContract;
  const quantity = quantityOf(terms, contract, spot);
  shareRebates(terms, contract, quantity, spot);
  if (!paysSum(contract)) checkLegs(terms, legs, contract.payoff?.strike, quantity ?? 1);
  if (named) checkLevels(terms, contract, named);
  // A position without a quantity holds one unit, and a long one.
  if (named && quantity === undefined && terms.product.sign) terms.reject('quantity', 'A value is needed.');
  if (terms.errors.length === 0) checkDescriptions(terms, contract, quantity);
  return { contract, market, quantity };
}

/** With a named market, the row is a position on it, and its own market cells and Greeks are left unread. */
export function tradeOf(terms: RowTerms, named?: NamedMarket): ReadTrade {
  const { id } = terms.values('position');
  if (named) terms.values('market').valuationDate = named.market.valuationDate;
  else if ('market' in terms.values('position')) terms.unused('market', 'no market file was given');
  const history = named?.market.history;
  const hasHistory = history !== undefined;
  terms.startDate = startOf(terms, hasHistory);
  terms.startClose = history?.find(({ date }) => date === terms.startDate)?.close;
  const ending = endingOf(terms, hasHistory && terms.startDate !== undefined);
  const live = terms.errors.length === 0 ? liveTradeOf(terms, named) : undefined;
  const line = live && terms.errors.length === 0 ? readAs(terms, live.contract, live.quantity) : undefined;
  const { method: type, greeks: listed, ...parameters } = terms.values('method');
  const greeks = named ? undefined : String(listed) === 'none' ? [] : listed;
  if (ending) {
    // Nothing else that the row says can change its value.
    terms.errors.length = terms.warnings.length = 0;
    const quantity = line === undefined ? 0 : live?.quantity;
    const trade = given({ id, quantity, contract: NOTHING, market: named?.name ?? ANY_MARKET, greeks });
    return { trade, ending, readAs: `${line ?? 'A trade'}: ${ending}, and worth nothing` };
  }
  if (!live) return { trade: { id } };
  const method = unlessEmpty(given({ type, ...parameters }));
  const { quantity, contract, market } = live;
  const trade = given({
    id,
    quantity,
    contract,
    market: named?.name ?? market,
    method: method && { type: 'auto', ...method },
    greeks,
  });
  return { trade, readAs: line };
}
