import { SCENARIOS_EXAMPLES } from '../openapi/book-examples.ts';
import { scenariosAnswerSchema, scenariosRequestSchema } from '../src/api/scenarios.ts';
import { answering } from '../src/service/http/books.ts';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'priceScenarios',
  tags: ['Books'],
  summary: 'Price a ladder of spots, volatilities and rates',
  description:
    'Gives a price answer for each combination. Spots share one solve where the method allows, ' +
    'and a spot through a barrier gives the knocked value.',
  body: scenariosRequestSchema,
  examples: SCENARIOS_EXAMPLES,
  response: { 200: scenariosAnswerSchema },
};

export const scenariosRoutes: Routes = (app, services) => {
  app.post('/v1/scenarios', { schema }, answering('scenarios', services));
};
