// Reads a part of a workbook as a stream of elements, so that its XML is never held whole.
import { Parser } from 'saxen';
import { BODY_LIMITS } from '../../../api/body-limits.ts';
import { tooMany } from '../../text.ts';
import type { Archive } from './archive.ts';
import { damaged } from './directory.ts';
import { fromXml } from './escapes.ts';

/** Their values are still escaped. */
export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefixes. `attributes` holds only during its call. */
export interface XmlReader {
  open(name: string, attributes: () => Attributes, parent: string | undefined): void;
  /** `text` is what stands after the element's last tag, which is all the text of one without children. */
  close?(name: string, text: string, parent: string | undefined): void;
}

const MAX_DEPTH = 100;
/** Between two tags. A cell of a spreadsheet holds 32,767 characters. */
const MAX_TEXT = BODY_LIMITS.single;
/** Small strings die young, which keeps the heap small. */
const PIECE_BYTES = 32_768;

export const isTrue = (flag: string | undefined): boolean => flag === '1' || flag === 'true';
export const isFalse = (flag: string | undefined): boolean => flag === '0' || flag === 'false';

/** A cut of a long string keeps the whole of it in memory, and a copy does not. */
export const detached = (text: string): string => ` ${text}`.slice(1);

const fail = () => {
  throw damaged();
};

/** XML is UTF-8 unless it opens in UTF-16. */
function decoderFor([first, second]: Uint8Array): (bytes?: Uint8Array) => string {
  const encoding = first === 0xff || second === 0 ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      return fail();
    }
  };
}

export function readXml(archive: Archive, part: string, reader: XmlReader): void {
  const path: string[] = [];
  let [text, sinceTag] = ['', 0];
  const parser = new Parser()
    .on('error', fail)
    .on('warn', fail)
    // A document type, which a workbook may not have.
    .on('attention', fail)
    .on('text', (piece) => (text += fromXml(piece.includes('\r') ? piece.replace(/\r\n?/g, '\n') : piece)))
    .on('cdata', (piece) => (text += piece))
    .on('openTag', (prefixed, attributes) => {
      const name = prefixed.slice(prefixed.indexOf(':') + 1);
      reader.open(name, attributes, path.at(-1));
      if (path.push(name) > MAX_DEPTH) fail();
      text = '';
      sinceTag = 0;
    })
    .on('closeTag', () => {
      reader.close?.(path[path.length - 1], text, path.at(-2));
      path.pop();
      text = '';
    });
  let decode: ReturnType<typeof decoderFor> | undefined;
  let rest = '';
  archive.read(part, (bytes) => {
    decode ??= decoderFor(bytes);
    for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
      const piece = decode(bytes.subarray(at, at + PIECE_BYTES));
      if ((sinceTag += piece.length) > MAX_TEXT) throw tooMany(MAX_TEXT, 'characters in one cell');
      // The parser would take a > in an attribute for the end of a tag that is cut there.
      const cut = piece.lastIndexOf('<');
      if (cut >= 0) parser.write(rest + piece.slice(0, cut));
      rest = cut >= 0 ? piece.slice(cut) : rest + piece;
    }
  });
  parser.write(rest + (decode?.() ?? '')).end();
  if (path.length > 0) fail();
}
