import type { FastifyInstance } from 'fastify';
import type { Keyring } from '../keyring.ts';
import { ServiceError } from '../problem.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** The owner of this caller's new jobs; `anonymous` where no keys are set. */
    caller: string;
    /** The owners whose jobs this caller sees, `caller` first. */
    owners: readonly string[];
    /** Undefined without a valid key. */
    callerName: string | undefined;
  }
}

const ANONYMOUS = ['anonymous'];

/** Finds who is calling the routes of `scope`, and refuses nobody. */
export function identifyCallers(scope: FastifyInstance, keyring: Keyring | undefined): void {
  scope.decorateRequest('caller', '').decorateRequest('owners');
  scope.addHook('onRequest', (request, _reply, done) => {
    const caller = keyring?.callerOf(/^bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '');
    request.callerName = caller?.name;
    request.owners = caller?.owners ?? ANONYMOUS;
    request.caller = request.owners[0];
    done();
  });
}

/** Makes every route of `scope` ask for a valid key, before its body is read. */
export function refuseStrangers(scope: FastifyInstance): void {
  scope.addHook('onRequest', ({ callerName }, _reply, done) => {
    if (callerName !== undefined) done();
    else done(new ServiceError('unauthorized', 'Send a valid key in the header "Authorization: Bearer KEY".'));
  });
}
