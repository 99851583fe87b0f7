import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { type Problem, problem, problemOf, ServiceError } from '../problem.ts';

export const PROBLEM_JSON = 'application/problem+json';

export function sendProblem(reply: FastifyReply, body: Problem, retryAfter = 1): void {
  if (body.status === 503 || body.status === 429) reply.header('retry-after', retryAfter);
  if (body.status === 401) reply.header('www-authenticate', 'Bearer');
  reply.code(body.status).type(PROBLEM_JSON).send(JSON.stringify(body));
}

/** Fastify's own refusals, which come before a route runs. */
function frameworkProblem({ statusCode, message }: FastifyError, request: FastifyRequest): Problem | undefined {
  if (statusCode === 413) {
    return problem('too-large', `This route takes a body of up to ${request.routeOptions.bodyLimit} bytes.`);
  }
  if (statusCode === 415) return problem('unsupported-media-type', 'Send "Content-Type: application/json".');
  const callersFault = statusCode !== undefined && statusCode >= 400 && statusCode < 500;
  return callersFault ? problem('invalid', message, [{ pointer: '', detail: message }]) : undefined;
}

export function handleError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const known = problemOf(error);
  const body = known.code === 'internal' ? (frameworkProblem(error, request) ?? known) : known;
  if (body.code === 'internal') request.log.error({ err: error }, 'request failed');
  sendProblem(reply, body, error instanceof ServiceError ? error.retryAfter : undefined);
}

export function handleNotFound(_request: FastifyRequest, reply: FastifyReply): void {
  sendProblem(reply, problem('not-found', 'There is no such route. GET /docs lists them.'));
}
