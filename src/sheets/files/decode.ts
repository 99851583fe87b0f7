import { isUtf8 } from 'node:buffer';
import { unreadable } from '../text.ts';

const SAVE_AS_UTF8 = 'Save the file as UTF-8, or name its charset.';

const startsWith = (bytes: Uint8Array, ...mark: number[]) => mark.every((byte, index) => bytes[index] === byte);

/** As every .xlsx workbook is. */
export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, 0x50, 0x4b, 3, 4);

/** The encoding that the bytes themselves show. A header is ASCII, so UTF-16 has a zero in every other byte. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  const opening = bytes.subarray(0, 400);
  const zerosAt = (parity: number) => opening.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > opening.length / 4) return 'utf-16le';
  return zerosAt(0) > opening.length / 4 ? 'utf-16be' : undefined;
}

/** Valid UTF-8 among other bytes, or a whole word of bytes beyond ASCII: neither is Western text in Windows-1252. */
const NOT_WESTERN = /[\xc3-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xa1-\xff]{4}/;

function unmarkedEncoding(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return 'utf-8';
  const text = Buffer.from(bytes).toString('latin1');
  const at = text.search(NOT_WESTERN);
  if (at < 0) return 'windows-1252';
  let line = 1;
  for (let end = text.indexOf('\n'); end >= 0 && end < at; end = text.indexOf('\n', end + 1)) line++;
  throw unreadable(`The encoding is not UTF-8 throughout, and line ${line} is not Windows-1252. ${SAVE_AS_UTF8}`);
}

/** Text from a file's bytes: by its byte-order mark, else the declared charset, else UTF-8, else Windows-1252. */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw unreadable('This is an .xls workbook, or one with a password. Save it as a plain .xlsx, or as CSV.');
  }
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw unreadable('This is UTF-32. Save it as UTF-8.');
  }
  const encoding = markedEncoding(bytes) ?? charset ?? unmarkedEncoding(bytes);
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, which has no € or dashes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw unreadable(`This cannot be read as ${encoding}. ${SAVE_AS_UTF8}`);
  }
}
