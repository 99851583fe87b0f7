// Whether a book fits in memory, judged from a sample of its rows before the time and memory go into planning them all.
import { planRow } from '../../pricing/batch.ts';
import type { Book } from '../../sheets/book.ts';
import { ServiceError } from '../problem.ts';
import { type DividingOptions, placeRow } from './rows.ts';
import { RESULT_ROW_BYTES } from './work.ts';

/** A smaller book is planned in about a second, and then its size is known. */
const MIN_ROWS = 10_000;
const SAMPLE_ROWS = 201;
/** Steps of this fraction of a book spread evenly over it, and fall in with no pattern of its rows. */
const GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2;

/** The lesser of the mean and the median, so that neither a few long rows nor a bare majority of them refuses a book. */
function typicalBytes<Row>({ rows, toTrade }: Book<Row>, { priceLimit, progress }: DividingOptions): number {
  const sizes = Array.from({ length: SAMPLE_ROWS }, (_, step) => {
    progress?.(0);
    const index = Math.floor(((step * GOLDEN_FRACTION) % 1) * rows.length);
    return JSON.stringify(placeRow(toTrade(rows[index], index), index, (trade) => planRow(trade, priceLimit))).length;
  }).sort((a, b) => a - b);
  return Math.min(sizes.reduce((sum, size) => sum + size) / SAMPLE_ROWS, sizes[SAMPLE_ROWS >> 1]);
}

/** The book, unless its checked rows and their results would be over `bookBytesLimit`. */
export function ifItFits<Row>(book: Book<Row>, options: DividingOptions): Book<Row> {
  const { bookBytesLimit } = options;
  if (bookBytesLimit === undefined || book.rows.length <= MIN_ROWS) return book;
  const rowBytes = typicalBytes(book, options) + RESULT_ROW_BYTES;
  if (rowBytes * book.rows.length <= bookBytesLimit) return book;
  const [needs, has] = [rowBytes * book.rows.length, bookBytesLimit].map((bytes) => Math.ceil(bytes / 2 ** 20));
  const fitting = 1000 * Math.floor(bookBytesLimit / rowBytes / 1000);
  const advice = fitting > 0 ? `Split it into books of up to ${fitting} rows.` : 'Split it.';
  throw new ServiceError(
    'too-large',
    `This book needs about ${needs} MB, and there is memory for ${has} MB. ${advice}`,
  );
}
