// Warns of query parameters that a route does not take. Refusing them would break callers who already send some.
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';

export const WARNING_HEADER = 'corridor-warning';
const MAX_NAMED = 10;
const MAX_NAME_LENGTH = 40;

/** Percent-encoded, so that a name is plain text in a header. Values are never repeated, since one may be a key. */
const quoted = (name: string): string =>
  `"${encodeURIComponent(Buffer.from(name.slice(0, MAX_NAME_LENGTH)).toString())}"`;

function warningFor({ query, routeOptions: { schema } }: FastifyRequest): string | undefined {
  // The query of a page is the page's own.
  if (schema?.operationId === undefined) return undefined;
  const taken = schema.querystring instanceof z.ZodObject ? Object.keys(schema.querystring.shape) : [];
  const ignored = Object.keys(query as object).filter((name) => !taken.includes(name));
  if (ignored.length === 0) return undefined;
  const names = ignored.slice(0, MAX_NAMED).map(quoted).join(', ') + (ignored.length > MAX_NAMED ? ' and more' : '');
  const advice = taken.length > 0 ? `takes ${taken.join(', ')}` : schema.body ? 'reads only its body' : 'takes none';
  return `Ignored the query parameter${ignored.length > 1 ? 's' : ''} ${names}: this route ${advice}.`;
}

const readsOnlyJson = ({ routeOptions: { schema } }: FastifyRequest): boolean =>
  schema?.body instanceof z.ZodType && schema.querystring === undefined;

async function withWarning(json: string | Readable, message: string): Promise<string> {
  const answer = JSON.parse(typeof json === 'string' ? json : await text(json)) as { warnings?: unknown[] };
  return JSON.stringify({ ...answer, warnings: [...(answer.warnings ?? []), { code: 'ignored-parameter', message }] });
}

/** Every answer gets the warning as a header. That of a route which reads only a JSON body lists it in `warnings` too. */
export function warnOfIgnoredQueries(app: FastifyInstance): void {
  app.addHook('preValidation', (request, reply, done) => {
    // Validation may drop from the query what the route does not take.
    const warning = request.url.includes('?') && warningFor(request);
    if (warning) reply.header(WARNING_HEADER, warning);
    done();
  });
  app.addHook('onSend', (request, reply, payload, done) => {
    const warning = reply.getHeader(WARNING_HEADER);
    if (typeof warning === 'string' && reply.statusCode === 200 && readsOnlyJson(request)) {
      withWarning(payload as string | Readable, warning).then((json) => {
        done(null, json);
      }, done);
    } else done(null, payload);
  });
}
