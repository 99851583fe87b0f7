import { z } from 'zod';
import { type FieldError, Refusal, type RefusalKind } from '../input/refusal.ts';

const KINDS = {
  invalid: { status: 400, title: 'The request is unreadable or invalid' },
  unauthorized: { status: 401, title: 'A valid key is needed' },
  'not-found': { status: 404, title: 'There is no such resource' },
  'method-not-allowed': { status: 405, title: 'The route does not take this HTTP method' },
  'request-timeout': { status: 408, title: 'The request arrived too slowly' },
  'too-large': { status: 413, title: 'The body is too large' },
  'unsupported-media-type': { status: 415, title: 'The route does not take this content type' },
  unsupported: { status: 422, title: 'The request is valid, but has no answer by this method' },
  'too-much-work': { status: 422, title: 'The request is over the work limit' },
  'idempotency-key-reused': { status: 422, title: 'The Idempotency-Key was used for another request' },
  'rate-limited': { status: 429, title: 'The rate limit is used up' },
  'headers-too-large': { status: 431, title: 'The headers are too large' },
  internal: { status: 500, title: 'The service failed on this request' },
  overloaded: { status: 503, title: 'The service is overloaded' },
  deadline: { status: 503, title: 'The deadline passed' },
  unavailable: { status: 503, title: 'The service is unavailable' },
} as const satisfies Record<RefusalKind, object> & Record<string, { status: number; title: string }>;

export type ProblemCode = keyof typeof KINDS;

const fieldErrorSchema = z
  .object({
    pointer: z.string().describe('An RFC 6901 JSON Pointer into the request; empty for the request as a whole.'),
    detail: z.string().describe('What is wrong there.'),
  })
  .meta({ id: 'FieldError', description: 'One offending field.' });

export const problemSchema = z
  .object({
    type: z.string().describe('A URI that names the kind of problem: urn:corridor:problem: followed by the code.'),
    title: z.string().describe('The kind of problem, for people.'),
    status: z.int().min(400).max(599).describe('The HTTP status.'),
    code: z.enum(Object.keys(KINDS) as ProblemCode[]).describe('The kind of problem, for programs.'),
    detail: z.string().describe('What went wrong this time, and what to do about it.'),
    errors: z.array(fieldErrorSchema).describe('The offending fields, at most 100. Empty when no field is at fault.'),
  })
  .meta({ id: 'Problem', description: 'Why there is no answer, after RFC 9457.' });

export type Problem = z.output<typeof problemSchema>;

export function problem(code: ProblemCode, detail: string, errors: readonly FieldError[] = []): Problem {
  const { status, title } = KINDS[code];
  return { type: `urn:corridor:problem:${code}`, title, status, code, detail, errors: [...errors] };
}

/** `advice` follows a refusal for too much work. Work that is already a job needs other advice than the default. */
export function refusalProblem(refusal: Refusal, advice = 'Ask for less, or submit it to POST /v1/jobs.'): Problem {
  const detail = refusal.kind === 'too-much-work' ? `${refusal.message} ${advice}` : refusal.message;
  return problem(refusal.kind, detail, refusal.errors);
}

/** A failure that the caller is told about as it is. What is wrong with a contract is a Refusal instead. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';
  readonly code: ProblemCode;
  /** In seconds. */
  readonly retryAfter: number | undefined;

  constructor(code: ProblemCode, detail: string, { retryAfter, cause }: { retryAfter?: number; cause?: unknown } = {}) {
    super(detail, { cause });
    this.code = code;
    this.retryAfter = retryAfter;
  }
}

/** What a caller may know of any error. An unexpected one keeps its detail to the log. */
export function problemOf(error: unknown): Problem {
  if (error instanceof ServiceError) return problem(error.code, error.message);
  if (error instanceof Refusal) return refusalProblem(error);
  return problem('internal', "This is a fault of the service. The log has the cause, under this request's id.");
}
