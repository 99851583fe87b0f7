import { parse } from 'csv-parse/sync';

/** A number as a page writes it, which says how many digits it claims. */
class Figure {
  readonly value: number;
  readonly text: string;

  constructor(text: string) {
    this.text = text;
    this.value = Number(text);
  }

  matches(actual: unknown) {
    const [mantissa, exponent = '0'] = this.text.split(/e/i);
    const lastDigit = 10 ** (Number(exponent) - (mantissa.split('.').at(1)?.length ?? 0));
    const slack = this.text === '0' ? 0 : 0.500001 * lastDigit;
    return typeof actual === 'number' && Math.abs(actual - this.value) <= slack;
  }

  toJSON() {
    return this.value;
  }
}

function parseShown(text: string) {
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gi, (token) =>
    token.startsWith('"') ? token : `{"$figure":"${token}"}`,
  );
  return JSON.parse(marked, (_key, value) => (value?.$figure ? new Figure(value.$figure) : value));
}

/** A bound moves whenever a method is tuned: it need only be of the same size, or meet the same tolerance. */
function isLikeBound({ value }: Figure, { errorEstimate, method }) {
  const [least, most] = [Math.min(value, errorEstimate), Math.max(value, errorEstimate)];
  return most <= 10 * least || most <= method?.tolerance;
}

/** What the lattice says of its own grid, and how long a method took, are not promises. */
const isIndicative = (key: string, path: string, { type }) =>
  key === 'time' || (path.endsWith('/method') && type === 'lattice' && key !== 'type' && key !== 'tolerance');

function compare(shown, actual, path: string): string[] {
  const difference = [`${path}: the page shows ${JSON.stringify(shown)}, the service gives ${JSON.stringify(actual)}`];
  if (shown instanceof Figure) return shown.matches(actual) ? [] : difference;
  if (typeof shown !== 'object' || shown === null) return shown === actual ? [] : difference;
  if (typeof actual !== 'object' || (Array.isArray(shown) && shown.length !== actual.length)) return difference;
  return Object.entries(shown).flatMap(([key, value]) => {
    if (isIndicative(key, path, actual) || (key === 'errorEstimate' && isLikeBound(value as Figure, actual))) return [];
    return compare(value, actual[key], `${path}/${key}`);
  });
}

/** Where an answer differs from the JSON that a page shows for it, to the digits shown. A page may leave keys out. */
export const differences = (shown: string, actual: unknown): string[] => compare(parseShown(shown), actual, '');

const isNumber = (cell: string) => /^-?\d/.test(cell) && Number.isFinite(Number(cell));

const rowsOf = (csv: string, read: (cell: string) => unknown) =>
  parse(csv, { columns: true, bom: true, cast: (cell) => (isNumber(cell) ? read(cell) : cell) });

/** The same for CSV, of which a page may leave columns out. */
export const tableDifferences = (shown: string, actual: string): string[] =>
  compare(
    rowsOf(shown, (cell) => new Figure(cell)),
    rowsOf(actual, Number),
    '',
  );
