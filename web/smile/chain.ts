// An option chain as the source of the page's market. It is fitted again whenever the rest of that market changes.
import type { Warning } from '../../src/api/answer.ts';
import type { CalibrationAnswer } from '../../src/api/calibration.ts';
import type { QuotesFile } from '../../src/api/quotes-file.ts';
import { Failure, failureOf, post } from '../api.ts';
import { asJson, type Draft, type JsonObject } from '../draft.ts';
import { VOLATILITY } from '../form/smiles.ts';
import { runJob } from '../job.ts';

export type FileChain = NonNullable<QuotesFile['chain']>;

/** A chain of more quotes may be over the work limit of one call. */
const MAX_IN_A_CALL = 2000;
/** A fit may put its own in place of these. */
const IMPLIED = ['spot', 'dividends', 'dividendYield'];

const same = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

function calibrate(request: { market: JsonObject; chain: { quotes: unknown[] } }, signal: AbortSignal) {
  if (request.chain.quotes.length <= MAX_IN_A_CALL) return post<CalibrationAnswer>('v1/calibrate', request, signal);
  const body = JSON.stringify({ type: 'calibrate', request });
  return runJob<CalibrationAnswer>('', { headers: { 'content-type': 'application/json' }, body }, signal);
}

export class Chain {
  readonly fileName: string;
  readonly read: FileChain;
  /** Empty until the file or the user tells. */
  exercise: string;
  private readonly draft: Draft;
  /** `given` is the market that was sent, and `made` the one that the request got. */
  private last: { terms: string; given: JsonObject; made: JsonObject; answer: CalibrationAnswer } | undefined;
  private refused: { terms: string; failure: Failure } | undefined;
  private readonly dynamics: JsonObject;

  constructor(draft: Draft, fileName: string, read: FileChain) {
    [this.draft, this.fileName, this.read] = [draft, fileName, read];
    this.exercise = read.exercise ?? '';
    const { sticky, stochastic } = draft.object(VOLATILITY);
    this.dynamics = { sticky, stochastic };
    // These belong to other quotes.
    draft.set(VOLATILITY, undefined);
    if (draft.get('/market/dividendYield/type') === 'forwards') draft.set('/market/dividendYield', undefined);
  }

  /** False once the user has put another surface or other forwards in place of the chain's. */
  get isSource(): boolean {
    const { draft, last } = this;
    if (!last) return draft.get(VOLATILITY) === undefined;
    const { volatility, dividendYield } = last.made as Record<string, JsonObject>;
    return (
      same(draft.get(`${VOLATILITY}/slices`), volatility.slices) &&
      same(draft.get('/market/dividendYield'), dividendYield)
    );
  }

  /** The fit on the market as it now stands, or why there is none. Undefined while it is on its way. */
  get outcome(): CalibrationAnswer | Failure | undefined {
    const { terms, last, refused } = this;
    if (this.exercise === '')
      return new Failure("Say in the Smile view whether the chain's options are European or American.");
    return last?.terms === terms ? last.answer : refused?.terms === terms ? refused.failure : undefined;
  }

  /** What a price on this market inherits from the fit. */
  get warnings(): Warning[] {
    const { outcome } = this;
    return !outcome || outcome instanceof Failure
      ? []
      : outcome.warnings.filter(({ code }) => code !== 'field-ignored');
  }

  /** True if it has changed the request's market. Throws the Failure of a fit that is refused. */
  async fit(signal: AbortSignal): Promise<boolean> {
    const { draft, terms, given, outcome } = this;
    if (outcome instanceof Failure && (this.exercise === '' || outcome.errors.length > 0)) throw outcome;
    if (outcome && !(outcome instanceof Failure)) return this.write(outcome);
    const request = { market: given, chain: { exercise: this.exercise, quotes: this.read.quotes } };
    const answer = await calibrate(request, signal).catch((error: unknown) => {
      signal.throwIfAborted();
      this.refused = { terms, failure: this.inFileTerms(failureOf(error)) };
      throw this.refused.failure;
    });
    signal.throwIfAborted();
    this.write(answer);
    this.last = { terms, given, made: asJson(draft.object('/market')), answer };
    return true;
  }

  /** The request's market without what the last fit put there. */
  private get given(): JsonObject {
    const { given = {}, made } = this.last ?? {};
    const market = this.draft.object('/market');
    const restored = IMPLIED.filter((key) => made && same(market[key], made[key])).map((key) => [key, given[key]]);
    return asJson({ ...market, ...(Object.fromEntries(restored) as JsonObject), volatility: undefined });
  }

  private get terms(): string {
    return JSON.stringify([this.exercise, Object.entries(this.given).sort()]);
  }

  private write(answer: CalibrationAnswer): boolean {
    const { draft } = this;
    const before = JSON.stringify(draft.get('/market'));
    const market = answer.market as JsonObject;
    const { sticky, stochastic } = this.last ? draft.object(VOLATILITY) : this.dynamics;
    for (const key of IMPLIED) draft.set(`/market/${key}`, market[key]);
    if (!same(draft.get(`${VOLATILITY}/slices`), (market.volatility as JsonObject).slices))
      draft.set(VOLATILITY, { ...(market.volatility as JsonObject), sticky, stochastic });
    return JSON.stringify(draft.get('/market')) !== before;
  }

  private inFileTerms({ message, errors }: Failure): Failure {
    const placed = errors.map(({ pointer: whole, detail }) => {
      const pointer = whole.replace(/^\/request/, '');
      const place = this.read.places.at(Number(/^\/chain\/quotes\/(\d+)/.exec(pointer)?.[1] ?? Infinity));
      const where = [this.fileName, place?.toLowerCase()].filter(Boolean).join(', ');
      return pointer.startsWith('/chain') ? { pointer: '', detail: `${where}: ${detail}` } : { pointer, detail };
    });
    return new Failure(message, placed);
  }
}
