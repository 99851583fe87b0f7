// Reads a zod schema: what it takes at a place in a request, and how to say so.
import { z } from 'zod';

export type Schema = z.core.$ZodType;

export const isRecord = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Without what only makes it optional, gives it a default or transforms it. */
export function unwrapped(schema: Schema): Schema {
  if (schema instanceof z.ZodPipe) return unwrapped(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  const { def } = schema._zod;
  return 'innerType' in def ? unwrapped(def.innerType as Schema) : schema;
}

/** The forms that a value may take, with unions taken apart. */
export function formsOf(schema: Schema): Schema[] {
  const inner = unwrapped(schema);
  return inner instanceof z.ZodUnion ? inner.options.flatMap(formsOf) : [inner];
}

export const objectsOf = (schema: Schema) => formsOf(schema).filter((form) => form instanceof z.ZodObject);

export const fieldsOf = (schema: Schema | undefined): Readonly<Record<string, Schema>> =>
  schema instanceof z.ZodObject ? schema.shape : {};

/** The words that a schema takes, if it takes a fixed few. */
export const wordsOf = (schema: Schema): string[] =>
  formsOf(schema).flatMap((form) => [...(form._zod.values ?? [])].filter((word) => typeof word === 'string'));

/** The `type` of each kind of object that a schema takes. */
export const typesOf = (schema: Schema): string[] =>
  objectsOf(schema).flatMap((form) => ('type' in form.shape ? wordsOf(fieldsOf(form).type) : []));

export const isRequired = (schema: Schema): boolean => schema._zod.optin === undefined;

export const accepts = (schema: Schema, value: unknown): boolean => z.safeParse(schema, value).success;

function likeness(form: Schema, value: unknown): number {
  if (!isRecord(value)) return form._zod.def.type === (Array.isArray(value) ? 'array' : typeof value) ? 1 : 0;
  if (!(form instanceof z.ZodObject)) return 0;
  if (typesOf(form).includes(value.type as string)) return Infinity;
  return 1 + Object.keys(form.shape).filter((key) => key in value).length;
}

/** The form that a value was meant to have, unless none fits or several do equally. */
export function formMeant(schema: Schema, value: unknown): Schema | undefined {
  const forms = formsOf(schema);
  if (forms.length === 1) return forms[0];
  const scores = forms.map((form) => likeness(form, value));
  const best = Math.max(...scores);
  return scores.indexOf(best) === scores.lastIndexOf(best) ? forms[scores.indexOf(best)] : undefined;
}

/** A value in a request, with its schema. */
export interface Place {
  readonly schema: Schema;
  readonly value: unknown;
  readonly path: readonly PropertyKey[];
  readonly parent?: Place;
}

export function placeWithin(parent: Place, key: PropertyKey): Place {
  const form = formMeant(parent.schema, parent.value);
  const fields = fieldsOf(form);
  const field = Object.hasOwn(fields, key) ? fields[String(key)] : undefined;
  // Where the form is in doubt, so is its `type`, which may be that of any.
  const types = key === 'type' && formsOf(parent.schema).length > 1 ? typesOf(parent.schema) : [];
  const schema = types.length > 0 ? z.enum(types) : form instanceof z.ZodArray ? form.element : (field ?? z.unknown());
  const value = parent.value instanceof Object ? (parent.value as Record<PropertyKey, unknown>)[key] : undefined;
  return { schema, value, path: [...parent.path, key], parent };
}

export const listed = (items: readonly string[], last = 'or'): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${last} ${items[items.length - 1]}`;

export const quoted = (word: string): string => JSON.stringify(word);

/** An object's required keys as JSON, with `given` values in place and … for the others. */
export function sketch(form: Schema, given: Readonly<Record<string, unknown>> = {}): string {
  const entries = Object.entries(fieldsOf(form)).flatMap(([key, field]) => {
    const words = wordsOf(field);
    const value = key in given ? given[key] : words.length === 1 ? words[0] : undefined;
    if (!(key in given) && !isRequired(field)) return [];
    return `${quoted(key)}: ${value === undefined ? '…' : JSON.stringify(value)}`;
  });
  return `{${entries.join(', ')}}`;
}

function formInWords(form: Schema): string {
  if (form instanceof z.ZodNumber) return form.format === 'safeint' ? 'a whole number' : 'a number';
  if (form instanceof z.ZodBoolean) return 'true or false';
  if (form instanceof z.ZodObject) {
    const required = sketch(form);
    return required === '{}' ? `an object with ${listed(Object.keys(form.shape))}` : `an object ${required}`;
  }
  if (!(form instanceof z.ZodArray)) return form._zod.def.type === 'string' ? 'text' : 'a value';
  const [entry, ...others] = formsOf(form.element);
  if (others.length > 0 || entry instanceof z.ZodUnknown) return 'a list';
  return entry instanceof z.ZodObject ? `a list [${sketch(entry)}, …]` : `a list, each entry ${inWords(entry)}`;
}

/** What a schema takes, to follow "Send". */
export function inWords(schema: Schema): string {
  const types = formsOf(schema).length > 1 ? typesOf(schema) : [];
  const plain = formsOf(schema).filter(
    (form) => wordsOf(form).length === 0 && (types.length === 0 || typesOf(form).length === 0),
  );
  const typed = types.length > 0 ? [`an object whose "type" is ${listed(types.map(quoted))}`] : [];
  return listed([...wordsOf(schema).map(quoted), ...new Set(plain.map(formInWords)), ...typed]);
}
