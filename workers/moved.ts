import { move, transferableSymbol, valueSymbol } from 'piscina';
import type { Work } from '../src/service/books/work.ts';
import type { Reply } from './messages.ts';

const hasChunks = (output: unknown): output is Pick<Work, 'chunks'> => output instanceof Object && 'chunks' in output;

/** Only an array that has its buffer to itself can give it away. */
const ownsBuffer = (part: unknown): part is Uint8Array =>
  part instanceof Uint8Array && part.byteLength === part.buffer.byteLength;

const partsOf = (output: unknown): unknown[] =>
  hasChunks(output) ? output.chunks.map(({ input }) => input) : Array.isArray(output) ? output : [];

/**
 * Hands a book's chunks, or the parts of an answer, over to the main thread. A copy would hold them three times: here, on
 * the way and there.
 */
export function withChunksMoved(reply: Reply): unknown {
  if (!reply.outputs.some((output) => output instanceof Object)) return reply;
  const buffers = reply.outputs
    .flatMap(partsOf)
    .filter(ownsBuffer)
    .map(({ buffer }) => buffer);
  return buffers.length === 0 ? reply : move({ [transferableSymbol]: buffers, [valueSymbol]: reply });
}
