import { BATCH_EXAMPLES } from '../openapi/book-examples.ts';
import { BOOK_LIMITS } from '../src/api/book-limits.ts';
import { batchRequestSchema } from '../src/api/batch.ts';
import { answerBody, bodyOf, takeRawBodies } from '../src/service/http/books.ts';
import { batchAnswerSchema, BOOK_WITH_PROFILE, jsonOrBook, jsonOrResults } from '../src/service/books/schemas.ts';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import type { Routes } from '../src/service/services.ts';
import { fileOptionsSchema } from '../src/sheets/options.ts';

const schema = {
  operationId: 'priceBatch',
  tags: ['Books'],
  summary: 'Price a book',
  description:
    `Prices up to ${BOOK_LIMITS.rows} trades, given as JSON, CSV or .xlsx, on all workers, and answers in the same order. ` +
    'A bad row fails alone. The Accept header may ask for CSV or .xlsx.',
  querystring: fileOptionsSchema,
  body: { content: { ...jsonOrBook(batchRequestSchema).content, ...BOOK_WITH_PROFILE } },
  examples: BATCH_EXAMPLES,
  problems: { 422: 'The book has too many rows, or too much work, for one call. POST /v1/jobs takes it.' },
  response: { 200: { description: 'An answer for each row.', ...jsonOrResults(batchAnswerSchema) } },
};

export const batchRoutes: Routes = (app, services) => {
  takeRawBodies(app);
  app.post('/v1/price/batch', { schema, bodyLimit: BODY_LIMITS.batch }, async (request, reply) =>
    answerBody(services, reply, await bodyOf(request, 'batch')),
  );
};
