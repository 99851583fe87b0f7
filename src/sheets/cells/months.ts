// The names of the months, in English and in the main languages of Europe.
import { plain } from '../text.ts';

const ENGLISH = 'january february march april may june july august september october november december'.split(' ');
const LANGUAGES = ['de', 'de-AT', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da', 'nb', 'pl', 'cs'];

let others: (readonly [name: string, month: number])[] | undefined;

/** Long and short, alone and as declined after a day. */
function otherNames() {
  const formats = LANGUAGES.flatMap((language) =>
    ([{ month: 'long' }, { month: 'short' }, { month: 'long', day: 'numeric' }] as const).map(
      (style) => new Intl.DateTimeFormat(language, { ...style, timeZone: 'UTC' }),
    ),
  );
  const names = formats.flatMap((format) =>
    ENGLISH.map((_, index) => {
      const name = format.formatToParts(Date.UTC(2001, index)).find(({ type }) => type === 'month')?.value ?? '';
      return [plain(name), index + 1] as const;
    }),
  );
  // German Excel has its own short March.
  return [...names, ['mrz', 3] as const];
}

/** From 1, by a name or its start. It is 0 for one that is no month's, or that of two, as the French "jui" is. */
export function monthNamed(written: string): number {
  const name = plain(written);
  const english = ENGLISH.findIndex((month) => month.startsWith(name)) + 1;
  if (english > 0) return english;
  others ??= otherNames();
  const whole = others.filter(([each]) => each === name);
  const found = whole.length > 0 ? whole : others.filter(([each]) => each.startsWith(name));
  return found.length > 0 && found.every(([, month]) => month === found[0][1]) ? found[0][1] : 0;
}
