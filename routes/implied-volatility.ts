import { IMPLIED_VOLATILITY_EXAMPLES } from '../openapi/book-examples.ts';
import { impliedVolatilityAnswerSchema, impliedVolatilityRequestSchema } from '../src/api/implied-volatility.ts';
import { answering } from '../src/service/http/books.ts';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'findImpliedVolatility',
  tags: ['Books'],
  summary: 'Find every volatility that gives a price',
  description:
    'Gives every solution in the range. With none, the answer is a 422 that gives the attainable prices, ' +
    'or says that the price does not depend on volatility.',
  body: impliedVolatilityRequestSchema,
  examples: IMPLIED_VOLATILITY_EXAMPLES,
  problems: { 422: 'No volatility gives the price, or all do, or the search is over the work limit.' },
  response: { 200: impliedVolatilityAnswerSchema },
};

export const impliedVolatilityRoutes: Routes = (app, services) => {
  app.post('/v1/implied-volatility', { schema }, answering('implied-volatility', services));
};
