// Between what people type and JSON. Text that is not a number goes to the service as it is: it may be a date, and
// otherwise the service says what is wrong with it.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function readValue(typed: string): number | string | undefined {
  const text = typed.trim();
  if (text === '') return undefined;
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Also takes `25%` for 0.25. */
export function readDecimal(typed: string): number | string | undefined {
  const percent = typed.trim().endsWith('%') ? readValue(typed.trim().slice(0, -1)) : undefined;
  return typeof percent === 'number' ? Number((percent / 100).toPrecision(15)) : readValue(typed);
}

export const readList = (typed: string): unknown[] => typed.split(/[\s,;|]+/).flatMap((item) => readValue(item) ?? []);

export function asText(value: unknown): string {
  if (value === undefined) return '';
  if (Array.isArray(value)) return value.map(asText).join(', ');
  return typeof value === 'string' ? value : JSON.stringify(value);
}
