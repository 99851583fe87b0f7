import { z } from 'zod';
import { parse } from '../src/input/parse.ts';
import { Refusal } from '../src/input/refusal.ts';
import { batchEnvelopeSchema } from '../src/contract/schemas/batch.ts';
import type { Progress } from '../src/methods/method.ts';
import { checkRows, orRefusal, type Piece, solveEach } from '../src/pricing/pieces.ts';
import { openJson } from '../src/service/books/json-rows.ts';
import { splitPreface } from '../src/service/books/preface.ts';
import { divideBook } from '../src/service/books/rows.ts';
import {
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
import { readBook } from '../src/service/sheets/read-book.ts';
import { asWorkbook } from '../src/service/sheets/write-results.ts';
import { DIVIDERS, type Division, WORKLOADS } from './workloads.ts';

type Options = WorkLimits & Pick<Body, 'warnings'> & { readonly progress: Progress };
type Json = ReturnType<typeof openJson>;

const jobSchema = z.strictObject({ type: workTypeSchema, request: z.unknown() });

function pack(type: WorkType, { shared, pieces, rows = 1 }: Division, { chunkCost }: Options): Work {
  return { type, shared: toBytes(JSON.stringify(shared)), chunks: packChunks(pieces, chunkCost), rows };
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
  const options = { ...limits, warnings: body.warnings, progress };
  if ('file' in body) return divideBook(readBook(body.bytes, body.file, options), options);
  const json = openJson(body.bytes, options);
  const holds = body.holds === 'anything' ? typeByKeys(json.envelope) : body.holds;
  return holds === 'job' ? divideJob(json, options) : divideRequest(holds, json, options);
}

type Heading = Pick<Work, 'type' | 'shared'>;

export function solveChunk({ type, shared, chunk }: Heading & { chunk: Uint8Array }, progress: Progress): Uint8Array {
  const common: unknown = JSON.parse(toText(shared));
  const pieces = readList<Piece<unknown>>(chunk);
  const outputs = solveEach(pieces, progress, (piece, report) => WORKLOADS[type].solve(common, piece, report)).flat();
  return toBytes(JSON.stringify(outputs).slice(1, -1));
}

/** The answer of work that is not a listing, from the outputs of all its chunks. */
export function combineChunks(
  { type, shared, outputs }: Heading & { outputs: readonly Uint8Array[] },
  progress: Progress,
): Uint8Array {
  const all = outputs.flatMap((output) => readList(output));
  return toBytes(JSON.stringify(WORKLOADS[type].combine?.(JSON.parse(toText(shared)), all, progress) ?? all[0]));
}

export function writeWorkbook(outputs: readonly Uint8Array[]): Uint8Array {
  const { preface, results } = splitPreface(outputs);
  return asWorkbook(results, preface);
}
