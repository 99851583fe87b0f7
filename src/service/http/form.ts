// Takes a multipart form apart into a book file and its market file.
import type { IncomingHttpHeaders } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import { BODY_LIMITS, mebibytes } from '../../api/body-limits.ts';
import { ServiceError } from '../problem.ts';
import { decodeText } from '../../sheets/files/decode.ts';
import { unreadable } from '../../sheets/text.ts';

/** A body is scanned this many bytes at a time, and other callers get a turn in between. */
const SLICE = 2 ** 18;

const WRONG_PARTS = 'Send two parts: book, a CSV or .xlsx file, and markets, a JSON file.';

async function partsOf(headers: IncomingHttpHeaders, body: Uint8Array): Promise<[string, Buffer[]][]> {
  const parts: [string, Buffer[]][] = [];
  const form = new Busboy({ headers: headers as BusboyHeaders, isPartAFile: () => true });
  form.on('file', (name, stream) => {
    const pieces: Buffer[] = [];
    parts.push([name, pieces]);
    stream.on('data', (piece: Buffer) => pieces.push(piece)).on('error', (error) => form.destroy(error));
  });
  await pipeline(async function* () {
    for (let start = 0; start < body.length && parts.length <= 2; start += SLICE) {
      yield body.subarray(start, start + SLICE);
      await nextTurn();
    }
  }, form);
  return parts;
}

export async function readForm(headers: IncomingHttpHeaders, body: Uint8Array) {
  // Of all that the service takes, a browser sends only a form to another site without asking that site first.
  if (headers['sec-fetch-site']?.endsWith('-site')) {
    throw new ServiceError('invalid', 'A page of another site may not send a form here.');
  }
  const parts = await partsOf(headers, body).catch((error: unknown) => {
    throw unreadable(`The form cannot be read: ${(error as Error).message}. ${WRONG_PARTS}`);
  });
  const [book, markets] = ['book', 'markets'].map((wanted) => parts.find(([name]) => name === wanted)?.[1]);
  if (!book || !markets || parts.length > 2) throw unreadable(WRONG_PARTS);
  const marketFile = Buffer.concat(markets);
  if (marketFile.length > BODY_LIMITS.single) {
    throw unreadable(`The market file is over ${mebibytes(BODY_LIMITS.single)}.`);
  }
  return { bytes: Buffer.concat(book), markets: decodeText(marketFile, undefined) };
}
