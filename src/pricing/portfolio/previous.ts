// The markets that lead from an earlier day's to today's, one kind of change at a time.
import { Findings } from '../../input/findings.ts';
import { parse, pointerTo } from '../../input/parse.ts';
import type { PiecewiseCurve } from '../../market/curves/piecewise.ts';
import { isForwardCurve } from '../../market/curves/quotes.ts';
import type { RateCurve } from '../../market/curves/schema.ts';
import { dateOfDay, dayOf, isBusinessDay, momentOf, tenorOf } from '../../market/dates/calendar.ts';
import { yearFraction } from '../../market/dates/day-count.ts';
import { TimeReader } from '../../market/dates/reader.ts';
import { marketTerms } from '../../market/market.ts';
import { type Market, marketSchema } from '../../market/schema.ts';
import { under } from '../work-items.ts';

export type DatedMarket = Market & { readonly valuationDate: string };

const isDated = (market: Market): market is DatedMarket => market.valuationDate !== undefined;

export const valuationDay = ({ valuationDate }: DatedMarket): string => dateOfDay(dayOf(momentOf(valuationDate)));

export const yearsSince = (previous: DatedMarket, today: DatedMarket): number =>
  yearFraction(previous.valuationDate, today.valuationDate, previous.dayCount);

/** One that has no history takes the part of today's that it could have known. */
export function readPreviousMarkets(
  written: Readonly<Record<string, unknown>>,
  markets: readonly { readonly name: string; readonly market: Market }[],
): Map<string, DatedMarket> {
  const findings = new Findings();
  const read = new Map<string, DatedMarket>();
  const placeOf = (name: string) => pointerTo(['previousMarkets', name]);
  for (const name of Object.keys(written)) {
    if (!markets.some((each) => each.name === name))
      findings.reject(placeOf(name), 'There is no market of this name today.');
  }
  for (const { name, market: today } of markets) {
    const at = placeOf(name);
    if (!Object.hasOwn(written, name)) {
      findings.reject(at, 'Every market needs its earlier day, under the same name.');
      continue;
    }
    const previous = under(at, () => parse(marketSchema, written[name]));
    if (!isDated(today) || !isDated(previous)) {
      const undated = isDated(today) ? at : pointerTo(['markets', name]);
      findings.reject(`${undated}/valuationDate`, 'The profit since an earlier day needs the date of both markets.');
      continue;
    }
    if (momentOf(previous.valuationDate).instant >= momentOf(today.valuationDate).instant) {
      findings.reject(`${at}/valuationDate`, `This must be before today, ${today.valuationDate}.`);
    }
    if (previous.currency && today.currency && previous.currency !== today.currency) {
      findings.reject(`${at}/currency`, `Today this market is in ${today.currency}.`);
    }
    const day = valuationDay(previous);
    read.set(name, { ...previous, history: previous.history ?? today.history?.filter(({ date }) => date < day) });
  }
  findings.throwIfRejected();
  return read;
}

/** The spot stood still from the earlier day on. */
function stillHistory(previous: DatedMarket, today: DatedMarket): Market['history'] {
  const { holidays } = new TimeReader(today);
  const [first, end] = [previous, today].map(({ valuationDate }) => dayOf(momentOf(valuationDate)));
  const days = Array.from({ length: Math.max(end - first, 0) }, (_, index) => first + index);
  const open = days.filter((day) => day === first || isBusinessDay(day, holidays));
  return [...(previous.history ?? []), ...open.map((day) => ({ date: dateOfDay(day), close: previous.spot }))];
}

/** Discount factors and forward prices hold for one day and one spot. What carries over is the rates that they imply. */
function asRates<Curve extends RateCurve | Market['dividendYield']>(
  curve: Curve,
  read: () => PiecewiseCurve,
  elapsed: number,
) {
  if (isForwardCurve(curve) || curve.type === 'zero') return curve;
  const isOnDates = curve.points.every(({ time }) => typeof time === 'string' && !tenorOf(time));
  return read().map(({ until, value }) => ({ until: until - (isOnDates ? elapsed : 0), value }));
}

/** After the date has changed, after the spot has too, and after the rates have too. Throws if `previous` is refused. */
function stepsBetween(previous: DatedMarket, today: DatedMarket): Market[] {
  const { valuationDate, dayCount, calendar, spotDate, tenorsFrom, spot, history } = today;
  const elapsed = yearsSince(previous, today);
  const dated: Market = {
    ...previous,
    ...{ valuationDate, dayCount, calendar, spotDate, tenorsFrom },
    rate: asRates(previous.rate, () => marketTerms(previous).rate, elapsed),
    dividendYield: asRates(previous.dividendYield, () => marketTerms(previous).dividendYield, elapsed),
    history: stillHistory(previous, today),
  };
  return [
    dated,
    { ...dated, spot, history },
    { ...today, volatility: previous.volatility, dayWeights: previous.dayWeights },
  ];
}

export interface MarketStep {
  readonly market: Market;
  /** Whether the next step changes nothing. */
  readonly isLikeNext: boolean;
}

const FIELDS_CHANGED: readonly (readonly (keyof Market)[])[] = [
  ['spot', 'history'],
  ['rate', 'dividendYield', 'dividends', 'rateModel'],
  ['volatility', 'dayWeights'],
];

/** By the earlier market, which every position of a run shares. */
const STEPS = new WeakMap<DatedMarket, MarketStep[]>();

export function marketSteps(previous: DatedMarket, today: DatedMarket): MarketStep[] {
  const known = STEPS.get(previous);
  if (known) return known;
  const markets = [...stepsBetween(previous, today), today];
  const steps = FIELDS_CHANGED.map((fields, at) => ({
    market: markets[at],
    isLikeNext: fields.every((field) => JSON.stringify(markets[at][field]) === JSON.stringify(markets[at + 1][field])),
  }));
  STEPS.set(previous, steps);
  return steps;
}
