import { PORTFOLIO_EXAMPLES } from '../openapi/book-examples.ts';
import { BOOK_LIMITS } from '../src/api/book-limits.ts';
import { portfolioRequestSchema } from '../src/api/portfolio.ts';
import { answerBody, bodyOf, takeRawBodies } from '../src/service/http/books.ts';
import { BOOK_WITH_MARKETS, jsonOrResults, portfolioAnswerSchema } from '../src/service/books/schemas.ts';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import type { Routes } from '../src/service/services.ts';
import { fileOptionsSchema } from '../src/sheets/options.ts';

const schema = {
  operationId: 'pricePortfolio',
  tags: ['Books'],
  summary: 'Value a portfolio, with its risk',
  description:
    `Values up to ${BOOK_LIMITS.rows} positions on named markets, given as JSON or as a book file with a market file, ` +
    'and adds them up by market. A bad position fails alone. The Accept header may ask for CSV or .xlsx.',
  querystring: fileOptionsSchema,
  body: { content: { 'application/json': { schema: portfolioRequestSchema }, ...BOOK_WITH_MARKETS } },
  examples: PORTFOLIO_EXAMPLES,
  problems: {
    422: 'There are too many positions or scenarios, or too much work, for one call. POST /v1/jobs takes more.',
  },
  response: { 200: { description: 'Values and totals.', ...jsonOrResults(portfolioAnswerSchema) } },
};

export const portfolioRoutes: Routes = (app, services) => {
  takeRawBodies(app);
  app.post('/v1/portfolio', { schema, bodyLimit: BODY_LIMITS.batch }, async (request, reply) =>
    answerBody(services, reply, await bodyOf(request, 'portfolio')),
  );
};
