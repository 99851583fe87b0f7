import { parse } from 'node:path';
import type { CalibrationRequestInput } from '../../../api/calibration.ts';
import { Refusal } from '../../../input/refusal.ts';
import { isRecord } from '../../../input/shapes.ts';
import { calibrateMarket } from '../../../pricing/calibrate.ts';
import { decodeText } from '../../../sheets/files/decode.ts';
import { listed, quoted, unreadable } from '../../../sheets/text.ts';
import { readMarketFile, withMarketFile } from '../../books/market-file.ts';
import { toBytes } from '../../books/work.ts';
import { UsageError } from '../../settings.ts';
import { bytesOf, fail, linesOf, print, readArguments, tell } from '../terminal.ts';
import { optionsSchema, USAGE } from './options.ts';
import { type FileRequest, type Json, requestOf } from './request.ts';
import { summaryOf } from './summary.ts';

/** One market, or a market file, whose other markets and keys are written out again. */
async function readBase(file: string | undefined): Promise<{ lone?: Json; rest: Json; markets: Json }> {
  if (file === undefined) return { rest: {}, markets: {} };
  const text = decodeText(await bytesOf(file));
  const lone = readMarketFile(text);
  if (isRecord(lone) && ('rate' in lone || 'spot' in lone)) return { lone, rest: {}, markets: {} };
  const { markets, ...rest } = withMarketFile({}, text) as Json;
  if (!isRecord(markets)) throw unreadable('The market file must hold one market, or markets by name.');
  return { rest, markets };
}

function nameAmong(names: readonly string[], suggested: string): string {
  if (names.length === 0 || names.includes(suggested)) return suggested;
  throw new UsageError(
    `Give --name: the market file has ${listed(names.map((name) => quoted(name)))}, and no ${quoted(suggested)}.`,
  );
}

/** A quote of a chain by its row and what it is, in place of its pointer. */
function placeIn(read: FileRequest | undefined, pointer: string): string {
  const index = Number(/^\/chain\/quotes\/(\d+)/.exec(pointer)?.[1]);
  const chain = read?.chain;
  return chain && index >= 0 ? `${chain.places[index]} ${chain.quotes[index].option}` : pointer;
}

/** Lists of numbers stay on one line. */
const asJson = (value: unknown): string =>
  `${JSON.stringify(value, undefined, 2).replace(/\[\n[-+\d\s.,e]+\]/g, (list) => list.replace(/\s/g, '').replaceAll(',', ', '))}\n`;

export { USAGE };

export async function run(args: string[]): Promise<void> {
  const { file, ...options } = readArguments(args, optionsSchema, USAGE);
  let read: FileRequest | undefined;
  const placeOf = (pointer: string) => placeIn(read, pointer);
  try {
    const { lone, rest, markets } = await readBase(options.market);
    let name = '';
    read = requestOf(await bytesOf(file), options, (root) => {
      name = options.name ?? nameAmong(Object.keys(markets), root ?? (file === '-' ? 'market' : parse(file).name));
      const named = markets[name];
      return lone ?? (isRecord(named) ? named : {});
    });
    tell(read.notes);
    const answer = calibrateMarket(read.request as CalibrationRequestInput);
    const market = answer.market ?? read.request.market;
    await print([toBytes(asJson({ markets: { ...markets, [name]: market }, ...rest }))], options.output);
    tell([...summaryOf(name, market, answer, placeOf), ...answer.warnings.map(({ message }) => message)]);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    fail(linesOf(error, placeOf));
  }
}
