import type { z } from 'zod';
import { type FieldError, Refusal } from './refusal.ts';

export function pointerTo(path: readonly PropertyKey[]): string {
  return path.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

const isWrongType = (issue: z.core.$ZodIssue): boolean => issue.code === 'invalid_type' && issue.path.length === 0;

/** zod reports unknown keys at their parent, and a union's faults as one; this gives each its own pointer. */
export function fieldErrors(issues: readonly z.core.$ZodIssue[], parent: readonly PropertyKey[] = []): FieldError[] {
  return issues.flatMap((issue) => {
    const path = [...parent, ...issue.path];
    if (issue.code === 'unrecognized_keys') {
      return issue.keys.map((key) => ({ pointer: pointerTo([...path, key]), detail: 'Unknown key.' }));
    }
    if (issue.code === 'invalid_union') {
      const ofRightType = issue.errors.filter((branch) => !branch.some(isWrongType));
      if (ofRightType.length === 1) return fieldErrors(ofRightType[0], path);
    }
    return [{ pointer: pointerTo(path), detail: issue.message }];
  });
}

/** Checks `input` against a schema and fills in its defaults, or throws a Refusal that names each bad field. */
export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new Refusal('invalid', fieldErrors(result.error.issues));
}
