import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import type { Metrics } from './metrics.ts';
import type { Pool } from './pool/pool.ts';
import type { Settings } from './settings.ts';

/** Fastify, with a route's types taken from its zod schemas. */
export type App = Parameters<FastifyPluginAsyncZod>[0];

/** What routes are given to work with. */
export interface Services {
  readonly settings: Settings;
  readonly pool: Pool;
  readonly metrics: Metrics;
  /** Set once a shutdown has begun. */
  draining: boolean;
}

/** Adds routes in a scope of their own, so a content-type parser or a hook that it adds reaches no others. */
export type Routes = (app: App, services: Services) => void | Promise<void>;
