import { type IncomingMessage, ServerResponse } from 'node:http';
import helmet from '@fastify/helmet';
import type { FastifyInstance } from 'fastify';
import { VERSION } from '../version.ts';

export const VERSION_HEADER = 'corridor-version';

/** Names the release on every answer, also on those that Node gives without asking Fastify. */
export class VersionedResponse<Request extends IncomingMessage> extends ServerResponse<Request> {
  override writeHead(status: number, ...rest: [unknown?, unknown?]): this {
    const headers = rest.at(-1);
    // One call of setHeader would make Node copy and check all of Fastify's headers a second time.
    if (headers instanceof Object && !Array.isArray(headers)) Object.assign(headers, { [VERSION_HEADER]: VERSION });
    else this.setHeader(VERSION_HEADER, VERSION);
    return super.writeHead(status, ...(rest as []));
  }
}

/** For answers that are only data. Helmet rebuilds its policy on each request, which takes longer than a closed form. */
export const DATA_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'x-frame-options': 'DENY',
};

/** Lets the pages of `scope` load from this service and from nowhere else. */
export async function securePages(scope: FastifyInstance): Promise<void> {
  await scope.register(helmet, {
    contentSecurityPolicy: {
      directives: {
        fontSrc: ["'self'", 'data:'],
        styleSrc: ["'self'", "'unsafe-inline'"],
        // The service speaks plain HTTP, so an upgrade would leave the pages blank.
        upgradeInsecureRequests: null,
      },
    },
    // These two are for whatever terminates TLS to decide, and browsers complain of the second without it.
    strictTransportSecurity: false,
    crossOriginOpenerPolicy: false,
  });
}
