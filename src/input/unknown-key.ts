// Says what an unknown key was probably meant to be, or where it belongs.
import { z } from 'zod';
import { nearestName } from './nearest.ts';
import { fieldsOf, formMeant, formsOf, listed, objectsOf, type Place, quoted, type Schema, typesOf } from './shapes.ts';
import { adviceInstead, sameName } from './vocabulary.ts';

const indexes = new WeakMap<Schema, ReadonlyMap<string, string>>();

/** The shortest way down from a schema to each key under it, as `.barrier.periods[].until`. */
function keysUnder(schema: Schema): ReadonlyMap<string, string> {
  const known = indexes.get(schema);
  if (known) return known;
  const index = new Map<string, string>();
  const queue = [{ schema, way: '' }];
  for (const { schema: next, way } of queue) {
    for (const form of formsOf(next)) {
      if (form instanceof z.ZodArray) queue.push({ schema: form.element, way: `${way}[]` });
      for (const [key, field] of Object.entries(fieldsOf(form))) {
        if (!index.has(key)) index.set(key, `${way}.${key}`);
        queue.push({ schema: field, way: `${way}.${key}` });
      }
    }
  }
  indexes.set(schema, index);
  return index;
}

/** Where a key belongs, looking first under the place and then further and further out. */
function elsewhere(place: Place | undefined, pick: (keys: string[]) => string | undefined): string | undefined {
  if (!place) return undefined;
  const index = keysUnder(place.schema);
  const way = index.get(pick([...index.keys()]) ?? '');
  if (way === undefined) return elsewhere(place.parent, pick);
  const here = place.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return `Send it as ${(here + way).replace(/^\./, '')}.`;
}

function ofOtherTypes({ schema }: Place, key: string): string | undefined {
  const types = objectsOf(schema).flatMap((form) => (Object.hasOwn(form.shape, key) ? typesOf(form) : []));
  return types.length > 0 ? `It goes only with "type": ${listed(types.map(quoted))}.` : undefined;
}

export function unknownKey(place: Place, key: string): string {
  const keys = Object.keys(fieldsOf(formMeant(place.schema, place.value)));
  const unused = keys.filter((each) => (place.value as Record<string, unknown>)[each] === undefined);
  const ask = (meant: string | undefined) => meant && `Did you mean ${quoted(meant)}?`;
  const advice =
    ask(sameName(key, unused)) ??
    adviceInstead(key, keys) ??
    ofOtherTypes(place, key) ??
    elsewhere(place, (known) => known.find((each) => each === key)) ??
    ask(nearestName(key, unused) ?? sameName(key, keys) ?? nearestName(key, keys)) ??
    elsewhere(place, (known) => sameName(key, known)) ??
    (keys.length > 0 ? `The keys here are ${listed(keys, 'and')}.` : 'Leave it out.');
  return `Unknown key. ${advice}`;
}
