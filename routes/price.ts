import { PRICE_EXAMPLES } from '../openapi/examples.ts';
import { NOTE_EXAMPLES } from '../openapi/note-examples.ts';
import { priceAnswerSchema } from '../src/api/answer.ts';
import { priceRequestSchema } from '../src/api/request.ts';
import { signalFor } from '../src/service/http/deadline.ts';
import { quoteInPool } from '../src/service/pool/price.ts';
import type { Routes } from '../src/service/services.ts';
import { workLimitOf } from '../src/service/settings.ts';

// The error answers that all routes share are added to the OpenAPI document for them.
const schema = {
  operationId: 'price',
  tags: ['Pricing'],
  summary: 'Price one contract',
  description: 'Gives the price with its Greeks and, from auto, lattice and analytic, a bound on its error.',
  body: priceRequestSchema,
  examples: { ...PRICE_EXAMPLES, ...NOTE_EXAMPLES },
  response: { 200: priceAnswerSchema },
};

export const priceRoutes: Routes = (app, { pool, settings }) => {
  app.post('/v1/price', { schema }, async (request, reply) => {
    const { method, json } = await quoteInPool(pool, request.body, workLimitOf(settings), signalFor(reply, settings));
    reply.pricingMethod = method;
    // Fastify sends a string as it is, though its types ask for the object.
    return reply.type('application/json; charset=utf-8').send(json as never);
  });
};
