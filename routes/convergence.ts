import { CONVERGENCE_EXAMPLES } from '../openapi/book-examples.ts';
import { convergenceAnswerSchema, convergenceRequestSchema } from '../src/api/convergence.ts';
import { answering } from '../src/service/http/books.ts';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'studyConvergence',
  tags: ['Books'],
  summary: 'Compare methods as their steps grow',
  description: 'Gives the error and the time of each method at each step count, and its observed order.',
  body: convergenceRequestSchema,
  examples: CONVERGENCE_EXAMPLES,
  response: { 200: convergenceAnswerSchema },
};

export const convergenceRoutes: Routes = (app, services) => {
  app.post('/v1/convergence', { schema }, answering('convergence', services));
};
