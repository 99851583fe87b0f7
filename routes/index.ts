import type { Routes } from '../src/service/services.ts';
import { batchRoutes } from './batch.ts';
import { calibrateRoutes } from './calibrate.ts';
import { convergenceRoutes } from './convergence.ts';
import { docsRoutes } from './docs.ts';
import { healthRoutes } from './health.ts';
import { impliedVolatilityRoutes } from './implied-volatility.ts';
import { jobRoutes } from './jobs.ts';
import { methodsRoutes } from './methods.ts';
import { metricsRoutes } from './metrics.ts';
import { portfolioRoutes } from './portfolio.ts';
import { priceRoutes } from './price.ts';
import { quotesRoutes } from './quotes.ts';
import { scenariosRoutes } from './scenarios.ts';
import { solveRoutes } from './solve.ts';
import { workbenchRoutes } from './workbench.ts';

/** Under /v1: behind the keys and the rate limit. */
export const API_ROUTES: readonly Routes[] = [
  // One a line, in the order of the OpenAPI document.
  priceRoutes,
  calibrateRoutes,
  quotesRoutes,
  methodsRoutes,
  batchRoutes,
  portfolioRoutes,
  scenariosRoutes,
  convergenceRoutes,
  impliedVolatilityRoutes,
  solveRoutes,
  jobRoutes,
];

/** Open to anyone who can reach the port. */
export const OPEN_ROUTES: readonly Routes[] = [
  // One a line.
  healthRoutes,
  metricsRoutes,
  docsRoutes,
  workbenchRoutes,
];
