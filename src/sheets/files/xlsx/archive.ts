// The zip archive that a workbook is. Its central directory says what it holds, and every entry is checked against it.
import { crc32 } from 'node:zlib';
import { mebibytes } from '../../../api/body-limits.ts';
import { BOOK_LIMITS } from '../../../api/book-limits.ts';
import { Refusal } from '../../../input/refusal.ts';
import type { Progress } from '../../../methods/method.ts';
import { unreadable } from '../../text.ts';
import { fflate } from './libraries.ts';
import { damaged, listEntries, type ZipEntry } from './directory.ts';

/** Deflate expands at most 1,032 times, so no more than 4 MiB is unpacked at once. */
const SLICE = 4096;
/** With pictures and attachments, which are only checked. */
const MAX_TOTAL_BYTES = 4 * BOOK_LIMITS.unpackedBytes;

const isXml = (name: string): boolean => /\.(?:xml|rels)$/i.test(name);

/** A few kilobytes can unpack to gigabytes. */
function checkSize(entries: readonly ZipEntry[], max: number): void {
  if (entries.reduce((sum, { size }) => sum + size, 0) <= max) return;
  const detail = `This workbook unpacks to over ${mebibytes(max)}. Send the book as CSV.`;
  throw new Refusal('too-much-work', [{ pointer: '', detail }]);
}

/** Gives a function that takes deflated bytes in order, and returns what each piece unpacks to. */
function inflater(): (packed: Uint8Array, isLast: boolean) => Uint8Array[] {
  const pieces: Uint8Array[] = [];
  const inflate = new (fflate().Inflate)((piece) => pieces.push(piece));
  return (packed, isLast) => {
    try {
      inflate.push(packed, isLast);
    } catch {
      throw damaged();
    }
    return pieces.splice(0);
  };
}

export class Archive {
  /** By name in lower case, as a package's names are compared. */
  private readonly entries = new Map<string, ZipEntry>();
  private readonly unread: Set<ZipEntry>;
  private readonly progress: Progress | undefined;

  constructor(bytes: Uint8Array, progress?: Progress) {
    const entries = listEntries(bytes);
    if (entries.some(({ isEncrypted }) => isEncrypted))
      throw unreadable('This archive has a password. Save the sheet as a plain .xlsx, or as CSV.');
    checkSize(
      entries.filter(({ name }) => isXml(name)),
      BOOK_LIMITS.unpackedBytes,
    );
    checkSize(entries, MAX_TOTAL_BYTES);
    for (const entry of entries) this.entries.set(entry.name.toLowerCase(), entry);
    // Of two parts with one name, another program might show the other.
    if (this.entries.size < entries.length) throw damaged();
    this.unread = new Set(entries);
    this.progress = progress;
  }

  has(name: string): boolean {
    return this.entries.has(name.toLowerCase());
  }

  /** The first name that matches, in lower case. */
  find(pattern: RegExp): string | undefined {
    return [...this.entries.keys()].find((name) => pattern.test(name));
  }

  /** Hands over a part piece by piece. The pieces can be trusted only once this has returned. */
  read(name: string, take: (piece: Uint8Array) => void): void {
    const entry = this.entries.get(name.toLowerCase());
    // No part is needed twice, and reading one again and again would get round the limit on size.
    if (!entry || !this.unread.delete(entry)) throw damaged();
    const { packed, isDeflated } = entry;
    const unpack = isDeflated ? inflater() : (slice: Uint8Array) => [slice];
    let [size, checksum] = [0, 0];
    for (let at = 0; at < packed.length; at += SLICE) {
      this.progress?.(0);
      for (const piece of unpack(packed.subarray(at, at + SLICE), at + SLICE >= packed.length)) {
        if (piece.length === 0) continue;
        if ((size += piece.length) > entry.size) throw damaged();
        checksum = crc32(piece, checksum);
        take(piece);
      }
    }
    if (size !== entry.size || checksum !== entry.checksum) throw damaged();
  }

  /** Damage to a part that is not needed still says that the file is not the one that was saved. */
  checkUnread(): void {
    for (const { name } of this.unread) this.read(name, () => undefined);
  }
}
