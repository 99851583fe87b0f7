import type { FieldError } from '../src/input/refusal.ts';
import type { Problem } from '../src/service/problem.ts';
import { currentKey, replaceKey } from './key.ts';

/** Why there is no answer, in words for the user. */
export class Failure extends Error {
  override readonly name = 'Failure';
  readonly errors: readonly FieldError[];

  constructor(message: string, errors: readonly FieldError[] = []) {
    super(message);
    this.errors = errors;
  }
}

export const failureOf = (error: unknown): Failure =>
  error instanceof Failure ? error : new Failure(error instanceof Error ? error.message : String(error));

async function refusalOf(response: Response): Promise<Failure> {
  if (response.status === 401) return new Failure('The service needs a valid key. Enter one under "API key".');
  // A proxy in between may answer in its own format.
  if (!response.headers.get('content-type')?.startsWith('application/problem+json')) {
    return new Failure(`The service answered with status ${response.status}.`);
  }
  const { detail, errors } = (await response.json()) as Problem;
  return new Failure(detail, errors);
}

/** Paths are relative, so the page also works where a proxy serves it under a prefix. */
export async function call(path: string, init: RequestInit = {}): Promise<Response> {
  const key = currentKey();
  const headers = new Headers(init.headers);
  if (key !== undefined) headers.set('authorization', `Bearer ${key}`);
  const response = await fetch(path, { ...init, headers }).catch(() => {
    throw new Failure('The service cannot be reached.');
  });
  if (response.ok) return response;
  if (response.status === 401 && (await replaceKey(key))) return call(path, init);
  throw await refusalOf(response);
}

export async function callForJson<Answer>(path: string, init?: RequestInit): Promise<Answer> {
  return (await call(path, init)).json() as Promise<Answer>;
}

export function post<Answer>(path: string, body: unknown, signal?: AbortSignal): Promise<Answer> {
  const headers = { 'content-type': 'application/json' };
  return callForJson(path, { method: 'POST', headers, body: JSON.stringify(body), signal });
}
