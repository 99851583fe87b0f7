import { isUtf8 } from 'node:buffer';
import { Refusal } from '../../input/refusal.ts';
import { type BookOptions, checkRows, orRefusal } from '../../pricing/work-items.ts';
import { unreadable } from '../../sheets/text.ts';
import { readJson } from '../json.ts';
import { BODY_LIMITS, mebibytes } from '../../api/body-limits.ts';
import { asBuffer } from './work.ts';
import { marketNameOf } from '../../pricing/portfolio/position.ts';

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

export interface ByteRange {
  readonly from: number;
  readonly to: number;
}

function endOfString(json: Buffer, opening: number): number {
  let at = opening + 1;
  while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
  return at;
}

const LISTS = ['requests', 'positions'];
const SHORT_ROW = 16_384;

/** Finds the items of a list of rows, at the top or one level down, by brackets and commas alone. */
function findRows(json: Buffer, options: BookOptions): { list: string; rows: ByteRange[] } {
  const rows: ByteRange[] = [];
  let list = '';
  let [depth, listDepth, from, stringFrom, stringTo] = [0, -1, 0, 0, 0];
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) {
      stringFrom = at + 1;
      at = stringTo = endOfString(json, at);
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      depth++;
      const isKey = byte === OPEN_LIST && depth <= 3 && listDepth < 0 && stringTo - stringFrom < 10;
      const key = isKey ? json.toString('latin1', stringFrom, stringTo) : '';
      if (!LISTS.includes(key)) continue;
      if (rows.length > 0) throw unreadable(`There is more than one list of ${list}.`);
      [list, listDepth, from] = [key, depth, at + 1];
    } else if (byte === COMMA || byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (depth === listDepth) {
        checkRows(rows.push({ from, to: at }), options, `/${list}`);
        from = at + 1;
        if (byte !== COMMA) listDepth = -1;
      }
      if (byte !== COMMA) depth--;
    }
  }
  return { list, rows };
}

const tooLong = (limit: number) => `takes more than the ${mebibytes(limit)} that one request may.`;

/** A row that is refused for its shape fails alone. One that is not JSON casts doubt on where any row begins. */
export function readRow(json: Buffer, { from, to }: ByteRange, pointer: string) {
  if (to - from > BODY_LIMITS.single)
    return { trade: null, errors: [{ pointer: '', detail: `This row ${tooLong(BODY_LIMITS.single)}` }] };
  const text = json.toString('utf8', from, to);
  const trade = orRefusal(() => readJson(text, BODY_LIMITS.single));
  if (!(trade instanceof Refusal)) return { trade, errors: [] };
  try {
    return { trade: JSON.parse(text) as unknown, errors: trade.errors };
  } catch (error) {
    const detail = `This row is not JSON: ${(error as Error).message}.`;
    throw new Refusal('invalid', [{ pointer, detail }]);
  }
}

/** Leaves the checks of a row's shape to `readRow`, unless the row is long enough to be a burden. */
function marketIn(json: Buffer, row: ByteRange, pointer: string): string | undefined {
  try {
    if (row.to - row.from < SHORT_ROW) return marketNameOf(JSON.parse(json.toString('utf8', row.from, row.to)));
  } catch {
    // `readRow` says what is wrong.
  }
  return marketNameOf(readRow(json, row, pointer).trade);
}

/**
 * Opens a body that may hold a list of `requests` or `positions` without parsing that list, which is left empty in the envelope.
 * Parsed whole, a large body could take 20 times its size in memory; row by row it takes next to none.
 */
export function openJson(bytes: Uint8Array, options: BookOptions, limit: number = BODY_LIMITS.single) {
  const json = asBuffer(bytes);
  if (!isUtf8(json)) throw unreadable('JSON must be in UTF-8.');
  const { list, rows: found } = findRows(json, options);
  const [from, to] = [found.at(0)?.from ?? 0, found.at(-1)?.to ?? 0];
  if (json.length - (to - from) > limit) throw unreadable(`Apart from any rows, the body ${tooLong(limit)}`);
  const outside = json.toString('utf8', 0, from) + json.toString('utf8', to);
  const isEmptyList = found.length === 1 && json.toString('latin1', from, to).trim() === '';
  return {
    envelope: readJson(outside, limit),
    rows: isEmptyList ? [] : found,
    toTrade: (row: ByteRange, index: number) => readRow(json, row, `/${list}/${index}`),
    marketOf: (row: ByteRange, index: number) => marketIn(json, row, `/${list}/${index}`),
    list,
  };
}

export type JsonBook = ReturnType<typeof openJson>;
