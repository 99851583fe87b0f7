import { z } from 'zod';
import { parse } from '../src/input/parse.ts';
import { isRecord } from '../src/input/shapes.ts';
import { batchEnvelopeSchema } from '../src/api/batch.ts';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import type { Progress } from '../src/methods/method.ts';
import { ifItFits } from '../src/service/books/fit.ts';
import { checkRows, under } from '../src/pricing/work-items.ts';
import { withHistoryFile } from '../src/service/books/history-file.ts';
import { type JsonBook, openJson } from '../src/service/books/json-rows.ts';
import { withMarketFile } from '../src/service/books/market-file.ts';
import { dividePortfolio } from '../src/service/books/portfolio.ts';
import { divideBook } from '../src/service/books/rows.ts';
import {
  asBuffer,
  type Body,
  packChunks,
  toBytes,
  type Work,
  type WorkLimits,
  type WorkType,
  workTypeSchema,
} from '../src/service/books/work.ts';
import type { Book } from '../src/sheets/book.ts';
import { readBook } from '../src/sheets/read-book.ts';
import { MIN_SECTIONED_ROWS, sectionBatch, type SectionedBook, sectionPortfolio } from './sections.ts';
import { DIVIDERS, type Division } from './workloads.ts';

export { combineChunks, solveChunk } from './chunks.ts';

type Options = WorkLimits & Pick<Body, 'warnings'> & { readonly progress: Progress; readonly inSections?: boolean };

const jobSchema = z.strictObject({ type: workTypeSchema, request: z.unknown() });

function pack(type: WorkType, division: Division, options: Options): Work {
  const { shared, pieces, rows = 1, extraBytes, workLimit = options.workLimit } = division;
  const chunks = packChunks(pieces, options.chunkCost);
  return { type, shared: toBytes(JSON.stringify(shared)), markets: {}, chunks, rows, extraBytes, workLimit };
}

/** The rows of a body, given those left in its envelope: all of them, if their key was spelt with an escape. */
const bookOf = (json: JsonBook, parsed: readonly unknown[]): Book<unknown> =>
  parsed.length === 0 ? (json as Book<unknown>) : { rows: parsed, toTrade: (trade) => ({ trade, errors: [] }) };

/** Whether the book is large, and its rows are those that were found outside the envelope. */
function needsSections(type: 'batch' | 'portfolio', { envelope, rows }: JsonBook, { inSections }: Options): boolean {
  const left = isRecord(envelope) ? envelope[type === 'batch' ? 'requests' : 'positions'] : undefined;
  return inSections === true && rows.length >= MIN_SECTIONED_ROWS[type] && Array.isArray(left) && left.length === 0;
}

function divideRequest(type: WorkType, json: JsonBook, options: Options): Work | SectionedBook {
  if (type !== 'batch' && type !== 'portfolio') return pack(type, DIVIDERS[type](json.envelope, options), options);
  const isSectioned = needsSections(type, json, options);
  if (type === 'portfolio') {
    if (isSectioned) return sectionPortfolio(json, options);
    return dividePortfolio(json.envelope, ({ positions }) => bookOf(json, positions), options);
  }
  const { requests } = parse(batchEnvelopeSchema, json.envelope);
  checkRows(requests.length, options, '/requests');
  return isSectioned ? sectionBatch(json, options) : divideBook(bookOf(json, requests), options);
}

function divideJob(json: JsonBook, options: Options): Work | SectionedBook {
  const { type, request } = parse(jobSchema, json.envelope);
  const divided = under('/request', () => divideRequest(type, { ...json, envelope: request }, options));
  return 'sections' in divided ? { ...divided, prefix: '/request' } : divided;
}

const TELLING_KEYS = {
  request: 'job',
  requests: 'batch',
  spots: 'scenarios',
  volatilityShifts: 'scenarios',
  rateShifts: 'scenarios',
  methods: 'convergence',
  positions: 'portfolio',
  markets: 'portfolio',
  field: 'solve',
  chain: 'calibrate',
  price: 'implied-volatility',
} as const;

const typeByKeys = (request: unknown): WorkType | 'job' =>
  Object.entries(TELLING_KEYS).find(([key]) => request instanceof Object && key in request)?.[1] ?? 'price';

/** A calibration may be larger than any other request. Its type shows only once it is open, so its words tell first. */
function openBody({ bytes, holds }: Body, options: Options): JsonBook {
  if (holds === 'calibrate') return openJson(bytes, options, BODY_LIMITS.calibration);
  const mentions = (word: string) => asBuffer(bytes).includes(`"${word}"`);
  if ((holds === 'job' || holds === 'anything') && (mentions('calibrate') || mentions('chain'))) {
    const json = openJson(bytes, options, BODY_LIMITS.calibration);
    if (isRecord(json.envelope) && (json.envelope.type ?? typeByKeys(json.envelope)) === 'calibrate') return json;
  }
  return openJson(bytes, options);
}

interface Dividing {
  readonly body: Body;
  readonly limits: WorkLimits;
}

/** Reads, checks and plans a body, or with `inSections` leaves the rows of a large book for other threads to plan. */
export function divide(input: Dividing & { inSections?: undefined }, progress: Progress): Work;
export function divide(input: Dividing & { inSections: true }, progress: Progress): Work | SectionedBook;
export function divide({ body, limits, inSections }: Dividing & { inSections?: true }, progress: Progress) {
  const options = { ...limits, warnings: body.warnings, progress, inSections };
  const { bytes, markets } = body;
  if ('file' in body) {
    if (markets === undefined) return divideBook(ifItFits(readBook(bytes, body.file, options), options), options);
    const envelope = withMarketFile({ positions: [] }, markets) as Record<string, unknown>;
    if (body.history) envelope.markets = withHistoryFile(envelope.markets, { bytes: body.history }, body.file);
    return dividePortfolio(
      envelope,
      (portfolio, within) => readBook(bytes, body.file, within, portfolio.markets),
      options,
    );
  }
  const json = openBody(body, options);
  if (markets !== undefined) {
    return divideRequest('portfolio', { ...json, envelope: withMarketFile(json.envelope, markets) }, options);
  }
  const holds = body.holds === 'anything' ? typeByKeys(json.envelope) : body.holds;
  return holds === 'job' ? divideJob(json, options) : divideRequest(holds, json, options);
}
