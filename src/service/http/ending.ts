import type { FastifyReply } from 'fastify';

/** Calls back once, when the answer has been sent or the caller has gone. */
export function whenEnded({ raw, request }: FastifyReply, ended: () => void): void {
  const { socket } = request.raw;
  if (raw.destroyed || socket.destroyed) {
    queueMicrotask(ended);
  } else if (raw.socket) {
    raw.on('close', ended);
  } else {
    // A pipelined answer that still waits for its turn is not told when the connection is lost.
    const either = () => {
      socket.off('close', either);
      raw.off('close', either);
      ended();
    };
    socket.setMaxListeners(0).on('close', either);
    raw.on('close', either);
  }
}
