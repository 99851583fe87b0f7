// Checks input against a schema, and words each fault from the schema itself, so that a new field needs no text.
import { z } from 'zod';
import { type FieldError, MAX_ERRORS, Refusal } from './refusal.ts';
import { formMeant, formsOf, inWords, type Place, placeWithin, type Schema, unwrapped } from './shapes.ts';
import { unknownKey } from './unknown-key.ts';
import { correction, outOfRange } from './wrong-value.ts';

type Issue = z.core.$ZodIssue;

export function pointerTo(path: readonly PropertyKey[]): string {
  return path.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** Stands in for zod's own text, so that any other message is one that a schema gave. */
const UNWORDED = '?';
const CONTEXT = { error: () => UNWORDED };

function detailOf(issue: Issue, place: Place): string {
  const own = issue.message === UNWORDED ? undefined : issue.message;
  if (issue.code === 'too_small' || issue.code === 'too_big') return own ?? outOfRange(issue);
  if (issue.code === 'custom') return own ?? 'This value is not allowed here.';
  if (issue.code === 'invalid_format' && !own) return `Send text in the form ${issue.pattern ?? issue.format}.`;
  const wanted = own ?? `Send ${inWords(place.schema)}.`;
  return place.value === undefined ? `This is required. ${wanted}` : (correction(place) ?? wanted);
}

/** The faults of the one branch of a union that the value was meant for. */
function branchIssues(issue: Issue, { schema, value }: Place): readonly Issue[] | undefined {
  const union = unwrapped(schema);
  if (issue.code !== 'invalid_union' || !(union instanceof z.ZodUnion)) return undefined;
  const meant = formMeant(union, value);
  const branches = union.options.map((option, index) => ({ forms: formsOf(option), faults: issue.errors.at(index) }));
  const isObjects = ({ forms }: { forms: Schema[] }) => forms.every((form) => form instanceof z.ZodObject);
  if (meant) return branches.find(({ forms }) => forms.includes(meant))?.faults;
  // An object with a `type` that no form has is still meant for the branch of objects.
  const typed = value instanceof Object && 'type' in value;
  return typed ? branches.find(isObjects)?.faults : undefined;
}

/** zod reports unknown keys at their parent, and a union's faults as one; this gives each its own pointer. */
function* fieldErrors(issues: readonly Issue[], from: Place): Generator<FieldError> {
  // A misspelt key comes first, since it is the cause of the one that is missing.
  const isUnknown = ({ code }: Issue) => code === 'unrecognized_keys';
  for (const issue of [...issues.filter(isUnknown), ...issues.filter((each) => !isUnknown(each))]) {
    const place = issue.path.reduce(placeWithin, from);
    const within = branchIssues(issue, place);
    if (issue.code === 'unrecognized_keys') {
      for (const key of issue.keys) yield { pointer: pointerTo([...place.path, key]), detail: unknownKey(place, key) };
    } else if (within) {
      yield* fieldErrors(within, place);
    } else {
      yield { pointer: pointerTo(place.path), detail: detailOf(issue, place) };
    }
  }
}

/** Checks `input` against a schema and fills in its defaults, or throws a Refusal that names each bad field. */
export function parse<Checked extends z.ZodType>(schema: Checked, input: unknown): z.output<Checked> {
  const result = schema.safeParse(input, CONTEXT);
  if (result.success) return result.data;
  const errors: FieldError[] = [];
  for (const error of fieldErrors(result.error.issues, { schema, value: input, path: [] })) {
    if (errors.push(error) === MAX_ERRORS) break;
  }
  throw new Refusal('invalid', errors);
}
