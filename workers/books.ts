import { z } from 'zod';
import { parse } from '../src/input/parse.ts';
import { isRecord } from '../src/input/shapes.ts';
import { batchEnvelopeSchema } from '../src/api/batch.ts';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import type { Progress } from '../src/methods/method.ts';
import { checkRows, type WorkItem, solveEach, under } from '../src/pricing/work-items.ts';
import { ifItFits } from '../src/service/books/fit.ts';
import { withHistoryFile } from '../src/service/books/history-file.ts';
import { openJson } from '../src/service/books/json-rows.ts';
import { withMarketFile } from '../src/service/books/market-file.ts';
import { dividePortfolio } from '../src/service/books/portfolio.ts';
import { divideBook } from '../src/service/books/rows.ts';
import {
  asBuffer,
  type Body,
  packChunks,
  readList,
  toBytes,
  toText,
  type Work,
  type WorkLimits,
  type WorkType,
  workTypeSchema,
} from '../src/service/books/work.ts';
import type { Book } from '../src/sheets/book.ts';
import { readBook } from '../src/sheets/read-book.ts';
import { DIVIDERS, type Division, WORKLOADS } from './workloads.ts';

type Options = WorkLimits & Pick<Body, 'warnings'> & { readonly progress: Progress };
type Json = ReturnType<typeof openJson>;

const jobSchema = z.strictObject({ type: workTypeSchema, request: z.unknown() });

function pack(type: WorkType, { shared, pieces, rows = 1, extraBytes }: Division, { chunkCost }: Options): Work {
  return { type, shared: toBytes(JSON.stringify(shared)), chunks: packChunks(pieces, chunkCost), rows, extraBytes };
}

/** The rows of a body, given those left in its envelope: all of them, if their key was spelt with an escape. */
const bookOf = (json: Json, parsed: readonly unknown[]): Book<unknown> =>
  parsed.length === 0 ? (json as Book<unknown>) : { rows: parsed, toTrade: (trade) => ({ trade, errors: [] }) };

function divideRequest(type: WorkType, json: Json, options: Options): Work {
  if (type === 'portfolio') return dividePortfolio(json.envelope, ({ positions }) => bookOf(json, positions), options);
  if (type !== 'batch') return pack(type, DIVIDERS[type](json.envelope, options), options);
  const { requests } = parse(batchEnvelopeSchema, json.envelope);
  checkRows(requests.length, options, '/requests');
  return divideBook(bookOf(json, requests), options);
}

function divideJob(json: Json, options: Options): Work {
  const { type, request } = parse(jobSchema, json.envelope);
  return under('/request', () => divideRequest(type, { ...json, envelope: request }, options));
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
function openBody({ bytes, holds }: Body, options: Options): Json {
  if (holds === 'calibrate') return openJson(bytes, options, BODY_LIMITS.calibration);
  const mentions = (word: string) => asBuffer(bytes).includes(`"${word}"`);
  if ((holds === 'job' || holds === 'anything') && (mentions('calibrate') || mentions('chain'))) {
    const json = openJson(bytes, options, BODY_LIMITS.calibration);
    if (isRecord(json.envelope) && (json.envelope.type ?? typeByKeys(json.envelope)) === 'calibrate') return json;
  }
  return openJson(bytes, options);
}

/** Reads, checks and plans a body. That can take seconds, so it is not done where HTTP is served. */
export function divide({ body, limits }: { body: Body; limits: WorkLimits }, progress: Progress): Work {
  const options = { ...limits, warnings: body.warnings, progress };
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

type Heading = Pick<Work, 'type' | 'shared'>;

export function solveChunk({ type, shared, chunk }: Heading & { chunk: Uint8Array }, progress: Progress): Uint8Array {
  const common: unknown = JSON.parse(toText(shared));
  const pieces = readList<WorkItem<unknown>>(chunk);
  const outputs = solveEach(pieces, progress, (piece, report) => WORKLOADS[type].solve(common, piece, report)).flat();
  return toBytes(JSON.stringify(outputs).slice(1, -1));
}

function* itemsOf(outputs: readonly Uint8Array[]): Generator {
  for (const output of outputs) yield* readList(output);
}

/** The parts of the answer of work that is not a listing, from the outputs of all its chunks. */
export function combineChunks(
  { type, shared, outputs }: Heading & { outputs: readonly Uint8Array[] },
  progress: Progress,
): Uint8Array[] {
  const workload = WORKLOADS[type];
  const common: unknown = JSON.parse(toText(shared));
  if (workload.gather) return workload.gather(common, itemsOf(outputs), progress);
  const all = [...itemsOf(outputs)];
  return [toBytes(JSON.stringify(workload.combine?.(common, all, progress) ?? all[0]))];
}
