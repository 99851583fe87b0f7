import { z } from 'zod';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'readMetrics',
  tags: ['Operations'],
  summary: 'Read the metrics',
  description: 'Latency by route and method, the depth of the queue, the use of the pool, and refusals.',
  response: { 200: { description: "Prometheus's text format.", content: { 'text/plain': { schema: z.string() } } } },
};

export const metricsRoutes: Routes = (app, { metrics: { registry } }) => {
  app.get('/metrics', { schema }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
};
