import { PassThrough, Transform } from 'node:stream';
import type {
  FastifyInstance,
  FastifyReply,
  FastifySchemaCompiler,
  preParsingHookHandler,
  RequestPayload,
} from 'fastify';
import { z } from 'zod';
import { parse } from '../../input/parse.ts';
import { ServiceError } from '../problem.ts';
import { whenEnded } from './ending.ts';
import { isPacked, refuseUndeclaredGzip } from './gzip.ts';
import { readJson } from '../json.ts';
import { BODY_LIMITS, MEBIBYTE, mebibytes } from '../../api/body-limits.ts';

/** Bodies of up to this many bytes are bounded well enough by the length of the queue. */
const SMALL_BODY = 16_384;

/** A 118 MB job peaked at 1.1 GB: about 200 MB for the service at rest, and 8 bytes for each of the body. */
const RESTING_MEGABYTES = 200;
const MEMORY_A_BYTE = 8;

/** The bytes that large bodies may add up to while they are read or worked on. A quarter of memory is left to jobs. */
function bodyBudget(memoryMegabytes = Infinity): number {
  const fitting = Math.floor((0.75 * memoryMegabytes - RESTING_MEGABYTES) / MEMORY_A_BYTE) * MEBIBYTE;
  return Math.max(BODY_LIMITS.single, Math.min(fitting, 2 * BODY_LIMITS.job));
}

const validatorCompiler: FastifySchemaCompiler<z.ZodType> = ({ schema }) => {
  const compiled = z.compile(schema);
  return (data) => {
    try {
      return { value: parse(compiled, data) };
    } catch (error) {
      return { error: error as Error };
    }
  };
};

/** Passes a body through `stream` until the answer. A failure there or further on leaves the connection whole. */
function relay(payload: RequestPayload, stream: Transform, reply: FastifyReply): RequestPayload {
  // Fastify hears of an error while it reads; after that, the error is of no interest.
  stream.on('error', () => undefined);
  payload.on('error', (error) => stream.destroy(error));
  whenEnded(reply, () => {
    stream.destroy();
    // The rest of a refused body is read, so that its sender gets to the answer, but is not unpacked.
    if (payload === reply.request.raw) payload.unpipe(stream).resume();
    else payload.destroy();
  });
  return payload.pipe(stream);
}

/** Counts the unpacked bytes of large bodies from their arrival until their answer, and refuses what would not fit. */
export function limitBodiesInFlight(app: FastifyInstance, budget: number): void {
  let held = 0;
  const refusalOf = (size: number) =>
    size > budget
      ? new ServiceError('too-large', `This service has the memory for a body of up to ${mebibytes(budget)}.`)
      : new ServiceError('overloaded', 'Too many large requests are in progress. Try again shortly.');
  const metered = (payload: RequestPayload, reply: FastifyReply): RequestPayload => {
    let size = 0;
    const meter: Transform & RequestPayload = new Transform({
      transform(chunk: Buffer, _encoding, next) {
        size += chunk.length;
        held += chunk.length;
        if (held <= budget || size <= SMALL_BODY) next(null, chunk);
        else next(refusalOf(size));
      },
      flush(next) {
        // Fastify checks this against Content-Length.
        meter.receivedEncodedLength = payload.receivedEncodedLength;
        next();
      },
    });
    whenEnded(reply, () => (held -= size));
    return relay(payload, meter, reply);
  };
  app.addHook('preParsing', ({ headers }, reply, payload, done) => {
    const large = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > SMALL_BODY;
    // The plugin destroys the stream that it fails to unpack, which must not be the request itself.
    if (isPacked(headers)) done(null, relay(payload, new PassThrough(), reply));
    else done(null, large ? metered(payload, reply) : payload);
  });
  // The plugin unpacks in a hook of each route, and those come after the app's.
  const meterUnpacked: preParsingHookHandler = ({ headers }, reply, payload, done) => {
    done(null, isPacked(headers) ? metered(payload, reply) : payload);
  };
  app.addHook('onRoute', (route) => {
    if (route.method === 'POST') route.preParsing = [route.preParsing ?? [], meterUnpacked].flat();
  });
}

/** JSON is the one content type unless a route adds another, and zod checks it. */
export function readBodies(app: FastifyInstance, memoryMegabytes: number | undefined): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body, done) => {
    let value: unknown;
    try {
      // Some clients name a content type on every call, also on a DELETE with nothing to send.
      const bodiless = request.is404 || (body === '' && request.method === 'DELETE');
      if (!bodiless) refuseUndeclaredGzip(body);
      value = bodiless ? undefined : readJson(body as string, request.routeOptions.bodyLimit);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, value);
  });
  app.setValidatorCompiler(validatorCompiler);
  limitBodiesInFlight(app, bodyBudget(memoryMegabytes));
}
