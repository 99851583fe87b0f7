// The market of a row. Of the contract it knows only the maturity, to which a lone quote runs.
import { Percentage } from '../cells/kinds.ts';
import { tidy } from '../cells/numbers.ts';
import { given, type CellLevel, type RowTerms, type CellTime, unlessEmpty } from './row-terms.ts';

type Points = readonly object[];
type Quotes = number | Points;

interface MarketCells extends Record<string, unknown> {
  readonly dividends?: readonly { time?: CellTime; amount?: CellLevel }[];
  readonly dividendAmount?: CellLevel;
  readonly dividendDate?: CellTime;
  readonly borrow?: number;
}

/** Of the columns that are ways to give one field, the one that the row fills. */
function onlyOne(terms: RowTerms, names: readonly string[]): string | undefined {
  const filled = names.filter((name) => name in terms.values('market'));
  if (filled.length > 1) {
    const detail = `${terms.headingOf(filled[0])} says this already. Empty one of them, or pass it through with the option keep.`;
    terms.reject(filled[1], detail);
  }
  return filled.at(0);
}

const RATE = { curve: 'rate', zero: 'zeroRates', discount: 'discountFactors', prefix: 'rate' };
const YIELD = { curve: 'dividendYield', zero: 'yieldZeroRates', discount: 'yieldDiscountFactors', prefix: 'yield' };

function rateOf(terms: RowTerms, columns: typeof RATE, maturity: CellTime | undefined): unknown {
  const { curve, zero, discount, prefix } = columns;
  const cells = terms.values('market');
  const name = onlyOne(terms, [curve, zero, discount]);
  const quotes = (name && cells[name]) as Quotes | undefined;
  const isLone = typeof quotes === 'number';
  const points = isLone ? [{ time: maturity, value: quotes }] : quotes;
  const [compounding, dayCount] = [cells[`${prefix}Compounding`], cells[`${prefix}DayCount`]];
  const convention = given({ compounding, dayCount });
  const hasConvention = (compounding ?? 'continuous') !== 'continuous' || dayCount !== undefined;
  if (name === zero || (name === curve && isLone)) {
    return isLone && !hasConvention ? quotes : { type: 'zero', ...convention, points };
  }
  if (hasConvention) {
    const column = prefix + (dayCount ? 'DayCount' : 'Compounding');
    if (name === curve)
      terms.reject(column, `This applies to one rate or to ${zero}, and not to a curve of forward rates.`);
    else terms.unused(column, 'the row has no zero rate for it');
  }
  return name === discount ? { type: 'discount', points } : quotes;
}

/** The outright forwards that a row gives, as they are or as points over its spot. */
function forwardsOf(terms: RowTerms, name: string, maturity: CellTime | undefined): Points {
  const { spot, [name]: quotes } = terms.values('market');
  const points = (typeof quotes === 'number' ? [{ time: maturity, value: quotes }] : quotes) as { value: number }[];
  return name === 'forwards'
    ? points
    : points.map((point) => ({ ...point, value: tidy(Number(spot) + point.value, 15) }));
}

function yieldOf(terms: RowTerms, maturity: CellTime | undefined): unknown {
  const { borrow = 0 }: MarketCells = terms.values('market');
  const quoted = rateOf(terms, YIELD, maturity);
  const forwards = ['forwards', 'forwardPoints'].filter((name) => name in terms.values('market'));
  for (const name of quoted === undefined ? forwards.slice(1) : forwards)
    terms.unused(
      name,
      quoted === undefined ? 'the row has its outright' : 'the row has a yield, from which the forward follows',
    );
  const points = forwards.length > 0 ? forwardsOf(terms, forwards[0], maturity) : undefined;
  const found = quoted ?? (points && { type: 'forwards', points });
  if (found === undefined && terms.pair && terms.hasNamedRates)
    terms.reject('dividendYield', `The row has no rate for ${terms.pair.base}, and no forward.`);
  if (borrow === 0) return found;
  if (typeof found === 'object') terms.reject('borrow', 'This can only be added to a yield that is one number.');
  return Number(found ?? 0) + borrow;
}

function volatilityOf(terms: RowTerms): unknown {
  const name = onlyOne(terms, ['volatility', 'impliedVolatilities']);
  const quotes = name && terms.values('market')[name];
  return name === 'impliedVolatilities' && Array.isArray(quotes) ? { type: 'implied', points: quotes } : quotes;
}

function dividendsOf(terms: RowTerms) {
  const { dividends = [], dividendAmount, dividendDate }: MarketCells = terms.values('market');
  const lone = dividendAmount || (dividendDate !== undefined && dividendAmount !== 0);
  const all = lone ? [...dividends, { time: dividendDate, amount: dividendAmount }] : dividends;
  const asRequested = all.map(({ time, amount }) =>
    given(amount instanceof Percentage ? { time, proportion: amount.fraction } : { time, amount }),
  );
  return all.length > 0 ? asRequested : undefined;
}

/** The fields that place a row's dates. */
export function datingOf(terms: RowTerms) {
  const { valuationDate, spotDate, dayCount, holidays, calendar } = terms.values('market');
  const days = (holidays ?? calendar) === undefined ? undefined : { holidays: holidays ?? [] };
  return given({ valuationDate, spotDate, dayCount, calendar: days });
}

export function marketOf(terms: RowTerms, maturity: CellTime | undefined) {
  const cells = terms.values('market');
  const { spot, valuationDate, dayCount } = cells;
  if (valuationDate === undefined && (dayCount ?? 'ACT/365F') !== 'ACT/365F')
    terms.unused('dayCount', 'there is no valuationDate');
  const cir = unlessEmpty(
    given({
      meanReversion: cells.cirMeanReversion,
      longRunRate: cells.cirLongRunRate,
      volatility: cells.cirVolatility,
      correlation: cells.cirCorrelation,
    }),
  );
  return given({
    spot,
    volatility: volatilityOf(terms),
    rate: rateOf(terms, RATE, maturity),
    dividendYield: yieldOf(terms, maturity),
    dividends: dividendsOf(terms),
    rateModel: cir && { type: 'cir', ...cir },
    ...datingOf(terms),
  });
}
