// Lists a zip archive by its central directory. Bytes that only look like an entry, as an attached workbook's do, are none.
import type { Entry, ZipFile } from 'yauzl';
import { Refusal } from '../../../input/refusal.ts';
import { tooMany, unreadable } from '../../text.ts';
import { yauzl } from './libraries.ts';

export interface ZipEntry {
  readonly name: string;
  readonly packed: Uint8Array;
  readonly isDeflated: boolean;
  readonly isEncrypted: boolean;
  /** Of the unpacked bytes, as the directory declares them. The checksum is a CRC-32. */
  readonly size: number;
  readonly checksum: number;
}

const MAX_ENTRIES = 10_000;
const END_RECORD = { signature: 'PK\x05\x06', length: 22, commentLengthAt: 20 };
const STORED = 0;

export const damaged = (): Refusal =>
  unreadable('This workbook is damaged or cut short. Save it again as .xlsx, or as CSV.');

/** A transfer may leave a line break or padding after the record that ends an archive. */
function withoutPadding(bytes: Buffer): Buffer {
  const at = bytes.lastIndexOf(END_RECORD.signature, -END_RECORD.length);
  if (at < 0) throw damaged();
  return bytes.subarray(0, at + END_RECORD.length + bytes.readUInt16LE(at + END_RECORD.commentLengthAt));
}

/** What a call hands to its callback before it returns. */
function resultOf<Value>(call: (done: (error: Error | null, value: Value) => void) => void): Value {
  let result: Value | undefined;
  call((error, value) => {
    if (error) throw error;
    result = value;
  });
  if (result === undefined) throw damaged();
  return result;
}

/** A worker's tasks are synchronous. So is yauzl, given a reader that answers at once. */
function open(bytes: Buffer): ZipFile {
  const { RandomAccessReader, fromRandomAccessReader } = yauzl();
  class InMemory extends RandomAccessReader {
    override read(into: Buffer, offset: number, length: number, at: number, done: (error: null, read: number) => void) {
      done(null, bytes.copy(into, offset, at, at + length));
    }
  }
  const options = { lazyEntries: true, autoClose: false };
  return resultOf((done) => {
    fromRandomAccessReader(new InMemory(), bytes.length, options, done);
  });
}

function nextEntry(zip: ZipFile, bytes: Buffer): ZipEntry {
  const entry = resultOf<Entry>((done) => {
    zip.once('entry', (found: Entry) => {
      done(null, found);
    });
    zip.readEntry();
  });
  const local = resultOf<{ fileName: Buffer; fileDataStart: number }>((done) => {
    zip.readLocalFileHeader(entry, done);
  });
  // No checksum covers a name, but it is stored twice.
  if (!local.fileName.equals(entry.fileNameRaw)) throw damaged();
  return {
    name: entry.fileName,
    packed: bytes.subarray(local.fileDataStart, local.fileDataStart + entry.compressedSize),
    isDeflated: entry.compressionMethod !== STORED,
    isEncrypted: entry.isEncrypted(),
    size: entry.uncompressedSize,
    checksum: entry.crc32,
  };
}

export function listEntries(file: Uint8Array): ZipEntry[] {
  const bytes = withoutPadding(Buffer.from(file.buffer, file.byteOffset, file.length));
  try {
    const zip = open(bytes);
    if (zip.entryCount > MAX_ENTRIES) throw tooMany(MAX_ENTRIES, 'parts');
    const entries = Array.from({ length: zip.entryCount }, () => nextEntry(zip, bytes));
    // Entries that overlap would have the same bytes unpacked many times.
    if (entries.reduce((sum, { packed }) => sum + packed.length, 0) > bytes.length) throw damaged();
    return entries;
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
}
