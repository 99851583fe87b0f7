import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import type { Body } from '../../../workers/books.ts';
import { parse } from '../../contract/parse.ts';
import { dialectSchema } from '../csv/dialect.ts';
import { RESULTS_HEADER } from '../csv/write-results.ts';
import { signalFor } from '../http/deadline.ts';
import { BODY_LIMITS } from '../http/limits.ts';
import { ServiceError } from '../problem.ts';
import type { App, Services } from '../services.ts';
import { answerAsJson, type Text } from './answer-stream.ts';
import { divideInPool, solveInPool } from './in-pool.ts';
import { callLimits } from './limits.ts';
import type { WorkType } from './work.ts';

/** The last is what a browser on Windows calls a .csv file. */
const CSV_TYPES = ['text/csv', 'text/tab-separated-values', 'application/csv', 'application/vnd.ms-excel'];
/** Of all the large bodies that this process holds at once. */
const MOST_BYTES_HELD = 4 * BODY_LIMITS.job;
let bytesHeld = 0;

const mediaTypeOf = (header = ''): string => header.split(';')[0].trim().toLowerCase();

/** Reads a body, and counts it against MOST_BYTES_HELD until the answer has gone. */
async function receive(request: FastifyRequest, reply: FastifyReply): Promise<Buffer> {
  const { bodyLimit } = request.routeOptions;
  const tooLarge = () => new ServiceError('too-large', `This route takes a body of up to ${bodyLimit} bytes.`);
  if (Number(request.headers['content-length']) > bodyLimit) throw tooLarge();
  const parts: Buffer[] = [];
  let length = 0;
  let open = !reply.raw.destroyed;
  reply.raw.once('close', () => {
    open = false;
    bytesHeld -= length;
  });
  for await (const part of request.raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if (!open) break;
    length += part.length;
    bytesHeld += part.length;
    if (length > bodyLimit) throw tooLarge();
    if (bytesHeld > MOST_BYTES_HELD) throw new ServiceError('overloaded', 'Too many large books are in progress.');
    parts.push(part);
  }
  return Buffer.concat(parts);
}

/** Leaves the bodies of a scope's routes unread and unchecked: `bodyOf` reads one, and a worker checks it. */
export function takeRawBodies(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => {
    done(null);
  });
  app.setValidatorCompiler(() => () => true);
}

export async function bodyOf(request: FastifyRequest, reply: FastifyReply, json: 'batch' | 'job'): Promise<Body> {
  const { 'content-type': contentType = '' } = request.headers;
  const isCsv = CSV_TYPES.includes(mediaTypeOf(contentType));
  if (!isCsv && mediaTypeOf(contentType) !== 'application/json') {
    throw new ServiceError('unsupported-media-type', 'Send "Content-Type: application/json" or "text/csv".');
  }
  const charset = /;\s*charset="?([\w.:-]{1,40})/i.exec(contentType)?.[1];
  const dialect = { ...parse(dialectSchema, { ...(request.query as object) }), charset };
  const bytes = await receive(request, reply).catch((error: unknown) => {
    request.raw.resume();
    throw error instanceof ServiceError ? error : new ServiceError('invalid', 'The body was cut short.');
  });
  return isCsv ? { bytes, holds: 'csv', dialect } : { bytes, holds: json };
}

/** Whether the Accept header ranks CSV above JSON. At equal quality, the one named first wins. */
export function prefersCsv({ headers }: FastifyRequest): boolean {
  const offers = (headers.accept ?? '')
    .split(',')
    .map((offer) => ({ type: mediaTypeOf(offer), quality: Number(/;\s*q=([\d.]+)/i.exec(offer)?.[1] ?? 1) }))
    .filter(({ type, quality }) => quality > 0 && (type === 'text/csv' || type === 'application/json'));
  return offers.sort((a, b) => b.quality - a.quality).at(0)?.type === 'text/csv';
}

export function sendText(
  reply: FastifyReply,
  format: 'json' | 'csv',
  text: Text | Iterable<Uint8Array | string>,
): never {
  const type = format === 'csv' ? 'text/csv' : 'application/json';
  // Fastify sends a stream as it is, though a route's types ask for the object.
  return reply.type(`${type}; charset=utf-8`).send(Readable.from(text, { objectMode: false })) as never;
}

/** Answers a call of many prices, with all of its reading, pricing and writing done in the pool. */
export async function answerBody(
  { pool, settings }: Services,
  reply: FastifyReply,
  body: Body,
  csv = false,
): Promise<never> {
  const signal = signalFor(reply, settings);
  const work = await divideInPool(pool, body, callLimits(settings), signal);
  const parts = await solveInPool(pool, work, { signal, csv });
  return csv
    ? sendText(reply, 'csv', [RESULTS_HEADER, ...parts])
    : sendText(reply, 'json', answerAsJson(work.type, parts));
}

/** The handler of a route whose small JSON body Fastify has already checked. */
export const answering =
  (type: WorkType, services: Services) =>
  (request: FastifyRequest, reply: FastifyReply): Promise<never> =>
    answerBody(services, reply, { bytes: Buffer.from(JSON.stringify(request.body)), holds: type });

/** For a route's schema: a body or an answer that may be JSON or CSV. */
export const jsonOrCsv = (json: z.ZodType, csv: z.ZodType) => ({
  content: { 'application/json': { schema: json }, 'text/csv': { schema: csv } },
});
