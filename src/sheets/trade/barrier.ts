// One barrier of a request, from its cells and from what the row's words say of it.
import { Percentage } from '../cells/kinds.ts';
import type { Product } from '../cells/product-words.ts';
import type { LevelResolver } from './levels.ts';
import { given, type CellLevel, type RowTerms, type CellTime, unlessEmpty } from './row-terms.ts';

interface RowPeriod<Value> {
  readonly until?: CellTime;
  readonly lower?: Value;
  readonly upper?: Value;
  readonly rebate?: number;
}

export interface BarrierCells extends Record<string, unknown> {
  readonly level?: CellLevel;
  readonly secondLevel?: CellLevel;
  readonly lower?: CellLevel;
  readonly upper?: CellLevel;
  readonly periods?: readonly RowPeriod<CellLevel>[];
  readonly windowStart?: CellTime;
  readonly windowEnd?: CellTime;
}

export interface BarrierSource {
  readonly cells: BarrierCells;
  readonly knock: 'in' | 'out' | undefined;
  /** Of a lone level, where the row's words give none. */
  readonly usualSide?: 'lower' | 'upper';
  /** The column that a key of `cells` came from. */
  readonly nameOf: (key: string) => string;
}

export interface Context {
  readonly terms: RowTerms;
  readonly levels: LevelResolver;
  readonly maturity: CellTime | undefined;
  readonly isBeforeMaturity: (time: CellTime | undefined) => boolean;
}

function statedSide({ side, reverse, option, shape }: Product): Product['side'] {
  if (shape === 'double') return 'both';
  if (side || reverse === undefined || !option) return side;
  return reverse === (option === 'call') ? 'upper' : 'lower';
}

function constantLevels({ cells, nameOf, usualSide }: BarrierSource, { terms, levels }: Context): RowPeriod<number> {
  const [level, second, lower, upper] = (['level', 'secondLevel', 'lower', 'upper'] as const).map((key) =>
    levels.of(cells[key], nameOf(key)),
  );
  const lone = level ?? second;
  if (lone === undefined) return given({ lower, upper });
  const name = nameOf(level === undefined ? 'secondLevel' : 'level');
  if (lower !== undefined || upper !== undefined)
    terms.reject(name, 'The row has a lower or upper level too. Give the barrier in one way.');
  if (level !== undefined && second !== undefined)
    return { lower: Math.min(level, second), upper: Math.max(level, second) };
  const side = statedSide(terms.product) ?? usualSide;
  if (side === 'lower' || side === 'upper') return { [side]: lone };
  return side ? { lower: lone } : { [levels.sideOf(lone, name)]: lone };
}

const NEEDS = { lower: 'a lower level alone', upper: 'an upper level alone', both: 'two levels' };

function checkSide(periods: readonly RowPeriod<number>[], { terms }: Context): void {
  const [lower, upper] = (['lower', 'upper'] as const).map((side) => periods.some((period) => side in period));
  const found = lower && upper ? 'both' : lower ? 'lower' : 'upper';
  const { side, reverse } = terms.product;
  const byOption = found === 'both' ? undefined : statedSide({ reverse, option: terms.product.option });
  const stated = [statedSide(terms.product), side, byOption];
  const wanted = stated.find((each) => each && each !== found);
  if (wanted) terms.reject('barrier', `The trade's type needs ${NEEDS[wanted]}, but the row has ${NEEDS[found]}.`);
}

/** Constant levels that are watched only between two times are periods too. */
function periodsOf({ cells, nameOf }: BarrierSource, constant: RowPeriod<number>, context: Context) {
  const { periods, windowStart, windowEnd } = cells;
  const { terms, levels, maturity } = context;
  const hasWindow = windowStart !== undefined || windowEnd !== undefined;
  if (periods && hasWindow) terms.reject(nameOf('periods'), 'The row has a window too. Give the barrier in one way.');
  if (hasWindow) {
    const watched = { until: windowEnd ?? maturity, ...constant };
    return windowStart === undefined ? [watched] : [{ until: windowStart }, watched];
  }
  const levelOf = (level: CellLevel | undefined) => levels.of(level, nameOf('periods'));
  return periods?.map((period) => given({ ...period, lower: levelOf(period.lower), upper: levelOf(period.upper) }));
}

function rebateOf({ cells, nameOf }: BarrierSource, { terms }: Context) {
  const [amount, lower, upper] = ['rebate', 'lowerRebate', 'upperRebate'].map((key) => {
    if (cells[key] instanceof Percentage)
      terms.reject(nameOf(key), 'A percentage does not say of what. Give the amount paid for one unit.');
    return cells[key];
  });
  const amounts = unlessEmpty(given({ amount, lower, upper }));
  const paid = cells.rebatePaid ?? terms.product.paid;
  if (amounts) return given({ ...amounts, paid });
  return paid !== undefined && cells.periods?.some((period) => 'rebate' in period) ? { amount: 0, paid } : undefined;
}

function monitoringOf({ cells, nameOf }: BarrierSource, { terms, maturity }: Context) {
  const { monitoringTimes: times, monitoringCount: count, monitoringFrom: from, monitoringUntil: until } = cells;
  const stated = terms.product.monitoring;
  const style = cells.monitoring ?? stated;
  const fixings = unlessEmpty(given({ times, count, from, until }));
  const reject = (detail: string) => {
    terms.reject(nameOf('monitoring'), detail);
  };
  // A barrier with daily fixings is called American too.
  if (stated && (style === 'at-expiry') !== (stated === 'at-expiry'))
    reject(`The trade's type says that the barrier is watched otherwise: ${stated}.`);
  if (fixings && cells.monitoring === undefined && stated === 'continuous') return fixings;
  if (style === 'continuous' || style === 'at-expiry') {
    if (fixings) reject(`The row has fixings too, which ${style} monitoring cannot have.`);
    return style === 'at-expiry' ? { times: [maturity] } : undefined;
  }
  if (style === 'discrete' && !fixings)
    reject('Say daily, weekly or monthly, or give monitoringTimes or monitoringCount.');
  return style === undefined || style === 'discrete' ? fixings : { every: style, ...fixings };
}

function touchedOf({ cells: { touched }, knock = 'out', nameOf }: BarrierSource, { terms }: Context) {
  if (touched === undefined) return undefined;
  if (touched !== 'true' && touched !== `knocked-${knock}`)
    terms.reject(nameOf('touched'), `This contradicts the barrier, which is a knock-${knock}.`);
  return true;
}

export function barrierOf(source: BarrierSource, context: Context) {
  const { cells, knock } = source;
  const { lowerGrowth, upperGrowth, strict } = cells;
  const constant = constantLevels(source, context);
  const periods = periodsOf(source, constant, context);
  checkSide(periods ?? [constant], context);
  const isCurved = lowerGrowth !== undefined || upperGrowth !== undefined;
  const steadyType = isCurved ? 'curved' : 'lower' in constant && 'upper' in constant ? 'double' : 'single';
  const type = periods ? (context.isBeforeMaturity(periods.at(-1)?.until) ? 'early-ending' : 'step') : steadyType;
  const { shape } = context.terms.product;
  // Single and double also count the levels of a barrier of any other type.
  const isCount =
    shape === 'double' ||
    (shape === 'single' && !(periods ?? [constant]).some((each) => 'lower' in each && 'upper' in each));
  return given({
    type: isCount ? type : (shape ?? type),
    knock,
    ...((!periods || cells.periods) && constant),
    lowerGrowth,
    upperGrowth,
    periods,
    rebate: rebateOf(source, context),
    monitoring: monitoringOf(source, context),
    strict,
    touched: touchedOf(source, context),
  });
}
