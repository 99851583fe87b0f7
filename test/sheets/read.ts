import { stringify } from 'csv-stringify/sync';
import { jobLimits } from '../../src/service/books/limits.ts';
import { splitPreface } from '../../src/service/books/preface.ts';
import { readSettings } from '../../src/service/settings.ts';
import { readBook } from '../../src/sheets/read-book.ts';
import { combineChunks, divide, solveChunk } from '../../workers/books.ts';

/** The batch rows that a file stands for, or the faults of a row that cannot be read. */
export function tradesOf(file: string | Buffer, options = {}) {
  const { rows, toTrade } = readBook(Buffer.from(file), options, {});
  return rows.map(toTrade).map(({ trade, errors }) => (errors.length > 0 ? errors : trade));
}

/** The answer to a file, by the workers' own tasks. With markets it is a portfolio's. */
export function answerTo(file: string | Buffer, options = {}, markets?: object) {
  const body = { bytes: Buffer.from(file), holds: 'csv', file: options, markets: markets && JSON.stringify(markets) };
  const work = divide({ body, limits: jobLimits(readSettings({})) }, () => undefined);
  const outputs = work.chunks.map(({ input: chunk }) => solveChunk({ ...work, chunk }, () => undefined));
  const { preface, results } = splitPreface(markets ? combineChunks({ ...work, outputs }, () => undefined) : outputs);
  return { results, warnings: preface.warnings, ...preface.portfolio };
}

export const priceCsv = (file: string | Buffer, options = {}) => answerTo(file, options).results;

const PLAIN = { payoff: 'vanilla', option: 'call', strike: 100, maturity: 1, spot: 100, volatility: 0.2, rate: 0.05 };

/** A plain call with these cells added or changed. A column that is set to undefined is left out. */
export function fileWith(cells) {
  const row = Object.entries({ ...PLAIN, ...cells }).filter(([, cell]) => cell !== undefined);
  return stringify([row.map(([heading]) => heading), row.map(([, cell]) => cell)]);
}

/** The same on EURUSD, with a barrier to add. */
export const fxFileWith = (cells) =>
  fileWith({
    payoff: undefined,
    Pair: 'EURUSD',
    strike: 1.1,
    maturity: '2027-06-16',
    spot: 1.09,
    volatility: 0.08,
    valuationDate: '2026-12-18',
    ...cells,
  });

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
