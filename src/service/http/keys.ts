import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { ServiceError } from '../problem.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** Who is calling: a digest of the key, the same in every replica, or `anonymous` where no keys are set. */
    caller: string;
  }
}

const digestOf = (key: string): Buffer => createHash('sha256').update(`corridor key ${key}`).digest();

/** Makes every route of `scope` ask for one of the keys, if there are any, before its body is read. */
export function requireKeys(scope: FastifyInstance, keys: readonly string[]): void {
  scope.decorateRequest('caller', 'anonymous');
  if (keys.length === 0) return;
  const known = keys.map(digestOf);
  scope.addHook('onRequest', (request, _reply, done) => {
    // Digests have one length, and all are compared, so the time taken tells nothing about any key.
    const offered = digestOf(/^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '');
    if (known.filter((digest) => timingSafeEqual(digest, offered)).length === 0) {
      done(new ServiceError('unauthorized', 'Send a valid key in the header "Authorization: Bearer KEY".'));
      return;
    }
    request.caller = offered.toString('hex');
    done();
  });
}
