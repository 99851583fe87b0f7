import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { z } from 'zod';
import type { Body } from '../../../workers/books.ts';
import { parse } from '../../input/parse.ts';
import { dialectSchema } from '../csv/dialect.ts';
import { RESULTS_HEADER } from '../csv/write-results.ts';
import { signalFor } from '../http/deadline.ts';
import { ServiceError } from '../problem.ts';
import type { App, Services } from '../services.ts';
import { answerAsJson, type Text } from './answer-stream.ts';
import { divideInPool, solveInPool } from './in-pool.ts';
import { callLimits } from './limits.ts';
import type { WorkType } from './work.ts';

/** The last is what a browser on Windows calls a .csv file. */
const CSV_TYPES = ['text/csv', 'text/tab-separated-values', 'application/csv', 'application/vnd.ms-excel'];

const mediaTypeOf = (header = ''): string => header.split(';')[0].trim().toLowerCase();

/** Hands the routes of a scope their bodies as bytes, unchecked. A worker reads and checks them. */
export function takeRawBodies(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, bytes, done) => {
    done(null, bytes);
  });
  app.setValidatorCompiler(() => () => true);
}

export function bodyOf({ headers, query, body }: FastifyRequest, json: 'batch' | 'job'): Body {
  const { 'content-type': contentType = '' } = headers;
  const isCsv = CSV_TYPES.includes(mediaTypeOf(contentType));
  if (!isCsv && mediaTypeOf(contentType) !== 'application/json') {
    throw new ServiceError('unsupported-media-type', 'Send "Content-Type: application/json" or "text/csv".');
  }
  const bytes = (body as Buffer | undefined) ?? new Uint8Array();
  if (!isCsv) return { bytes, holds: json };
  const charset = /;\s*charset="?([\w.:-]{1,40})/i.exec(contentType)?.[1];
  return { bytes, holds: 'csv', dialect: { ...parse(dialectSchema, { ...(query as object) }), charset } };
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
