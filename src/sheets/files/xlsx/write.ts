// Writes a workbook as a stream: rows become XML, and that is packed and passed on, a few at a time.
import { pipeline } from 'node:stream';
import { crc32, createDeflateRaw } from 'node:zlib';
import type { ZipInputFile } from 'fflate';
import { fflate } from './libraries.ts';
import { DECLARATION, type OutputSheet, partsOf, type Pieces } from './write-parts.ts';

const DEFLATED = 8;

/** Node's zlib packs off the event loop. The file's size and checksum are kept up as its bytes pass. */
function deflated(xml: Pieces<string>, file: ZipInputFile): AsyncIterable<Uint8Array<ArrayBuffer>> {
  const counted = (text: string) => {
    const bytes = Buffer.from(text);
    file.size += bytes.length;
    if (bytes.length > 0) file.crc = crc32(bytes, file.crc);
    return bytes;
  };
  async function* source() {
    yield counted(DECLARATION);
    for await (const text of xml) yield counted(text);
  }
  // A failure reaches whoever iterates over the result.
  return pipeline(source, createDeflateRaw(), () => undefined);
}

/** Text is stored as text, which no spreadsheet runs. */
export async function* writeWorkbook(sheets: readonly OutputSheet[]): AsyncGenerator<Uint8Array> {
  const written: Uint8Array[] = [];
  const zip = new (fflate().Zip)((error, bytes) => {
    if (error) throw error;
    written.push(bytes);
  });
  for (const [filename, xml] of partsOf(sheets)) {
    const file: ZipInputFile = { filename, size: 0, crc: 0, compression: DEFLATED };
    zip.add(file);
    for await (const bytes of deflated(xml, file)) {
      file.ondata?.(null, bytes, false);
      yield* written.splice(0);
    }
    file.ondata?.(null, new Uint8Array(), true);
  }
  zip.end();
  yield* written;
}
