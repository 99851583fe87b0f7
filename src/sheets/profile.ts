// A desk's own headings and words, saved once for all its files.
import { z } from 'zod';
import { plain, unreadable } from './text.ts';

const MAX_ENTRIES = 2000;
const text = z.string().max(200);
const entries = <Value extends z.ZodType>(value: Value) =>
  z.record(text, value).refine((all) => Object.keys(all).length <= MAX_ENTRIES, `Give at most ${MAX_ENTRIES}.`);

const profileSchema = z.strictObject({
  headings: entries(text).default({}),
  keep: z.array(text).max(MAX_ENTRIES).default([]),
  words: entries(z.union([text, entries(text)])).default({}),
  decimal: z.enum(['point', 'comma']).optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
});

export type Profile = z.output<typeof profileSchema>;

export function readProfile(json = '{}'): Profile {
  let written: unknown;
  try {
    written = JSON.parse(json);
  } catch (error) {
    throw unreadable(`The profile is not JSON: ${(error as Error).message}.`);
  }
  const { data, error } = profileSchema.safeParse(written);
  if (data) return data;
  const faults = error.issues.slice(0, 10);
  throw unreadable(...faults.map(({ path, message }) => `In the profile, /${path.join('/')}: ${message}`));
}

/** Signs such as + and - are words too, and have no plain spelling. */
const keyOf = (word: string): string => (/\p{L}/u.test(word) ? plain(word) : word.trim());

/** Puts a desk's words into ours. Those given under a heading come before those for every column. */
export class Glossary {
  private readonly anywhere = new Map<string, string>();
  private readonly byHeading = new Map<string, Map<string, string>>();

  constructor({ words }: Profile) {
    for (const [key, meaning] of Object.entries(words)) {
      if (typeof meaning === 'string') this.anywhere.set(keyOf(key), meaning);
      else this.byHeading.set(plain(key), new Map(Object.entries(meaning).map(([word, ours]) => [keyOf(word), ours])));
    }
  }

  get isEmpty(): boolean {
    return this.anywhere.size + this.byHeading.size === 0;
  }

  /** A whole cell, or else each word of one that holds words. A figure is changed only under its own heading. */
  translate(cell: string, heading: string, holdsWords: boolean): string {
    const own = this.byHeading.get(plain(heading));
    const meaningOf = (word: string) =>
      own?.get(keyOf(word)) ?? (holdsWords || /\p{L}/u.test(word) ? this.anywhere.get(keyOf(word)) : undefined);
    return meaningOf(cell) ?? (holdsWords ? cell.replace(/\p{L}+/gu, (word) => meaningOf(word) ?? word) : cell).trim();
  }
}
