import { Refusal } from '../../input/refusal.ts';
import { isRecord } from '../../input/shapes.ts';
import { inCase } from '../../pricing/work-items.ts';
import { readJson } from '../json.ts';
import { BODY_LIMITS, mebibytes } from '../../api/body-limits.ts';
import { unreadable } from '../../sheets/text.ts';

/** A form holds its market file to less. The command's may have years of history for many markets. */
const MAX_BYTES = BODY_LIMITS.batch;

export function readMarketFile(text: string): unknown {
  if (text.length > MAX_BYTES) throw unreadable(`The market file is over ${mebibytes(MAX_BYTES)}.`);
  return inCase(
    () => 'In the market file',
    () => readJson(text, MAX_BYTES),
  );
}

/** The portfolio request of a book and a market file, which holds markets by name, or such a request's other keys. */
export function withMarketFile(book: unknown, text: string): unknown {
  const file = readMarketFile(text);
  if (isRecord(file) && typeof file.spot === 'number') {
    throw unreadable('The market file must give each market a name, as in {"ACME": {"spot": 100, …}}.');
  }
  const rest = isRecord(file) && 'markets' in file ? file : { markets: file };
  const twice = Object.keys(rest).find((key) => isRecord(book) && Object.hasOwn(book, key));
  if (twice === undefined) return { ...(book as object), ...rest };
  throw new Refusal('invalid', [{ pointer: `/${twice}`, detail: 'The book and the market file both give this.' }]);
}
