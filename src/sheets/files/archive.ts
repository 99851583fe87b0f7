// Opens the zip archive that a workbook is, within a limit: a few kilobytes can unpack to gigabytes.
import { Unzip, UnzipInflate } from 'fflate';
import { BOOK_LIMITS } from '../../api/book-limits.ts';
import { Refusal } from '../../input/refusal.ts';
import type { Progress } from '../../methods/method.ts';
import { mebibytes } from '../../api/body-limits.ts';
import { unreadable } from '../text.ts';

/** Deflate expands at most 1,032 times, so the limit is overshot by no more than 16 MiB. */
const SLICE = 16_384;
const MAX_PARTS = 10_000;

export const DAMAGED = 'This workbook is damaged or cut short. Save it again as .xlsx, or as CSV.';

/** The XML parts of a workbook, by name. The sizes that an archive declares may be false, so the bytes are counted. */
export function unpack(bytes: Uint8Array, progress?: Progress): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  const count = { bytes: 0, started: 0, ended: 0 };
  const unzip = new Unzip((file) => {
    if (!/\.(?:xml|rels)$/i.test(file.name) || ++count.started > MAX_PARTS) return;
    const chunks: Uint8Array[] = [];
    file.ondata = (error, chunk, last) => {
      if (error) return;
      count.bytes += chunk.length;
      chunks.push(chunk);
      if (!last) return;
      parts.set(file.name, Buffer.concat(chunks));
      count.ended++;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += SLICE) {
    progress?.(0);
    try {
      unzip.push(bytes.subarray(at, at + SLICE), at + SLICE >= bytes.length);
    } catch {
      throw unreadable(DAMAGED);
    }
    if (count.bytes > BOOK_LIMITS.unpackedBytes) {
      const detail = `This workbook unpacks to over ${mebibytes(BOOK_LIMITS.unpackedBytes)}. Send the book as CSV.`;
      throw new Refusal('too-much-work', [{ pointer: '', detail }]);
    }
  }
  // The record that ends an archive, which one that was cut short between two parts lacks.
  const isWhole = Buffer.from(bytes.subarray(-(2 ** 16))).includes('PK\x05\x06');
  if (!isWhole || count.ended < count.started) throw unreadable(DAMAGED);
  return parts;
}
