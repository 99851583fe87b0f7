import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

/** An address on loopback in front of a loopback port, which can be moved, and whose connections can go silent. */
export async function startProxy(targetPort: number) {
  const pairs: [client: Socket, upstream: Socket][] = [];
  const server = createServer((client) => {
    const upstream = connect(proxy.targetPort, '127.0.0.1');
    pairs.push([client, upstream]);
    for (const socket of [client, upstream]) socket.setNoDelay().on('error', () => undefined);
    client.on('data', (bytes) => proxy.onData(bytes));
    client.pipe(upstream).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const proxy = {
    port: server.address().port,
    /** Where new connections go. */
    targetPort,
    connections: () => pairs.length,
    /** Sees what clients send. */
    onData: (bytes: Buffer): unknown => bytes,
    /** The connections of this moment stay open, and pass nothing more. */
    silence() {
      for (const socket of pairs.flat()) socket.unpipe().pause();
    },
    remove() {
      for (const socket of pairs.flat()) socket.destroy();
      server.close();
    },
  };
  return proxy;
}
