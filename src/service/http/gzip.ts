import type { IncomingHttpHeaders } from 'node:http';
import { constants } from 'node:zlib';
import compress from '@fastify/compress';
import type { FastifyInstance } from 'fastify';
import { ServiceError } from '../problem.ts';

/** The first two bytes of gzip, as UTF-8 reads them. */
const GZIP_START = Buffer.of(0x1f, 0x8b).toString();

export const isPacked = (headers: IncomingHttpHeaders): boolean => headers['content-encoding'] === 'gzip';

/** No format that is taken starts as gzip does, and its reader would blame the character set. */
export function refuseUndeclaredGzip(body: unknown): void {
  const start = Buffer.isBuffer(body) ? body.toString('utf8', 0, 2) : body;
  if (typeof start === 'string' && start.startsWith(GZIP_START)) {
    throw new ServiceError('invalid', 'The body is gzipped. Pack it once, and send "Content-Encoding: gzip".');
  }
}

/** The plugin knows a coding by one spelling. Some clients name their character set here, which packs nothing. */
function codingOf(header: string): string {
  if (/^(x-)?gzip$/i.test(header)) return 'gzip';
  return /^(identity|utf-?8)$/i.test(header) ? 'identity' : header;
}

/** Unpacks the bodies, and packs the answers, of all routes that are added after this. */
export async function useGzip(app: FastifyInstance): Promise<void> {
  app.addHook('onRequest', ({ method, headers }, _reply, done) => {
    const coding = headers['content-encoding'];
    // Only a POST has a body to unpack, whatever headers a client puts on every call.
    if (coding) headers['content-encoding'] = method === 'POST' ? codingOf(coding) : 'identity';
    done();
  });
  app.addHook('preValidation', ({ body }, _reply, done) => {
    refuseUndeclaredGzip(body);
    done();
  });
  await app.register(compress, {
    encodings: ['gzip', 'identity'],
    requestEncodings: ['gzip', 'identity'],
    // Most of an answer is digits, which a higher level packs little better.
    zlibOptions: { level: constants.Z_BEST_SPEED },
    onUnsupportedRequestEncoding: () =>
      new ServiceError('unsupported-media-type', 'Send "Content-Encoding: gzip", or a body that is not packed.'),
    onInvalidRequestPayload: (_coding, _request, { message }) => ({
      name: 'Error',
      statusCode: 400,
      message: `The body is not the gzip that its Content-Encoding says: ${message}.`,
    }),
  });
}
