import { type Readable, Transform } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifySchemaCompiler } from 'fastify';
import { z } from 'zod';
import { parse } from '../../input/parse.ts';
import { ServiceError } from '../problem.ts';
import { whenEnded } from './ending.ts';
import { readJson } from './json.ts';
import { BODY_BUDGET } from './limits.ts';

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
export function limitBodiesInFlight(app: FastifyInstance, budget = BODY_BUDGET): void {
  let held = 0;
  const metered = (payload: Readable, reply: FastifyReply): Readable => {
    let size = 0;
    const meter = new Transform({
      transform(chunk: Buffer, _encoding, next) {
        size += chunk.length;
        held += chunk.length;
        if (held <= budget || size <= SMALL_BODY) next(null, chunk);
        else next(new ServiceError('overloaded', 'Too many large requests are in progress. Try again shortly.'));
      },
    });
    // Fastify hears of an error while it reads; after that, the error is of no interest.
    meter.on('error', () => undefined);
    payload.on('error', (error) => meter.destroy(error));
    whenEnded(reply, () => {
      meter.destroy();
      payload.unpipe(meter).resume();
      held -= size;
    });
    return payload.pipe(meter);
  };
  app.addHook('preParsing', ({ headers }, reply, payload, done) => {
    const large = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > SMALL_BODY;
    done(null, large ? metered(payload, reply) : payload);
  });
}

/** JSON is the one content type unless a route adds another, and zod checks it. */
export function readBodies(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body, done) => {
    let value: unknown;
    try {
      // Some clients name a content type on every call, also on a DELETE with nothing to send.
      const bodiless = request.is404 || (body === '' && request.method === 'DELETE');
      value = bodiless ? undefined : readJson(body as string, request.routeOptions.bodyLimit);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, value);
  });
  app.setValidatorCompiler(validatorCompiler);
  limitBodiesInFlight(app);
}
