import { JOB_EXAMPLES } from '../openapi/book-examples.ts';
import { parse } from '../src/input/parse.ts';
import { Refusal } from '../src/input/refusal.ts';
import { answerAsJson, type Text } from '../src/service/books/answer-stream.ts';
import { bodyOf, sendAnswer, sendText, takeRawBodies } from '../src/service/http/books.ts';
import { divideInPool } from '../src/service/pool/books.ts';
import { JOB_ADVICE, submissionLimits } from '../src/service/books/limits.ts';
import { EITHER_FORM, jsonOrBook, jsonOrResults } from '../src/service/books/schemas.ts';
import { signalFor } from '../src/service/http/deadline.ts';
import { sendProblem } from '../src/service/http/errors.ts';
import { BODY_LIMITS } from '../src/api/body-limits.ts';
import { idempotencyOf } from '../src/service/jobs/idempotency.ts';
import { type Owners, positionOf } from '../src/service/jobs/jobs.ts';
import { watchJobs } from '../src/service/jobs/metrics.ts';
import { openJobs } from '../src/service/jobs/open.ts';
import {
  idempotencyHeaderSchema,
  jobIdSchema,
  jobListQuerySchema,
  jobListSchema,
  jobRequestSchema,
  jobResultSchema,
  jobSchema,
  type JobState,
} from '../src/service/jobs/schemas.ts';
import { refusalProblem, ServiceError } from '../src/service/problem.ts';
import type { Routes } from '../src/service/services.ts';
import { fileOptionsSchema } from '../src/sheets/options.ts';

const submitting = {
  operationId: 'submitJob',
  tags: ['Jobs'],
  summary: 'Start a job',
  description:
    'Takes work that is over the limit of the other routes, and checks it before it answers. ' +
    'A book in CSV or .xlsx becomes a job of type batch, and one with a market file a job of type portfolio.',
  querystring: fileOptionsSchema,
  body: { content: { ...jsonOrBook(jobRequestSchema).content, ...EITHER_FORM } },
  headers: idempotencyHeaderSchema,
  examples: JOB_EXAMPLES,
  problems: {
    422: 'The method cannot price it, it is over the work limit, or its Idempotency-Key belongs to another request.',
    503: 'There is no room for another job, or Redis cannot be reached. Try again later.',
  },
  response: {
    202: {
      description: 'The job, without a result. A repeat gives its present state.',
      headers: { Location: { type: 'string', description: 'The path at which to follow the job.' } },
      content: { 'application/json': { schema: jobSchema } },
    },
  },
};

const listing = {
  operationId: 'listJobs',
  tags: ['Jobs'],
  summary: 'List your jobs',
  description: 'Gives the jobs of this key that are still kept, newest first, in pages, without their results.',
  querystring: jobListQuerySchema,
  problems: { 400: 'The limit or the cursor is invalid.' },
  response: { 200: jobListSchema },
};

const ofOneJob = { tags: ['Jobs'], params: jobIdSchema, response: { 200: jobSchema } };

const reading = {
  ...ofOneJob,
  operationId: 'getJob',
  summary: 'Follow a job',
  description: 'Gives its status and progress, and its result once done. Only the key that made a job can see it.',
};

const downloading = {
  ...ofOneJob,
  operationId: 'getJobResult',
  summary: 'Download the result of a job',
  description: 'Gives the result alone, and a 404 unless the job is done. Accept may ask for a book as CSV or .xlsx.',
  response: { 200: { description: 'The result.', ...jsonOrResults(jobResultSchema) } },
};

const cancelling = {
  ...ofOneJob,
  operationId: 'cancelJob',
  summary: 'Cancel a job',
  description: 'Stops the work and gives the state of the job, without a result. A finished job stays as it is.',
};

function known(job: JobState | undefined): JobState {
  if (job) return job;
  throw new ServiceError('not-found', 'There is no such job. It may have expired, or belong to another key.');
}

async function* withResult(job: JobState, result: Text): Text {
  yield `${JSON.stringify(job).slice(0, -1)},"result":`;
  yield* result;
  yield '}';
}

export const jobRoutes: Routes = async (app, { pool, settings, metrics }) => {
  const jobs = await openJobs(settings, pool, app.log);
  app.addHook('onClose', () => jobs.close());
  watchJobs(metrics, jobs);
  takeRawBodies(app);
  const find = async ({ owners, params }: { owners: Owners; params: { id: string } }) =>
    known(await jobs.find(owners, params.id));

  app.post('/v1/jobs', { schema: submitting, bodyLimit: BODY_LIMITS.job }, async (request, reply) => {
    const body = await bodyOf(request, 'job');
    const idempotency = await idempotencyOf(request.caller, request.raw.headers['idempotency-key'], body);
    try {
      const work = await divideInPool(pool, body, submissionLimits(settings), signalFor(reply, settings));
      const job = await jobs.submit(request.caller, work, idempotency);
      reply.code(202).header('location', `/v1/jobs/${job.id}`).send(job);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      sendProblem(reply, refusalProblem(error, JOB_ADVICE));
    }
    return reply;
  });

  app.get('/v1/jobs', { schema: listing }, async ({ owners, query }) => {
    const { limit, cursor } = parse(jobListQuerySchema, { ...query });
    const found = await jobs.list(owners, limit + 1, cursor);
    return { jobs: found.slice(0, limit), next: found.length > limit ? positionOf(found[limit - 1]) : undefined };
  });

  app.get('/v1/jobs/:id', { schema: reading }, async (request, reply) => {
    const job = await find(request);
    if (job.status !== 'done') return job;
    return sendText(reply, 'json', withResult(job, answerAsJson(job.type, jobs.parts(job.id))));
  });

  app.get('/v1/jobs/:id/result', { schema: downloading }, async (request, reply) => {
    const { id, type, status } = await find(request);
    if (status !== 'done')
      throw new ServiceError('not-found', `There is no result, since the job's status is ${status}.`);
    return sendAnswer(reply, type, jobs.parts(id));
  });

  app.delete('/v1/jobs/:id', { schema: cancelling }, async ({ owners, params }) =>
    known(await jobs.cancel(owners, params.id)),
  );
};
