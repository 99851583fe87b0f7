// Takes a multipart form apart into a book file, its market file, its history and its profile.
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

/** Beside its book, a form has one of the parts that its route takes, and perhaps a profile. Markets may come with a history. */
const FORMS = {
  batch: {
    takes: ['profile'],
    advice: 'Send two parts: book, a CSV or .xlsx file, and profile, a JSON file. With markets, use /v1/portfolio.',
  },
  portfolio: {
    takes: ['markets'],
    advice:
      'Send two parts: book, a CSV or .xlsx file, and markets, a JSON file. Others may be a history and a profile.',
  },
  job: {
    takes: ['markets', 'profile'],
    advice:
      'Send two parts or three: book, a CSV or .xlsx file, and markets or profile or both, as JSON. Markets may come with a history.',
  },
};
const MAX_PARTS = 4;

async function partsOf(headers: IncomingHttpHeaders, body: Uint8Array): Promise<[string, Buffer[]][]> {
  const parts: [string, Buffer[]][] = [];
  const form = new Busboy({ headers: headers as BusboyHeaders, isPartAFile: () => true });
  form.on('file', (name, stream) => {
    const pieces: Buffer[] = [];
    parts.push([name, pieces]);
    stream.on('data', (piece: Buffer) => pieces.push(piece)).on('error', (error) => form.destroy(error));
  });
  await pipeline(async function* () {
    for (let start = 0; start < body.length && parts.length <= MAX_PARTS; start += SLICE) {
      yield body.subarray(start, start + SLICE);
      await nextTurn();
    }
  }, form);
  return parts;
}

export async function readForm(headers: IncomingHttpHeaders, body: Uint8Array, route: keyof typeof FORMS) {
  const { takes, advice } = FORMS[route];
  // Of all that the service takes, a browser sends only a form to another site without asking that site first.
  if (headers['sec-fetch-site']?.endsWith('-site')) {
    throw new ServiceError('invalid', 'A page of another site may not send a form here.');
  }
  const parts = await partsOf(headers, body).catch((error: unknown) => {
    throw unreadable(`The form cannot be read: ${(error as Error).message}. ${advice}`);
  });
  const byName = new Map(parts.map(([name, pieces]) => [name, Buffer.concat(pieces)]));
  const book = byName.get('book');
  const known = ['book', 'profile', ...takes, ...(byName.has('markets') ? ['history'] : [])];
  const areKnown = byName.size === parts.length && parts.every(([name]) => known.includes(name));
  if (!book || !areKnown || !takes.some((name) => byName.has(name))) throw unreadable(advice);
  const textOf = (name: string, what: string) => {
    const part = byName.get(name);
    if (part && part.length > BODY_LIMITS.single)
      throw unreadable(`The ${what} is over ${mebibytes(BODY_LIMITS.single)}.`);
    return part && decodeText(part, undefined);
  };
  const history = byName.get('history');
  if (history && history.length > BODY_LIMITS.single)
    throw unreadable(`The history is over ${mebibytes(BODY_LIMITS.single)}.`);
  return { bytes: book, history, markets: textOf('markets', 'market file'), profile: textOf('profile', 'profile') };
}
