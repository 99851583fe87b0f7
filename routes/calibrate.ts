import { CALIBRATION_EXAMPLES } from '../openapi/smile-examples.ts';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import { calibrationAnswerSchema, calibrationRequestSchema } from '../src/api/calibration.ts';
import { answerBody, bodyOf, takeRawBodies } from '../src/service/http/books.ts';
import type { Routes } from '../src/service/services.ts';

const schema = {
  operationId: 'calibrate',
  tags: ['Pricing'],
  summary: 'Fit a surface, or make a market of an option chain',
  description:
    'Gives each quote beside the surface that prices are made on, and implied and local volatility to plot. ' +
    'A price needs no call of this first. With a chain of bids and asks, the answer has a market to price on.',
  body: calibrationRequestSchema,
  examples: CALIBRATION_EXAMPLES,
  problems: {
    422: 'The volatility is no surface, the options are on different futures, or the fit is over the work limit.',
  },
  response: { 200: calibrationAnswerSchema },
};

export const calibrateRoutes: Routes = (app, services) => {
  takeRawBodies(app);
  app.post('/v1/calibrate', { schema, bodyLimit: BODY_LIMITS.calibration }, async (request, reply) =>
    answerBody(services, reply, await bodyOf(request, 'calibrate')),
  );
};
