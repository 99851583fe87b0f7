import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { ConnectionError, FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { type Problem, problem, type ProblemCode, problemOf, ServiceError } from '../problem.ts';
import { VERSION } from '../version.ts';
import { VERSION_HEADER } from './headers.ts';
import { mebibytes } from '../../api/body-limits.ts';

export const PROBLEM_JSON = 'application/problem+json';

const HTTP_METHODS = ['GET', 'HEAD', 'POST', 'DELETE'] as const;

declare module 'fastify' {
  interface FastifyReply {
    /** Why the request was refused, for the log and the metrics. */
    problemCode: ProblemCode | undefined;
  }
}

export function sendProblem(reply: FastifyReply, body: Problem, retryAfter = 1): void {
  reply.problemCode = body.code;
  if (body.status === 503 || body.status === 429) reply.header('retry-after', retryAfter);
  if (body.status === 401) reply.header('www-authenticate', 'Bearer');
  // Fastify would hang up on a body that is still arriving, and its sender would see a broken pipe and no answer.
  if (reply.hasHeader('connection')) reply.removeHeader('connection');
  // An answer that failed before its first byte may already have been marked as packed.
  reply.removeHeader('content-encoding');
  reply.code(body.status).type(PROBLEM_JSON).send(JSON.stringify(body));
}

/** Fastify's own refusals, which come before a route runs. */
function frameworkProblem({ statusCode, message }: FastifyError, request: FastifyRequest): Problem | undefined {
  if (statusCode === 413) {
    return problem('too-large', `This route takes a body of up to ${mebibytes(request.routeOptions.bodyLimit)}.`);
  }
  if (statusCode === 415) return problem('unsupported-media-type', 'Send "Content-Type: application/json".');
  const callersFault = statusCode !== undefined && statusCode >= 400 && statusCode < 500;
  return callersFault ? problem('invalid', message, [{ pointer: '', detail: message }]) : undefined;
}

export function handleError(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const known = problemOf(error);
  const body = known.code === 'internal' ? (frameworkProblem(error, request) ?? known) : known;
  if (body.code === 'internal') {
    request.log.error({ err: error }, 'request failed');
    request.log.debug({ body: request.body }, 'the body that failed');
  }
  sendProblem(reply, body, error instanceof ServiceError ? error.retryAfter : undefined);
}

export function handleNotFound({ server, url, method: tried }: FastifyRequest, reply: FastifyReply): void {
  // Fastify's types leave out the null that it gives for no route.
  const exists = (method: string) => (server.findRoute({ method, url }) as unknown) !== null;
  const allowed = exists(tried) ? '' : HTTP_METHODS.filter(exists).join(', ');
  if (allowed === '') sendProblem(reply, problem('not-found', 'There is no such route. GET /docs lists them.'));
  else sendProblem(reply.header('allow', allowed), problem('method-not-allowed', `Use ${allowed}.`));
}

function connectionProblem(code: string): Problem {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') return problem('request-timeout', 'Send all of it within the deadline.');
  if (code === 'HPE_HEADER_OVERFLOW') return problem('headers-too-large', 'Send fewer or shorter headers.');
  return problem('invalid', 'This is not a well-formed HTTP request.');
}

/** Answers what never became a request, straight on the socket. */
export function handleConnectionError({ code }: ConnectionError, socket: Socket): void {
  if (socket.writable && code !== 'ECONNRESET') {
    const body = connectionProblem(code);
    const json = JSON.stringify(body);
    const head = [
      `HTTP/1.1 ${body.status} ${STATUS_CODES[body.status] ?? ''}`,
      `content-type: ${PROBLEM_JSON}`,
      `content-length: ${json.length}`,
      `${VERSION_HEADER}: ${VERSION}`,
      'connection: close',
    ];
    socket.write(`${head.join('\r\n')}\r\n\r\n${json}`);
  }
  socket.destroy();
}
