// Puts the command's files and options together as the body of one request.
import { BODY_LIMITS } from '../../../api/body-limits.ts';
import { isRecord } from '../../../input/shapes.ts';
import { dateOfDay, dayOf, hasTimeOfDay, momentOf, tenorOf } from '../../../market/dates/calendar.ts';
import { spotDayOn } from '../../../market/dates/spot-day.ts';
import { inCase } from '../../../pricing/work-items.ts';
import { decodeText, isZip } from '../../../sheets/files/decode.ts';
import { type FileOptions, givenOptions, ignoredOptions } from '../../../sheets/options.ts';
import { clockOf } from '../../../sheets/trade/clock.ts';
import { type HistoryFile, withDays, withHistoryFile } from '../../books/history-file.ts';
import { withMarketFile } from '../../books/market-file.ts';
import { type Body, toBytes } from '../../books/work.ts';
import { readJson } from '../../json.ts';
import { UsageError } from '../../settings.ts';
import { bytesOf, tell } from '../terminal.ts';
import type { PriceOptions } from './options.ts';

type Json = Record<string, unknown>;

interface Changes extends Pick<PriceOptions, 'date' | 'greeks' | 'currency' | 'rate'> {
  /** The text of the earlier market file. */
  readonly previous: string | undefined;
  readonly histories: readonly HistoryFile[];
  readonly file: FileOptions;
  /** Collects the valuation dates that --date takes the place of. */
  readonly replaced: Set<string>;
}

const textOf = async (file: string | undefined) =>
  file === undefined ? undefined : decodeText(await bytesOf(file), undefined);

async function historyOf(option: string): Promise<HistoryFile> {
  const named = /^([^=]+)=(.+)$/s.exec(option);
  return { name: named?.[1], bytes: await bytesOf(named?.[2] ?? option) };
}

/** The time of day stays unless another is given, and a spot date moves along. */
function onDate(market: unknown, { date, replaced }: Changes): unknown {
  if (date === undefined || !isRecord(market)) return market;
  const { valuationDate: own, spotDate, history } = market;
  const valuationDate = typeof own === 'string' && !hasTimeOfDay(date) ? date + own.slice(10) : date;
  if (typeof own === 'string' && own !== valuationDate) replaced.add(own);
  const dated: Json = { ...market, valuationDate };
  const clock = clockOf(market);
  if (clock?.today && own !== valuationDate && typeof spotDate === 'string' && !tenorOf(spotDate)) {
    dated.spotDate = dateOfDay(spotDayOn(dayOf(momentOf(valuationDate)), spotDate, clock.today, clock));
  }
  return history === undefined ? dated : withDays(dated, []);
}

const withHistories = (markets: unknown, { histories, file }: Changes): unknown =>
  histories.reduce((all, history) => withHistoryFile(all, history, file), markets);

const mapValues = (all: unknown, change: (value: unknown) => unknown): unknown =>
  isRecord(all) ? Object.fromEntries(Object.entries(all).map(([name, value]) => [name, change(value)])) : all;

/** An earlier file may have markets that are no longer needed. */
function previousMarketsOf(text: string, today: unknown): unknown {
  const { markets } = inCase(
    () => 'For --previous',
    () => withMarketFile({}, text) as Json,
  );
  if (!isRecord(markets) || !isRecord(today)) return markets;
  return Object.fromEntries(Object.entries(markets).filter(([name]) => Object.hasOwn(today, name)));
}

function changedPortfolio(request: Json, changes: Changes): Json {
  const { previous, currency, rate, greeks } = changes;
  const markets = withHistories(
    mapValues(request.markets, (market) => onDate(market, changes)),
    changes,
  );
  const own = isRecord(request.reporting) ? request.reporting : {};
  // The file's rates are in the file's currency.
  const ownRates = (currency ?? own.currency) === own.currency && isRecord(own.rates) ? own.rates : {};
  const reporting = { currency: currency ?? own.currency, rates: { ...ownRates, ...Object.fromEntries(rate ?? []) } };
  if (rate && reporting.currency === undefined) throw new UsageError('--rate needs --currency.');
  return {
    ...request,
    markets,
    ...(previous !== undefined && { previousMarkets: previousMarketsOf(previous, markets) }),
    ...((currency ?? rate) && { reporting }),
    ...(greeks && { greeks }),
  };
}

function checkWithoutMarkets({ previous, currency, rate, histories }: Changes, takesHistory: boolean): void {
  const given = { previous, currency, rate, history: takesHistory ? undefined : histories.at(0) };
  const flag = Object.entries(given).find(([, value]) => value !== undefined)?.[0];
  if (flag) throw new UsageError(`--${flag} needs --markets.`);
}

function changedPrice(request: unknown, changes: Changes): unknown {
  if (!isRecord(request)) return request;
  const { market } = withHistories({ market: onDate(request.market, changes) }, changes) as Json;
  return { ...request, market, ...(changes.greeks && { greeks: changes.greeks }) };
}

/** Whatever is not the request that it should be is left for the schemas to refuse. */
function changed(request: unknown, changes: Changes): unknown {
  if (!isRecord(request)) return request;
  if ('request' in request) return { ...request, request: changed(request.request, changes) };
  if ('markets' in request) return changedPortfolio(request, changes);
  const { requests } = request;
  checkWithoutMarkets(changes, requests === undefined);
  if (!Array.isArray(requests)) return changedPrice(request, changes);
  return { ...request, requests: requests.map((row) => changedPrice(row, changes)) };
}

/** The content says what a file is, since its name may not. `list` is what a bare JSON list holds. */
function jsonIn(bytes: Uint8Array, { charset }: FileOptions, list: 'requests' | 'positions'): string | undefined {
  if (isZip(bytes)) return undefined;
  const text = decodeText(bytes, charset);
  if (/^\s*\[\s*[{\]]/.test(text)) return `{"${list}":${text}}`;
  return /^\s*\{/.test(text) ? text : undefined;
}

export async function bodyOf(path: string, options: PriceOptions): Promise<Body> {
  const { decimal, dateOrder, map, keep, sheet, charset, date, greeks, currency, rate } = options;
  const [marketFile, previous, profile] = await Promise.all(
    [options.markets, options.previous, options.profile].map(textOf),
  );
  const histories = await Promise.all((options.history ?? []).map(historyOf));
  const file = { decimal, dateOrder, map, keep, sheet, charset, profile };
  const changes: Changes = { date, greeks, currency, rate, previous, histories, file, replaced: new Set() };
  const isChanged = [date, greeks, currency, rate, previous, options.history].some((given) => given !== undefined);
  const rewritten = (text: string, read: () => unknown): string => {
    const result = isChanged ? JSON.stringify(changed(read(), changes)) : text;
    if (changes.replaced.size > 0) tell([`Quotes of ${[...changes.replaced].join(', ')} are priced as of ${date}.`]);
    return result;
  };
  const markets = marketFile && rewritten(marketFile, () => withMarketFile({}, marketFile));

  const bytes = await bytesOf(path);
  const json = jsonIn(bytes, file, markets === undefined ? 'requests' : 'positions');
  if (json === undefined) {
    const holds = isZip(bytes) ? 'xlsx' : 'csv';
    if (markets !== undefined) return { bytes, holds, file, markets };
    checkWithoutMarkets(changes, false);
    return { bytes, holds, file: { ...file, date, greeks } };
  }
  const idle = givenOptions(histories.length > 0 ? { ...file, decimal: undefined, dateOrder: undefined } : file);
  tell(ignoredOptions(idle).map(({ message }) => message));
  const text = markets === undefined ? rewritten(json, () => readJson(json, BODY_LIMITS.job)) : json;
  return { bytes: toBytes(text), holds: 'anything', markets };
}
