import { isUtf8 } from 'node:buffer';
import { unreadable } from '../csv/decode.ts';
import { BODY_LIMITS, DEEPEST_NESTING } from '../http/limits.ts';
import { type BookOptions, checkRows } from '../../pricing/pieces.ts';
import { asBuffer } from './work.ts';

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

export interface Span {
  readonly from: number;
  readonly to: number;
}

function endOfString(json: Buffer, opening: number): number {
  let at = opening + 1;
  while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
  return at;
}

/** Finds the items of the list called `requests`, at the top or one level down, by brackets and commas alone. */
function findRows(json: Buffer, options: BookOptions): Span[] {
  const rows: Span[] = [];
  let [depth, listDepth, from, stringFrom, stringTo] = [0, -1, 0, 0, 0];
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) {
      stringFrom = at + 1;
      at = stringTo = endOfString(json, at);
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth > DEEPEST_NESTING) throw unreadable(`The JSON is nested more than ${DEEPEST_NESTING} levels deep.`);
      const isKey = byte === OPEN_LIST && depth <= 3 && listDepth < 0 && stringTo - stringFrom === 8;
      if (!isKey || json.toString('latin1', stringFrom, stringTo) !== 'requests') continue;
      if (rows.length > 0) throw unreadable('There is more than one list of requests.');
      [listDepth, from] = [depth, at + 1];
    } else if (byte === COMMA || byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (depth === listDepth) {
        checkRows(rows.push({ from, to: at }), options, '/requests');
        from = at + 1;
        if (byte !== COMMA) listDepth = -1;
      }
      if (byte !== COMMA) depth--;
    }
  }
  return rows;
}

function parseJson(text: string, place: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw unreadable(`${place} is not valid JSON: ${(error as Error).message}.`);
  }
}

const TOO_LONG = `takes more than the ${BODY_LIMITS.single} bytes that one request may.`;

/**
 * Opens a body that may hold a list of `requests` without parsing that list, which is left empty in the envelope.
 * Parsed whole, a large body could take 20 times its size in memory; row by row it takes none.
 */
export function openJson(bytes: Uint8Array, options: BookOptions) {
  const json = asBuffer(bytes);
  if (!isUtf8(json)) throw unreadable('JSON must be in UTF-8.');
  const found = findRows(json, options);
  const [from, to] = [found.at(0)?.from ?? 0, found.at(-1)?.to ?? 0];
  if (json.length - (to - from) > BODY_LIMITS.single) throw unreadable(`Apart from any rows, the body ${TOO_LONG}`);
  const outside = json.toString('utf8', 0, from) + json.toString('utf8', to);
  const isEmptyList = found.length === 1 && json.toString('latin1', from, to).trim() === '';
  return {
    envelope: parseJson(outside.replace(/^\ufeff/, ''), 'The body'),
    rows: isEmptyList ? [] : found,
    toTrade: (row: Span, index: number) =>
      row.to - row.from > BODY_LIMITS.single
        ? { trade: undefined, errors: [{ pointer: '', detail: `This row ${TOO_LONG}` }] }
        : { trade: parseJson(json.toString('utf8', row.from, row.to), `Item ${index} of requests`), errors: [] },
  };
}
