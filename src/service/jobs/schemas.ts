import { z } from 'zod';
import { priceAnswerSchema } from '../../api/answer.ts';
import { batchRequestSchema } from '../../api/batch.ts';
import { calibrationAnswerSchema, calibrationRequestSchema } from '../../api/calibration.ts';
import { convergenceAnswerSchema, convergenceRequestSchema } from '../../api/convergence.ts';
import { impliedVolatilityAnswerSchema, impliedVolatilityRequestSchema } from '../../api/implied-volatility.ts';
import { portfolioRequestSchema } from '../../api/portfolio.ts';
import { priceRequestSchema } from '../../api/request.ts';
import { scenariosAnswerSchema, scenariosRequestSchema } from '../../api/scenarios.ts';
import { solveAnswerSchema, solveRequestSchema } from '../../api/solve.ts';
import { batchAnswerSchema, portfolioAnswerSchema } from '../books/schemas.ts';
import { type WorkType, workTypeSchema } from '../books/work.ts';
import { problemSchema } from '../problem.ts';

const jobOf = (type: WorkType, id: string, request: z.ZodType, route: string) =>
  z
    .strictObject({ type: z.literal(type).describe('The kind of work.'), request })
    .meta({ id, description: `A request of POST /v1/${route}, as a job.` });

export const jobRequestSchema = z
  .discriminatedUnion('type', [
    jobOf('price', 'PriceJob', priceRequestSchema, 'price'),
    jobOf('batch', 'BatchJob', batchRequestSchema, 'price/batch'),
    jobOf('scenarios', 'ScenariosJob', scenariosRequestSchema, 'scenarios'),
    jobOf('convergence', 'ConvergenceJob', convergenceRequestSchema, 'convergence'),
    jobOf('implied-volatility', 'ImpliedVolatilityJob', impliedVolatilityRequestSchema, 'implied-volatility'),
    jobOf('portfolio', 'PortfolioJob', portfolioRequestSchema, 'portfolio'),
    jobOf('solve', 'SolveJob', solveRequestSchema, 'solve'),
    jobOf('calibrate', 'CalibrationJob', calibrationRequestSchema, 'calibrate'),
  ])
  .meta({ id: 'JobRequest', description: 'Work to be done while the caller does not wait.' });

export const jobResultSchema = z
  .union([
    priceAnswerSchema,
    batchAnswerSchema,
    scenariosAnswerSchema,
    convergenceAnswerSchema,
    impliedVolatilityAnswerSchema,
    portfolioAnswerSchema,
    solveAnswerSchema,
    calibrationAnswerSchema,
  ])
  .meta({ id: 'JobResult', description: "What the route of the job's type would have answered." });

const moment = (meaning: string) => z.iso.datetime().describe(`${meaning} In UTC.`);

const jobStateSchema = z
  .object({
    id: z.string().describe('Random, and cannot be guessed.'),
    type: workTypeSchema.describe('The kind of work.'),
    status: z.enum(['queued', 'running', 'done', 'failed', 'cancelled']).describe('The last three are final.'),
    progress: z.number().min(0).max(1).describe('The share of the estimated work that is done. It never falls.'),
    rows: z.int().describe('How many rows, positions or scenarios the result lists; 1 for the other types.'),
    createdAt: moment('When the job was accepted.'),
    finishedAt: moment('When it reached a final status.').optional(),
    expiresAt: moment('When a finished job and its result will be forgotten.').optional(),
    release: z.string().optional().describe('Once done: the release of Corridor that solved it, or its last part.'),
    warnings: priceAnswerSchema.shape.warnings
      .optional()
      .describe('Only where there is one: `mixed-releases` if an upgrade let more than one release solve its parts.'),
    error: problemSchema.optional(),
  })
  .meta({ id: 'JobState', description: 'The state of a job, without its result.' });

export const jobSchema = z
  .object({ ...jobStateSchema.shape, result: jobResultSchema.optional() })
  .meta({ id: 'Job', description: 'The state of a job, with its result once done, or its error once failed.' });

export const jobIdSchema = z.object({ id: z.string().describe('The id that POST /v1/jobs gave.') });

export const idempotencyHeaderSchema = z.object({
  'Idempotency-Key': z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('Any ASCII text, such as a UUID. While its job is kept, the same request with it gives that job again.'),
});

const limitError = 'Must be a whole number from 1 to 1000.';

export const jobListQuerySchema = z.object({
  limit: z.coerce
    .number(limitError)
    .int(limitError)
    .min(1, limitError)
    .max(1000, limitError)
    .default(100)
    .describe('The most jobs on a page.'),
  cursor: z
    .string()
    .regex(/^\d{13}_[\da-f-]{36}$/, 'Must be the `next` of an earlier page.')
    .optional()
    .describe('The `next` of the page before.'),
});

export const jobListSchema = z
  .object({
    jobs: z.array(jobStateSchema).describe('Newest first.'),
    next: z.string().optional().describe('The `cursor` of the next page, unless this is the last.'),
  })
  .meta({ id: 'JobList', description: "A page of the caller's jobs." });

export type JobState = z.output<typeof jobStateSchema>;
