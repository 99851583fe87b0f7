import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { parse } from '../../input/parse.ts';
import { listed, quoted } from '../../input/shapes.ts';
import { signalFor } from './deadline.ts';
import { WARNING_HEADER } from './query.ts';
import { ServiceError } from '../problem.ts';
import type { App, Services } from '../services.ts';
import { isZip } from '../../sheets/files/decode.ts';
import { fileOptionsSchema, givenOptions, ignoredOptions } from '../../sheets/options.ts';
import { answerAsCsv, answerAsJson, answerAsWorkbook, type Text } from '../books/answer-stream.ts';
import { readForm } from './form.ts';
import { divideInPool, solveInPool } from '../pool/books.ts';
import { callLimits } from '../books/limits.ts';
import { type Body, isBook, type WorkType } from '../books/work.ts';
import type { Parts } from '../books/preface.ts';
import { FORM_TYPE, WORKBOOK_TYPE } from '../books/media-types.ts';

/** A browser on Windows calls a .csv file application/vnd.ms-excel, so the content says which kind a file is. */
const FILE_TYPES = [
  'text/csv',
  'text/tab-separated-values',
  'application/csv',
  'application/vnd.ms-excel',
  WORKBOOK_TYPE,
];
const ANSWER_TYPES = ['application/json', 'text/csv', WORKBOOK_TYPE];

const mediaTypeOf = (header = ''): string => header.split(';')[0].trim().toLowerCase();

export const isFile = (contentType: string): boolean => FILE_TYPES.includes(mediaTypeOf(contentType));

export const charsetOf = (contentType: string): string | undefined =>
  /;\s*charset="?([\w.:-]{1,40})/i.exec(contentType)?.[1];

/** Hands the routes of a scope their bodies as bytes, unchecked. A worker reads and checks them. */
export function takeRawBodies(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, bytes, done) => {
    done(null, bytes);
  });
  app.setValidatorCompiler(() => () => true);
  // Only a book lists these in its answer, and a job may be of any type.
  app.addHook('preHandler', ({ headers, query }, reply, done) => {
    const warning =
      mediaTypeOf(headers['content-type']) === 'application/json' &&
      ignoredOptions(givenOptions(query as object)).at(0);
    if (warning) reply.header(WARNING_HEADER, [reply.getHeader(WARNING_HEADER), warning.message].join(' ').trim());
    done();
  });
}

/** Besides JSON: a batch takes a file or a form with its profile, a portfolio a form with a file and its markets, and a job any. */
const TAKEN: Readonly<Record<'calibrate' | 'batch' | 'portfolio' | 'job', readonly string[]>> = {
  calibrate: [],
  batch: ['text/csv', WORKBOOK_TYPE, FORM_TYPE],
  portfolio: [FORM_TYPE],
  job: ['text/csv', WORKBOOK_TYPE, FORM_TYPE],
};

export async function bodyOf({ headers, query, body }: FastifyRequest, json: keyof typeof TAKEN): Promise<Body> {
  const { 'content-type': contentType = '' } = headers;
  const type = mediaTypeOf(contentType);
  const sent = (body as Buffer | undefined) ?? new Uint8Array();
  if (type === 'application/json') {
    return { bytes: sent, holds: json, warnings: ignoredOptions(Object.keys(query as object)) };
  }
  if (!TAKEN[json].includes(isFile(type) ? 'text/csv' : type)) {
    const types = ['Content-Type: application/json', ...TAKEN[json]].map(quoted);
    throw new ServiceError('unsupported-media-type', `Send ${listed(types)}.`);
  }
  const form = type === FORM_TYPE && json !== 'calibrate' ? await readForm(headers, sent, json) : undefined;
  const { bytes = sent, markets, history, profile } = form ?? {};
  const file = { ...parse(fileOptionsSchema, { ...(query as object) }), charset: charsetOf(contentType), profile };
  return { bytes, holds: isZip(bytes) ? 'xlsx' : 'csv', file, markets, history };
}

/** The type of answer that the Accept header ranks highest. At equal quality, the one named first wins. */
function preferredType({ headers }: FastifyRequest): string | undefined {
  const offers = (headers.accept ?? '')
    .split(',')
    .map((offer) => ({ type: mediaTypeOf(offer), quality: Number(/;\s*q=([\d.]+)/i.exec(offer)?.[1] ?? 1) }))
    .filter(({ type, quality }) => quality > 0 && ANSWER_TYPES.includes(type));
  return offers.sort((a, b) => b.quality - a.quality).at(0)?.type;
}

export function sendText(reply: FastifyReply, format: 'json' | 'csv', text: Text): never {
  const type = format === 'csv' ? 'text/csv' : 'application/json';
  // Fastify sends a stream as it is, though a route's types ask for the object.
  return reply.type(`${type}; charset=utf-8`).send(Readable.from(text, { objectMode: false })) as never;
}

/** Sends an answer as JSON, or that of a book as CSV or a workbook if the caller prefers. */
export function sendAnswer(reply: FastifyReply, type: WorkType, parts: Parts): never {
  const wanted = isBook(type) ? preferredType(reply.request) : undefined;
  if (wanted === 'text/csv') return sendText(reply, 'csv', answerAsCsv(parts));
  if (wanted !== WORKBOOK_TYPE) return sendText(reply, 'json', answerAsJson(type, parts));
  return reply.type(WORKBOOK_TYPE).send(Readable.from(answerAsWorkbook(parts), { objectMode: false })) as never;
}

/** Answers a call of many prices, with its reading and pricing done in the pool. */
export async function answerBody(services: Services, reply: FastifyReply, body: Body): Promise<never> {
  const { pool, settings } = services;
  const signal = signalFor(reply, settings);
  const work = await divideInPool(pool, body, callLimits(settings), signal);
  return sendAnswer(reply, work.type, await solveInPool(pool, work, { signal }));
}

/** The handler of a route whose small JSON body Fastify has already checked. */
export const answering =
  (type: WorkType, services: Services) =>
  (request: FastifyRequest, reply: FastifyReply): Promise<never> =>
    answerBody(services, reply, { bytes: Buffer.from(JSON.stringify(request.body)), holds: type });
