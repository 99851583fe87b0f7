import { z } from 'zod';
import { parse } from '../src/input/parse.ts';
import { Refusal } from '../src/input/refusal.ts';
import { batchEnvelopeSchema } from '../src/contract/schemas/batch.ts';
import type { Progress } from '../src/methods/method.ts';
import { checkRows, orRefusal, type Piece, solveEach } from '../src/pricing/pieces.ts';
import { openJson } from '../src/service/books/json-rows.ts';
import { type Book, planBook } from '../src/service/books/rows.ts';
import type { BatchResult } from '../src/service/books/schemas.ts';
import {
  packChunks,
  readList,
  toBytes,
  toText,
  type Work,
  type WorkLimits,
  type WorkType,
  workTypeSchema,
} from '../src/service/books/work.ts';
import type { Dialect } from '../src/service/csv/dialect.ts';
import { readBook } from '../src/service/csv/read-book.ts';
import { resultsAsCsv } from '../src/service/csv/write-results.ts';
import { DIVIDERS, type Division, WORKLOADS } from './workloads.ts';

/** A body as it arrived: a CSV book, or JSON that is a request of one type, a job, or whichever its keys show. */
export type Body =
  | { readonly bytes: Uint8Array; readonly holds: 'csv'; readonly dialect: Dialect }
  | { readonly bytes: Uint8Array; readonly holds: WorkType | 'job' | 'anything' };

type Options = WorkLimits & { readonly progress: Progress };
type Json = ReturnType<typeof openJson>;

const jobSchema = z.strictObject({ type: workTypeSchema, request: z.unknown() });

function pack(type: WorkType, { shared, pieces, rows = 1 }: Division, { chunkCost }: Options): Work {
  return { type, shared: toBytes(JSON.stringify(shared)), chunks: packChunks(pieces, chunkCost), rows };
}

function divideBook<Row>(book: Book<Row>, options: Options): Work {
  const division = { shared: { advice: options.advice }, pieces: planBook(book, options), rows: book.rows.length };
  return pack('batch', division, options);
}

function divideRequest(type: WorkType, json: Json, options: Options): Work {
  if (type !== 'batch') return pack(type, DIVIDERS[type](json.envelope, options), options);
  const { requests } = parse(batchEnvelopeSchema, json.envelope);
  if (requests.length === 0) return divideBook(json, options);
  // The key was spelt with an escape, so its list was parsed with the envelope.
  checkRows(requests.length, options, '/requests');
  return divideBook({ rows: requests, toTrade: (trade) => ({ trade, errors: [] }) }, options);
}

function divideJob(json: Json, options: Options): Work {
  const { type, request } = parse(jobSchema, json.envelope);
  const work = orRefusal(() => divideRequest(type, { ...json, envelope: request }, options));
  if (!(work instanceof Refusal)) return work;
  const errors = work.errors.map(({ pointer, detail }) => ({ pointer: `/request${pointer}`, detail }));
  throw new Refusal(work.kind, errors);
}

const TELLING_KEYS = {
  request: 'job',
  requests: 'batch',
  spots: 'scenarios',
  volatilityShifts: 'scenarios',
  rateShifts: 'scenarios',
  methods: 'convergence',
  price: 'implied-volatility',
} as const;

const typeByKeys = (request: unknown): WorkType | 'job' =>
  Object.entries(TELLING_KEYS).find(([key]) => request instanceof Object && key in request)?.[1] ?? 'price';

/** Reads, checks and plans a body. That can take seconds, so it is not done where HTTP is served. */
export function divide({ body, limits }: { body: Body; limits: WorkLimits }, progress: Progress): Work {
  const options = { ...limits, progress };
  if (body.holds === 'csv') {
    return divideBook({ ...readBook(body.bytes, body.dialect, options), numberOf: ({ number }) => number }, options);
  }
  const json = openJson(body.bytes, options);
  const holds = body.holds === 'anything' ? typeByKeys(json.envelope) : body.holds;
  return holds === 'job' ? divideJob(json, options) : divideRequest(holds, json, options);
}

type Heading = Pick<Work, 'type' | 'shared'>;

/** With `csv`, which only a batch can have, the output is lines of CSV. */
export function solveChunk(
  { type, shared, chunk, csv }: Heading & { chunk: Uint8Array; csv?: boolean },
  progress: Progress,
): Uint8Array {
  const common: unknown = JSON.parse(toText(shared));
  const pieces = readList<Piece<unknown>>(chunk);
  const outputs = solveEach(pieces, progress, (piece, report) => WORKLOADS[type].solve(common, piece, report)).flat();
  return toBytes(csv ? resultsAsCsv(outputs as BatchResult[]) : JSON.stringify(outputs).slice(1, -1));
}

/** The answer of work that is not a listing, from the outputs of all its chunks. */
export function combineChunks(
  { type, shared, outputs }: Heading & { outputs: readonly Uint8Array[] },
  progress: Progress,
): Uint8Array {
  const all = outputs.flatMap((output) => readList(output));
  return toBytes(JSON.stringify(WORKLOADS[type].combine?.(JSON.parse(toText(shared)), all, progress) ?? all[0]));
}
