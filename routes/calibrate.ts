import { CALIBRATION_EXAMPLES } from '../openapi/smile-examples.ts';
import { calibrationAnswerSchema, calibrationRequestSchema } from '../src/api/calibration.ts';
import { signalFor } from '../src/service/http/deadline.ts';
import type { Routes } from '../src/service/services.ts';
import { workLimitOf } from '../src/service/settings.ts';

/** Microseconds to read a usual surface. */
const READING_COST = 500;

const schema = {
  operationId: 'calibrate',
  tags: ['Pricing'],
  summary: 'Show how a surface is fitted',
  description:
    'Gives each quote beside the surface that prices are made on, and implied and local volatility to plot. ' +
    'A price needs no call of this first.',
  body: calibrationRequestSchema,
  examples: CALIBRATION_EXAMPLES,
  problems: { 422: 'The volatility is no surface, or its fit is over the work limit.' },
  response: { 200: calibrationAnswerSchema },
};

export const calibrateRoutes: Routes = (app, { pool, settings }) => {
  app.post('/v1/calibrate', { schema }, async ({ body }, reply) => {
    const signal = signalFor(reply, settings);
    const reading = { input: { request: body, workLimit: workLimitOf(settings) }, cost: READING_COST };
    const cost = await pool.run('estimateCalibration', reading, { signal });
    const json = await pool.run('calibrate', { input: body, cost }, { signal });
    // Fastify sends a string as it is, though its types ask for the object.
    return reply.type('application/json; charset=utf-8').send(json as never);
  });
};
