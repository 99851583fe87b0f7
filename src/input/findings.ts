import { type FieldError, Refusal, type RefusalKind } from './refusal.ts';

export interface InputWarning {
  readonly code: string;
  readonly message: string;
}

/** `/market/dividends/0/time` as `market.dividends[0].time`. */
export const fieldName = (pointer: string): string =>
  pointer
    .slice(1)
    .replace(/\/(\d+)/g, '[$1]')
    .replaceAll('/', '.');

/** Gathers what is wrong with a request, so that one refusal can name it all, and what is merely doubtful. */
export class Findings {
  readonly warnings: InputWarning[] = [];
  private readonly errors: FieldError[] = [];
  private kind: RefusalKind = 'unsupported';

  get hasRejected(): boolean {
    return this.errors.length > 0;
  }

  reject(pointer: string, detail: string): void {
    this.kind = 'invalid';
    this.errors.push({ pointer, detail });
  }

  /** For a field that is valid, but that no method can honour beside the rest of the request. */
  decline(pointer: string, detail: string): void {
    this.errors.push({ pointer, detail });
  }

  /** `predicate` completes a sentence that opens with the field's name. */
  warn(code: string, pointer: string, predicate: string): void {
    const message = `${fieldName(pointer)} ${predicate}`;
    // A scenario reads its curves twice: as they are quoted, and moved.
    if (!this.warnings.some((known) => known.message === message)) this.warnings.push({ code, message });
  }

  /** For a field that is accepted, but can have no effect. */
  ignore(pointer: string, reason: string): void {
    this.warn('field-ignored', pointer, `has no effect: ${reason}.`);
  }

  throwIfRejected(): void {
    if (this.errors.length > 0) throw new Refusal(this.kind, this.errors);
  }
}
