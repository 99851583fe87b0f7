// Puts a calibration's request together. An option comes first, then what the file says, then the base market.
import { BODY_LIMITS } from '../../../api/body-limits.ts';
import { isRecord } from '../../../input/shapes.ts';
import type { FileChain } from '../../../sheets/chain/read-chain.ts';
import { decodeText, isZip } from '../../../sheets/files/decode.ts';
import type { ReadQuotes } from '../../../sheets/quotes/read-quotes.ts';
import { readMarketQuotes } from '../../../sheets/read-market-quotes.ts';
import { listed, unreadable } from '../../../sheets/text.ts';
import { readJson } from '../../json.ts';
import { UsageError } from '../../settings.ts';
import { flagOf } from '../terminal.ts';
import { type CalibrateOptions, CHAIN_OPTIONS, FX_OPTIONS } from './options.ts';

export type Json = Readonly<Record<string, unknown>>;

export interface FileRequest {
  readonly request: { readonly market: Json; readonly chain?: unknown };
  readonly notes: readonly string[];
  /** Of a chain in a table. */
  readonly chain?: FileChain;
}

const given = (object: Json): Json =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

const marketOf = ({ spot, date, rate, yield: dividendYield, dividend }: CalibrateOptions): Json =>
  given({ spot, valuationDate: date, rate, dividendYield, dividends: dividend });

function refuseOptions(options: CalibrateOptions, keys: readonly (keyof CalibrateOptions)[], holding: string): void {
  const idle = keys.filter((key) => options[key] !== undefined).map((key) => `--${flagOf(key)}`);
  if (idle.length > 0) throw new UsageError(`The file holds ${holding}, which takes no ${listed(idle)}.`);
}

/** None of these has a default that is safe. */
function demand(needed: Json): void {
  const missing = Object.keys(needed).filter((flag) => needed[flag] === undefined);
  if (missing.length > 0)
    throw new UsageError(`The file does not say all that is needed. Give ${missing.join(', and ')}.`);
}

function ofChain(chain: FileChain, options: CalibrateOptions, base: Json): FileRequest {
  refuseOptions(options, FX_OPTIONS, 'an option chain');
  const spot = options.spot ?? chain.spot();
  const valuationDate = options.date ?? chain.valuationDate();
  // A base market may be an earlier chain's, whose forwards belong to its own spot and day.
  const hasForwards = isRecord(base.dividendYield) && base.dividendYield.type === 'forwards';
  const kept = given({ ...base, volatility: undefined, ...(hasForwards && { dividendYield: undefined }) });
  const market = { ...kept, ...given({ spot, valuationDate }), ...marketOf(options) };
  const exercise = options.exercise ?? chain.exercise();
  const isDated = chain.quotes.some(({ expiry }) => String(expiry).includes('-'));
  demand({
    '--spot': market.spot,
    ...(isDated && { '--date': market.valuationDate }),
    '--rate': market.rate,
    '--exercise european or american': exercise,
  });
  const isTimed = (time: unknown) => String(time).includes('T');
  const loseTimes = !isTimed(market.valuationDate) && chain.quotes.some(({ expiry }) => isTimed(expiry));
  const quotes = loseTimes
    ? chain.quotes.map((quote) => ({ ...quote, expiry: String(quote.expiry).replace(/T.*/, '') }))
    : chain.quotes;
  const notes = loseTimes ? ['Expiries count in whole days, since --date has no time of day and zone.'] : [];
  return { request: { market, chain: { exercise, quotes } }, notes: [...chain.notes, ...notes], chain };
}

function ofTable(read: (spot: number | undefined) => ReadQuotes, options: CalibrateOptions, base: Json): FileRequest {
  const spot = options.spot ?? base.spot;
  const { type, slices, strangle, inPoints, forwards, notes } = read(typeof spot === 'number' ? spot : undefined);
  const dividendYield = forwards && { type: 'forwards', points: forwards };
  const market = { ...base, ...given({ dividendYield }), ...marketOf(options) };
  refuseOptions(
    options,
    type === 'fx-quotes' ? CHAIN_OPTIONS : [...CHAIN_OPTIONS, ...FX_OPTIONS],
    `a table of type ${type}`,
  );
  if (strangle && options.strangle === 'market')
    throw new UsageError("The table has the smile's own calls and puts, so it takes no --strangle market.");
  const earlier = isRecord(base.volatility) ? base.volatility : {};
  const volatility: Json = {
    type,
    ...(earlier.type === type ? earlier : given({ sticky: earlier.sticky, stochastic: earlier.stochastic })),
    ...given({ ...Object.fromEntries(FX_OPTIONS.map((key) => [key, options[key]])), ...(strangle && { strangle }) }),
    slices,
  };
  const hasButterflies = slices.some((slice) => 'butterfly25' in slice);
  demand({
    '--spot': market.spot,
    ...(slices.some(({ expiry }) => String(expiry).includes('-')) && { '--date': market.valuationDate }),
    '--rate': market.rate,
    ...(type === 'fx-quotes' && {
      '--yield, the foreign rate': market.dividendYield,
      '--delta spot or forward': volatility.delta,
    }),
    ...(hasButterflies && { '--strangle market or smile': volatility.strangle }),
  });
  const all = [
    ...(inPoints === undefined ? [] : [`Volatilities are read ${inPoints ? 'in points' : 'as decimals'}.`]),
    ...notes,
    ...(forwards && options.yield !== undefined ? ["--yield takes the place of the table's forwards."] : []),
  ];
  return { request: { market: { ...market, volatility } }, notes: all };
}

function ofJson(text: string, options: CalibrateOptions, base: Json): FileRequest {
  refuseOptions(options, [...CHAIN_OPTIONS, ...FX_OPTIONS, 'sheet'], 'JSON');
  const request = readJson(text, BODY_LIMITS.calibration);
  if (!isRecord(request) || !isRecord(request.market))
    throw unreadable('JSON must be a calibration: a market, with a chain or a surface.');
  const market = { ...given({ ...base, volatility: undefined }), ...request.market, ...marketOf(options) };
  return { request: { ...request, market }, notes: [] };
}

/** `baseFor` gives the base market, by the name that the file suggests. */
export function requestOf(bytes: Uint8Array, options: CalibrateOptions, baseFor: (name?: string) => Json): FileRequest {
  const text = isZip(bytes) ? '' : decodeText(bytes, options.charset);
  if (/^\s*\{/.test(text)) return ofJson(text, options, baseFor());
  const read = readMarketQuotes(bytes, options);
  return 'chain' in read
    ? ofChain(read.chain, options, baseFor(read.chain.name))
    : ofTable(read.table, options, baseFor());
}
