/** One offending field. `pointer` is an RFC 6901 JSON Pointer into the request. */
export interface FieldError {
  readonly pointer: string;
  readonly detail: string;
}

/**
 * `invalid`: the request is malformed or contradicts itself. `unsupported`: it is valid, but has no answer by this
 * method. `too-much-work`: it is valid, but over the work limit.
 */
export type RefusalKind = 'invalid' | 'unsupported' | 'too-much-work';

export const MAX_ERRORS = 100;

/** A request that gets no price, for a reason that the caller can act on. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly kind: RefusalKind;
  readonly errors: readonly FieldError[];

  constructor(kind: RefusalKind, found: readonly FieldError[]) {
    const errors = found.slice(0, MAX_ERRORS);
    const [{ pointer, detail }] = errors;
    const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
    super(`${pointer === '' ? '' : `${pointer}: `}${detail}${others}`);
    this.kind = kind;
    this.errors = errors;
  }
}
