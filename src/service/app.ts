import fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import { serializerCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import { type DestinationStream, pino } from 'pino';
import { API_ROUTES, OPEN_ROUTES } from '../../routes/index.ts';
import { readBodies } from './http/bodies.ts';
import { handleConnectionError, handleError, handleNotFound } from './http/errors.ts';
import { useGzip } from './http/gzip.ts';
import { DATA_HEADERS, securePages, VersionedResponse } from './http/headers.ts';
import { identifyCallers, refuseStrangers } from './http/keys.ts';
import { BODY_LIMITS } from '../api/body-limits.ts';
import { warnOfIgnoredQueries } from './http/query.ts';
import { limitRate } from './http/rate-limit.ts';
import { prepareShutdown } from './http/shutdown.ts';
import { requestIdOf, Traffic } from './http/traffic.ts';
import { openKeyring } from './keyring.ts';
import { Metrics } from './metrics.ts';
import { describeRoutes } from './openapi/document.ts';
import { Pool } from './pool/pool.ts';
import type { Routes, Services } from './services.ts';
import type { Settings } from './settings.ts';
import { traceRequests } from './http/tracing.ts';
import { startTracing } from './tracing/start.ts';

export interface AppOptions {
  /** Standard output by default. */
  readonly logStream?: DestinationStream;
  /** The module that each thread loads, workers/entry.ts by default. */
  readonly workerEntry?: URL;
}

function createServer(settings: Settings, log: FastifyBaseLogger, traffic: Traffic): FastifyInstance {
  const requestTimeout = Math.ceil(1000 * settings.DEADLINE_SECONDS);
  const app = fastify({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestIdOf,
    bodyLimit: BODY_LIMITS.single,
    requestTimeout,
    // A caller that stops reading would otherwise keep its answer in memory for ever.
    connectionTimeout: 2 * requestTimeout + 2000,
    http: { requestTimeout, connectionsCheckingInterval: 1000, ServerResponse: VersionedResponse },
    // A shutdown waits for the requests in flight before it closes anything.
    forceCloseConnections: true,
    return503OnClosing: false,
    clientErrorHandler: handleConnectionError,
    frameworkErrors: (error, request, reply) => {
      traffic.follow(reply);
      handleError(error, request, reply);
    },
  });
  app.decorateRequest('callerName').decorateRequest('traceId');
  app.decorateReply('problemCode').decorateReply('pricingMethod');
  app.addHook('onRequest', (_request, reply, done) => {
    traffic.follow(reply);
    done();
  });
  readBodies(app, settings.MEMORY_LIMIT_MB);
  warnOfIgnoredQueries(app);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(handleNotFound);
  return app;
}

async function addRoutes(parent: FastifyInstance, list: readonly Routes[], services: Services): Promise<void> {
  for (const routes of list) {
    await parent.register(async (scope) => routes(scope.withTypeProvider<ZodTypeProvider>(), services));
  }
}

/** The whole service with its workers started, but not listening. `app.close()` stops it at once. */
export async function buildApp(settings: Settings, { logStream, workerEntry }: AppOptions = {}) {
  const log = pino({ level: settings.LOG_LEVEL }, logStream);
  // A bad file of keys stops the start, so it is read before there is any thread.
  const keyring = openKeyring(settings, log);
  const stopTracing = await startTracing('corridor', log);
  const pool = new Pool(settings, workerEntry);
  const metrics = new Metrics(pool);
  const traffic = new Traffic(metrics);
  const services: Services = { settings, pool, metrics, draining: false };
  const app = createServer(settings, log, traffic);
  const shutdown = prepareShutdown(app, traffic, services);

  app.addHook('onClose', async () => {
    keyring?.close();
    await pool.close();
    await stopTracing();
  });
  traceRequests(app);
  await useGzip(app);
  await describeRoutes(app);
  await app.register(async (api) => {
    api.addHook('onRequest', (_request, reply, done) => {
      reply.headers(DATA_HEADERS);
      done(shutdown.refusal());
    });
    identifyCallers(api, keyring);
    await limitRate(api, settings);
    if (keyring) refuseStrangers(api);
    await addRoutes(api, API_ROUTES, services);
  });
  await app.register(async (open) => {
    await securePages(open);
    await addRoutes(open, OPEN_ROUTES, services);
  });
  await Promise.all([app.ready(), pool.ready()]);
  return { app, services, shutDown: shutdown.run };
}
