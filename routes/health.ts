import { z } from 'zod';
import { ServiceError } from '../src/service/problem.ts';
import type { Routes } from '../src/service/services.ts';

const healthSchema = z
  .object({ status: z.literal('ok').describe('Always ok; anything else is a problem.') })
  .meta({ id: 'Health', description: 'All is well.' });

const probe = { tags: ['Operations'], response: { 200: healthSchema } };

const liveness = {
  ...probe,
  operationId: 'checkHealth',
  summary: 'Is the process alive?',
  description: 'Answers from the event loop, without waiting for a worker.',
};

const readiness = {
  ...probe,
  operationId: 'checkReadiness',
  summary: 'Should it be sent requests?',
  description: 'Answers 200 once the workers have started, and 503 from the start of a shutdown.',
  problems: { 503: 'The service is shutting down.' },
};

export const healthRoutes: Routes = (app, services) => {
  app.get('/healthz', { schema: liveness }, () => ({ status: 'ok' }) as const);
  app.get('/readyz', { schema: readiness }, () => {
    if (services.draining) throw new ServiceError('unavailable', 'The service is shutting down.');
    return { status: 'ok' } as const;
  });
};
