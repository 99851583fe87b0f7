import { move, transferableSymbol, valueSymbol } from 'piscina';
import type { Work } from '../src/service/books/work.ts';
import type { Reply } from './messages.ts';

const hasChunks = (output: unknown): output is Pick<Work, 'chunks'> => output instanceof Object && 'chunks' in output;

/** Hands a book's chunks over to the main thread. A copy would hold them three times: here, on the way and there. */
export function withChunksMoved(reply: Reply): unknown {
  if (!reply.outputs.some(hasChunks)) return reply;
  const buffers = reply.outputs.filter(hasChunks).flatMap(({ chunks }) => chunks.map(({ input }) => input.buffer));
  return move({ [transferableSymbol]: buffers, [valueSymbol]: reply });
}
