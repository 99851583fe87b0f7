import fastify, { type FastifyInstance, type FastifySchemaCompiler } from 'fastify';
import { serializerCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import { type DestinationStream, pino } from 'pino';
import type { z } from 'zod';
import { API_ROUTES, OPEN_ROUTES } from '../../routes/index.ts';
import { parse } from '../contract/parse.ts';
import { handleError, handleNotFound } from './http/errors.ts';
import { requireKeys } from './http/keys.ts';
import { BODY_LIMITS } from './http/limits.ts';
import { Pool } from './pool/pool.ts';
import type { Routes, Services } from './services.ts';
import type { Settings } from './settings.ts';

export interface AppOptions {
  /** Standard output by default. */
  readonly logStream?: DestinationStream;
  /** The module that each thread loads, workers/entry.ts by default. */
  readonly workerEntry?: URL;
}

const validatorCompiler: FastifySchemaCompiler<z.ZodType> =
  ({ schema }) =>
  (data) => {
    try {
      return { value: parse(schema, data) };
    } catch (error) {
      return { error: error as Error };
    }
  };

async function addRoutes(parent: FastifyInstance, list: readonly Routes[], services: Services): Promise<void> {
  for (const routes of list) {
    await parent.register(async (scope) => routes(scope.withTypeProvider<ZodTypeProvider>(), services));
  }
}

/** The whole service with its workers started, but not listening. `app.close()` stops it all. */
export async function buildApp(settings: Settings, { logStream, workerEntry }: AppOptions = {}) {
  const pool = new Pool(settings, workerEntry);
  const services: Services = { settings, pool, draining: false };
  const app: FastifyInstance = fastify({
    logger: { level: settings.LOG_LEVEL, stream: logStream ?? pino.destination() },
    bodyLimit: BODY_LIMITS.single,
  });
  app.addHook('onClose', () => pool.close());
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(handleNotFound);
  await app.register(async (api) => {
    requireKeys(api, settings.API_KEYS);
    await addRoutes(api, API_ROUTES, services);
  });
  await addRoutes(app, OPEN_ROUTES, services);
  await Promise.all([app.ready(), pool.ready()]);
  return { app, services };
}
