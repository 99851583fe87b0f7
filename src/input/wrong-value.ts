// Says what to send in place of a value that a schema does not take.
import { z } from 'zod';
import {
  accepts,
  fieldsOf,
  formsOf,
  inWords,
  isRecord,
  isRequired,
  objectsOf,
  type Place,
  quoted,
  type Schema,
  sketch,
  typesOf,
  wordsOf,
} from './shapes.ts';
import { adviceInstead, fieldsMeant, nameMeant } from './vocabulary.ts';

/** A longer value is not worth repeating, or worth guessing about. */
const LONGEST_TEXT = 40;
const LONGEST_LIST = 6;

const isPlain = (value: unknown): boolean =>
  typeof value === 'string' ? value.length <= LONGEST_TEXT : typeof value === 'boolean' || Number.isFinite(value);

const isShort = (value: unknown): boolean =>
  Array.isArray(value) ? value.length <= LONGEST_LIST && value.every(isPlain) : isPlain(value);

/** What a text may have stood for. */
function readingsOf(schema: Schema, text: string): unknown[] {
  const number = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(%?)\s*$/i.exec(text);
  // A percentage of a level is no small number, and only fields in decimals stop short of 100.
  if (number?.[2]) return accepts(schema, 100) ? [] : [Number((Number(number[1]) / 100).toPrecision(15))];
  if (number) return [text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'), Number(number[1])];
  if (/^(true|yes|false|no)$/i.test(text)) return [/^[ty]/i.test(text)];
  return [text.replaceAll(' ', '').toUpperCase()];
}

/** The value, or the nearest to it that the schema takes. */
function mended(schema: Schema, value: unknown): unknown {
  const guesses = typeof value === 'string' ? [nameMeant(value, wordsOf(schema)), ...readingsOf(schema, value)] : [];
  return [value, ...guesses].find((guess) => guess !== undefined && accepts(schema, guess));
}

/** The object that a product's name stands for, as `down-and-out` does. */
function asProduct(schema: Schema, value: unknown): string | undefined {
  const fields = typeof value === 'string' ? fieldsMeant(value) : undefined;
  const form = fields && objectsOf(schema).find((each) => typesOf(each).includes(fields.type));
  return form && sketch(form, fields);
}

/** The object that has the value in one of its fields. Where it has required fields, it must be one of those. */
function asField(schema: Schema, value: unknown): string | undefined {
  const forms = objectsOf(schema);
  const type = typeof value === 'string' ? nameMeant(value, typesOf(schema)) : undefined;
  const typed = forms.find((form) => type !== undefined && typesOf(form).includes(type));
  if (typed) return sketch(typed);
  for (const form of forms.filter((each) => typesOf(each).length === 0)) {
    const fields = Object.entries(fieldsOf(form));
    const required = fields.filter(([, field]) => isRequired(field));
    if (required.length > 1) continue;
    for (const [key, field] of required.length > 0 ? required : fields) {
      const fitting = mended(field, value);
      if (fitting !== undefined) return sketch(form, { [key]: fitting });
    }
  }
  return undefined;
}

function asEntry(schema: Schema, value: unknown): string | undefined {
  const list = formsOf(schema).find((form) => form instanceof z.ZodArray);
  const entry = list && mended(list.element, value);
  return entry !== undefined && accepts(schema, [entry]) ? JSON.stringify([entry]) : undefined;
}

/** A sentence with the very value to send, where that can be told from the one that was sent. */
export function correction({ schema, value, path, parent }: Place): string | undefined {
  if (value === null && !isRequired(schema)) return 'Leave it out, in place of null.';
  if (isRecord(value) && accepts(schema, [value])) return 'Send a list: put this in square brackets.';
  if (!isShort(value)) return undefined;
  const product = path.at(-1) === 'type' && parent ? asProduct(parent.schema, value) : undefined;
  if (product) return `For ${JSON.stringify(value)}, send ${product}.`;
  const keys = objectsOf(schema).flatMap((form) => Object.keys(form.shape));
  const instead = typeof value === 'string' ? adviceInstead(value, keys) : undefined;
  if (instead) return instead;
  const fitting = mended(schema, value);
  if (typeof fitting === 'string' && wordsOf(schema).length > 0) {
    return `Did you mean ${quoted(fitting)}? Send ${inWords(schema)}.`;
  }
  if (typeof fitting === 'string') return `Send it as ${quoted(fitting)}.`;
  if (fitting !== undefined) return `Send ${JSON.stringify(fitting)}, without quotes.`;
  const wrapped = asProduct(schema, value) ?? asField(schema, value) ?? asEntry(schema, value);
  return wrapped && `Send it as ${wrapped}.`;
}

type Bound = z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig;

export function outOfRange(issue: Bound): string {
  const small = issue.code === 'too_small';
  const bound = String(small ? issue.minimum : issue.maximum);
  const limit = issue.exact ? 'exactly' : small ? 'at least' : 'at most';
  if (issue.origin === 'array') return `Send a list of ${limit} ${bound} ${bound === '1' ? 'entry' : 'entries'}.`;
  if (issue.origin === 'string') return `Send text of ${limit} ${bound} ${bound === '1' ? 'character' : 'characters'}.`;
  return `Send a number ${issue.inclusive ? `of ${limit}` : small ? 'above' : 'below'} ${bound}.`;
}
