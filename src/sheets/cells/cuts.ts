// An expiry's time of day: 10:00 NY, 3pm Tokyo, or the name of a cut alone.

/** The names of a place, its time zone, and the time of its cut where it has just one. */
const PLACES: readonly (readonly [RegExp, string, string?])[] = [
  [/^(?:ny|nyc|nyk|newyork|et|est|edt)$/, 'America/New_York', '10:00'],
  [/^(?:tk|tok|tky|tko|tyo|tokyo|jst)$/, 'Asia/Tokyo', '15:00'],
  [/^ecb$/, 'Europe/Berlin', '14:15'],
  [/^(?:ldn|lon|london|bst)$/, 'Europe/London'],
  [/^(?:cet|cest|fra|frankfurt|paris|zurich)$/, 'Europe/Berlin'],
  [/^(?:sg|sgp|singapore|hk|hongkong)$/, 'Asia/Singapore'],
  [/^(?:syd|sydney)$/, 'Australia/Sydney'],
  [/^(?:utc|gmt|z)$/, 'UTC'],
];

const CLOCK = /(?:\bt)?(\d\d?)(?:[:.h]?(\d\d))?(?::00)?\s*([ap]m)?/g;

/** Undefined unless all of the text is understood, and names one time in one zone. */
export function readCut(written: string): { time: string; zone?: string } | undefined {
  const text = written.slice(0, 80).toLowerCase();
  const times = [...text.matchAll(CLOCK)].map((match) => {
    const [hours, minutes = '00', half] = match.slice(1) as (string | undefined)[];
    const hour = half ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours);
    return `${String(hour).padStart(2, '0')}:${minutes}`;
  });
  const rest = text.replace(CLOCK, ' ').replace(/\b(new|hong) /g, '$1');
  const names = rest.match(/[a-z]+/g)?.filter((word) => !/^(?:cut|cutoff|off|time)$/.test(word)) ?? [];
  const places = new Set(names.map((name) => PLACES.find(([pattern]) => pattern.test(name))));
  const [, zone, usual] = [...places].at(0) ?? [];
  const time = times.at(0) ?? usual ?? '';
  const isClear = places.size <= 1 && !places.has(undefined) && times.every((each) => each === time);
  return isClear && /^(?:[01]\d|2[0-3]):[0-5]\d$/.test(time) ? { time, zone } : undefined;
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** As ISO 8601 writes it, at noon on that date. */
export function offsetOf(timeZone: string, date: string): string {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return /[+-]\d\d:\d\d/.exec(format.format(Date.parse(`${date}T12:00Z`)))?.[0] ?? 'Z';
}
