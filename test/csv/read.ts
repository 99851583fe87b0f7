import { jobLimits } from '../../src/service/books/limits.ts';
import { readList } from '../../src/service/books/work.ts';
import { readBook } from '../../src/service/csv/read-book.ts';
import { readSettings } from '../../src/service/settings.ts';
import { divide, solveChunk } from '../../workers/books.ts';

/** The batch rows that a file stands for, or the faults of a row that cannot be read. */
export function tradesOf(file: string | Buffer) {
  const { rows, toTrade } = readBook(Buffer.from(file), {}, {});
  return rows.map(toTrade).map(({ trade, errors }) => (errors.length > 0 ? errors : trade));
}

/** The results of a file, by the workers' own tasks. */
export function priceCsv(file: string | Buffer) {
  const body = { bytes: Buffer.from(file), holds: 'csv', dialect: {} };
  const work = divide({ body, limits: jobLimits(readSettings({})) }, () => undefined);
  return work.chunks.flatMap(({ input: chunk }) => readList(solveChunk({ ...work, chunk }, () => undefined)));
}
