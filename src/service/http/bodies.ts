import { Transform } from 'node:stream';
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
import { readJson } from './json.ts';
import { mebibytes } from './limits.ts';

/** Bodies of up to this many bytes are bounded well enough by the length of the queue. */
const SMALL_BODY = 16_384;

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

/** Counts the bytes of large bodies from their arrival until their answer, and refuses what would not fit. */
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
    // Fastify hears of an error while it reads; after that, the error is of no interest.
    meter.on('error', () => undefined);
    payload.on('error', (error) => meter.destroy(error));
    whenEnded(reply, () => {
      meter.destroy();
      // The rest of a refused body is read, so that its sender gets to the answer, but is not unpacked.
      if (payload === reply.request.raw) payload.unpipe(meter).resume();
      else payload.destroy();
      held -= size;
    });
    return payload.pipe(meter);
  };
  app.addHook('preParsing', ({ headers }, reply, payload, done) => {
    const large = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > SMALL_BODY;
    done(null, large || isPacked(headers) ? metered(payload, reply) : payload);
  });
  // A packed body is counted again once unpacked. The plugin does that in a route's first hook, so this must follow.
  const meterUnpacked: preParsingHookHandler = ({ headers }, reply, payload, done) => {
    done(null, isPacked(headers) ? metered(payload, reply) : payload);
  };
  app.addHook('onRoute', (route) => {
    if (route.method === 'POST') route.preParsing = [route.preParsing ?? [], meterUnpacked].flat();
  });
}

/** JSON is the one content type unless a route adds another, and zod checks it. */
export function readBodies(app: FastifyInstance, budget: number): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (request, body, done) => {
    let value: unknown;
    try {
      // Some clients name a content type on every call, also on a DELETE with nothing to send.
      const bodiless = request.is404 || (body.length === 0 && request.method === 'DELETE');
      if (!bodiless) refuseUndeclaredGzip(body);
      value = bodiless ? undefined : readJson(body.toString(), request.routeOptions.bodyLimit);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, value);
  });
  app.setValidatorCompiler(validatorCompiler);
  limitBodiesInFlight(app, budget);
}
