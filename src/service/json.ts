import { pointerTo } from '../input/parse.ts';
import { Refusal } from '../input/refusal.ts';
import { MAX_NESTING } from '../api/body-limits.ts';

const [QUOTE, COMMA, COLON, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",:\\[]{}');
const BYTE_ORDER_MARK = '\uFEFF';

// A few bytes of `[{},{},..]` become a hundred in memory, and each bad entry of a list takes microseconds to describe.
const BYTES_A_CONTAINER = 32;
const BYTES_A_VALUE = 8;
const BYTES_A_LIST_ENTRY = 128;
const MAX_KEYS = 1000;

/** An object or a list that is still open, and where in it the scan is. */
interface OpenContainer {
  readonly keys: Set<string> | undefined;
  at: string | number;
}

function refusal(open: readonly OpenContainer[], detail: string): Refusal {
  return new Refusal('invalid', [{ pointer: pointerTo(open.map(({ at }) => String(at).slice(0, 100))), detail }]);
}

function closingQuote(text: string, opening: number): number {
  let index = opening + 1;
  for (let code; index < text.length && (code = text.charCodeAt(index)) !== QUOTE;) index += code === BACKSLASH ? 2 : 1;
  return index;
}

function enterKey(open: readonly OpenContainer[], key: string): void {
  const container = open.at(-1);
  if (!container?.keys) return;
  container.at = key;
  if (container.keys.has(key)) throw refusal(open, 'This key is given twice.');
  if (container.keys.add(key).size > MAX_KEYS) throw refusal(open.slice(0, -1), `Has over ${MAX_KEYS} keys.`);
}

/** Finds what JSON.parse would take badly: a shape that is out of all proportion, or a key that it would overwrite. */
function checkShape(text: string, bodyLimit: number): void {
  const maxEntries = bodyLimit / BYTES_A_LIST_ENTRY;
  const open: OpenContainer[] = [];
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
      enterKey(open, text.slice(stringStart, stringEnd));
    } else if (code === COMMA) {
      const container = open.at(-1);
      if (typeof container?.at === 'number' && ++container.at >= maxEntries) {
        throw refusal(open.slice(0, -1), `This list is too long: it has over ${maxEntries} entries.`);
      }
      if (--valuesLeft < 0) throw refusal([], 'The body has too many values.');
    } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
      if (open.length === MAX_NESTING) throw refusal(open, `Nested over ${MAX_NESTING} levels deep.`);
      if (--containersLeft < 0) throw refusal([], 'The body has too many objects and lists.');
      open.push(code === OPEN_LIST ? { keys: undefined, at: 0 } : { keys: new Set(), at: '' });
    } else if (code === CLOSE_OBJECT || code === CLOSE_LIST) {
      open.pop();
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
