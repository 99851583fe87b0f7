import { SOLVE_EXAMPLES } from '../openapi/book-examples.ts';
import { solveAnswerSchema, solveRequestSchema } from '../src/api/solve.ts';
import { answering } from '../src/service/http/books.ts';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'solve',
  tags: ['Books'],
  summary: 'Find every value of a field that gives a price',
  description:
    'Searches one number of the contract or the market, such as a strike, a barrier, a rebate or the mixing. ' +
    'With no solution, the answer is a 422 that gives the attainable prices.',
  body: solveRequestSchema,
  examples: SOLVE_EXAMPLES,
  problems: { 422: 'No value gives the price, or all do, or the method cannot search, or it is over the work limit.' },
  response: { 200: solveAnswerSchema },
};

export const solveRoutes: Routes = (app, services) => {
  app.post('/v1/solve', { schema }, answering('solve', services));
};
