import type { FastifySchema, RouteOptions } from 'fastify';
import { z } from 'zod';
import type { Example } from '../../../openapi/examples.ts';
import { PROBLEM_JSON } from '../http/errors.ts';
import { BODY_LIMITS, mebibytes } from '../../api/body-limits.ts';
import { problemSchema } from '../problem.ts';
import type { Components } from './components.ts';

type Examples = Readonly<Record<string, Example>>;

declare module 'fastify' {
  interface FastifySchema {
    /** Named bodies that Swagger UI offers. Those that are strings go to text/ content types, the others to JSON. */
    examples?: Examples;
    /** What error statuses mean here, beyond or in place of those that every route of its kind has. */
    problems?: Readonly<Record<number, string>>;
  }
}

/** A body or an answer: a schema for JSON, or Fastify's form with one for each content type. */
type Payload = z.ZodType | { description?: string; headers?: object; content: Record<string, { schema: z.ZodType }> };

const KEYED_PROBLEMS = {
  401: 'The service has keys, and the request holds none of them.',
  429: 'The service has a rate limit, and this key has used it up.',
  500: 'The service failed on this request alone.',
  503: 'Overloaded, past the deadline, or shutting down. Try again later.',
};

const bodyProblems = (bodyLimit: number) => ({
  400: 'The body is unreadable or invalid. `errors` points to each offending field.',
  413: `The body is over ${mebibytes(bodyLimit)}.`,
  415: 'The content type is not one that this route takes.',
  422: 'Valid, but the method cannot price it (those that can are named), or it is over the work limit.',
});

/** @fastify/swagger drops examples that stand beside a $ref, so they travel on the operation under this key. */
const EXAMPLES = 'x-examples';

const RETRY_AFTER = { 'Retry-After': { type: 'integer', description: 'Seconds to wait before trying again.' } };

function describePayload(payload: Payload, components: Components) {
  const { content, ...words } =
    payload instanceof z.ZodType
      ? { description: payload.description, content: { 'application/json': { schema: payload } } }
      : payload;
  const media = Object.entries(content).map(
    ([type, { schema }]) => [type, { schema: components.describe(schema) }] as const,
  );
  return { ...words, content: Object.fromEntries(media) };
}

function describeProblems(problems: Partial<Record<number, string>>, components: Components) {
  const content = { [PROBLEM_JSON]: { schema: components.describe(problemSchema) } };
  return Object.entries(problems).map(([status, description]) => {
    const headers = (status === '429' || status === '503') && { headers: RETRY_AFTER };
    return [status, { description, content, ...headers }] as const;
  });
}

/** A route's zod schemas as @fastify/swagger wants them, with its error answers. One with no operationId is hidden. */
export function describeOperation(
  { url, schema = {}, bodyLimit }: RouteOptions,
  components: Components,
): FastifySchema {
  if (schema.operationId === undefined) return { hide: true };
  const { body, params, querystring, headers, response = {}, examples, problems, ...words } = schema;
  const keyed = url.startsWith('/v1/');
  const answers = Object.entries(response as Record<string, Payload>).map(
    ([status, payload]) => [status, describePayload(payload, components)] as const,
  );
  const allProblems = {
    ...(keyed && KEYED_PROBLEMS),
    ...(body !== undefined && bodyProblems(bodyLimit ?? BODY_LIMITS.single)),
    ...(params !== undefined && { 400: 'The path is invalid.', 404: 'There is none with this id, for this key.' }),
    ...problems,
  };
  return {
    ...words,
    ...(examples && { [EXAMPLES]: examples }),
    security: keyed ? [{ bearer: [] }, {}] : [],
    ...(body !== undefined && { body: describePayload(body as Payload, components) }),
    ...(params !== undefined && { params: components.describe(params as z.ZodType) }),
    ...(querystring !== undefined && { querystring: components.describe(querystring as z.ZodType) }),
    ...(headers !== undefined && { headers: components.describe(headers as z.ZodType) }),
    response: Object.fromEntries([...describeProblems(allProblems, components), ...answers]),
  };
}

interface Operation {
  [EXAMPLES]?: Examples;
  requestBody?: { content: Record<string, { examples?: Examples }> };
}

/** Moves each operation's examples to its request body: text to the text types, and objects to JSON. */
export function placeExamples(paths: object = {}): void {
  const operations = Object.values(paths as Record<string, Record<string, Operation>>).flatMap((path) =>
    Object.values(path),
  );
  for (const operation of operations) {
    const examples = Object.entries(operation[EXAMPLES] ?? {});
    Reflect.deleteProperty(operation, EXAMPLES);
    for (const [type, media] of Object.entries(operation.requestBody?.content ?? {})) {
      const own = examples.filter(([, { value }]) =>
        type.startsWith(typeof value === 'string' ? 'text/' : 'application/json'),
      );
      if (own.length > 0) media.examples = Object.fromEntries(own);
    }
  }
}
