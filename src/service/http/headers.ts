import helmet from '@fastify/helmet';
import type { FastifyInstance } from 'fastify';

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
