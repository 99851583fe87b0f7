import { pointerTo } from '../../input/parse.ts';
import { Refusal } from '../../input/refusal.ts';
import { DEEPEST_NESTING } from './limits.ts';

const [QUOTE, COMMA, COLON, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",:\\[]{}');
const BYTE_ORDER_MARK = '\uFEFF';

// A few bytes of `[{},{},..]` become a hundred in memory, and each bad entry of a list takes microseconds to describe.
const BYTES_A_CONTAINER = 32;
const BYTES_A_VALUE = 8;
const BYTES_A_LIST_ENTRY = 128;
const MOST_KEYS = 1000;

/** An object or a list that is still open, and where in it the scan is. */
interface Level {
  readonly keys: Set<string> | undefined;
  at: string | number;
}

function refusal(levels: readonly Level[], detail: string): Refusal {
  return new Refusal('invalid', [{ pointer: pointerTo(levels.map(({ at }) => String(at).slice(0, 100))), detail }]);
}

function closingQuote(text: string, opening: number): number {
  let index = opening + 1;
  for (let code; index < text.length && (code = text.charCodeAt(index)) !== QUOTE;) index += code === BACKSLASH ? 2 : 1;
  return index;
}

function enterKey(levels: readonly Level[], key: string): void {
  const level = levels.at(-1);
  if (!level?.keys) return;
  level.at = key;
  if (level.keys.has(key)) throw refusal(levels, 'This key is given twice.');
  if (level.keys.add(key).size > MOST_KEYS) throw refusal(levels.slice(0, -1), `Has over ${MOST_KEYS} keys.`);
}

/** Finds what JSON.parse would take badly: a shape that is out of all proportion, or a key that it would overwrite. */
function checkShape(text: string, bodyLimit: number): void {
  const longestList = bodyLimit / BYTES_A_LIST_ENTRY;
  const levels: Level[] = [];
  let containersLeft = bodyLimit / BYTES_A_CONTAINER;
  let valuesLeft = bodyLimit / BYTES_A_VALUE;
  let stringStart = 0;
  let stringEnd = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) {
      stringStart = index + 1;
      index = stringEnd = closingQuote(text, index);
    } else if (code === COLON) {
      enterKey(levels, text.slice(stringStart, stringEnd));
    } else if (code === COMMA) {
      const level = levels.at(-1);
      if (typeof level?.at === 'number' && ++level.at >= longestList) {
        throw refusal(levels.slice(0, -1), `This list is too long: it has over ${longestList} entries.`);
      }
      if (--valuesLeft < 0) throw refusal([], 'The body has too many values.');
    } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
      if (levels.length === DEEPEST_NESTING) throw refusal(levels, `Nested over ${DEEPEST_NESTING} levels deep.`);
      if (--containersLeft < 0) throw refusal([], 'The body has too many objects and lists.');
      levels.push(code === OPEN_LIST ? { keys: undefined, at: 0 } : { keys: new Set(), at: '' });
    } else if (code === CLOSE_OBJECT || code === CLOSE_LIST) {
      levels.pop();
    }
  }
}

/** Reads a body as JSON, or throws a Refusal. What its shape may cost is in proportion to the route's limit in bytes. */
export function readJson(body: string, bodyLimit: number): unknown {
  const text = body.startsWith(BYTE_ORDER_MARK) ? body.slice(1) : body;
  checkShape(text, bodyLimit);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw refusal([], text === '' ? 'The body is empty.' : `The body is not JSON: ${(error as Error).message}.`);
  }
}
