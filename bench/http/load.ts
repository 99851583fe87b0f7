// A load generator for loopback. autocannon would take one of the cores that it measures, and sends a fixed rate in
// bursts once a second, so it can give neither an honest capacity nor latencies at a share of it.
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Load {
  readonly port: number;
  /** Posted to /v1/price in turn. */
  readonly bodies: readonly string[];
  readonly seconds: number;
  /** Status 0 stands for a request that got no answer. */
  readonly onAnswer: (answer: { status: number; text: string; index: number; milliseconds: number }) => void;
}

const PATIENCE = 30_000;

/** A keep-alive connection with one request at a time. */
class Connection {
  private readonly socket: Socket;
  private received = '';
  private answered: ((status: number, text: string) => void) | undefined;

  constructor(port: number) {
    this.socket = connect({ port, host: '127.0.0.1', noDelay: true });
    this.socket.on('data', (chunk) => this.read(chunk.toString('latin1')));
    this.socket.on('error', () => undefined).on('close', () => this.finish(0, ''));
  }

  send(request: Buffer): Promise<[status: number, text: string]> {
    return new Promise((resolve) => {
      this.answered = (status, text) => resolve([status, text]);
      if (this.socket.destroyed) this.finish(0, '');
      else this.socket.write(request);
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private read(chunk: string): void {
    const text = (this.received += chunk);
    const bodyAt = text.indexOf('\r\n\r\n') + 4;
    const length = Number(/content-length: (\d+)/i.exec(text)?.[1]);
    if (bodyAt > 3 && text.length >= bodyAt + length) this.finish(Number(text.slice(9, 12)), text.slice(bodyAt));
  }

  private finish(status: number, text: string): void {
    const { answered } = this;
    this.received = '';
    this.answered = undefined;
    answered?.(status, text);
  }
}

function clientFor({ port, bodies, seconds, onAnswer }: Load, mostConnections: number) {
  const head = 'POST /v1/price HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\ncontent-length:';
  const requests = bodies.map((body) => Buffer.from(`${head} ${Buffer.byteLength(body)}\r\n\r\n${body}`));
  const all: Connection[] = [];
  const idle: Connection[] = [];
  const waiters: ((connection: Connection) => void)[] = [];
  const closeAll = () => all.forEach((connection) => connection.close());
  const giveUp = setTimeout(closeAll, 1000 * seconds + PATIENCE);
  let sent = 0;
  return {
    /** Resolves to whether there was an answer. */
    async post(): Promise<boolean> {
      const index = sent++ % requests.length;
      const start = performance.now();
      if (idle.length === 0 && all.length < mostConnections) idle.push(all[all.push(new Connection(port)) - 1]);
      const connection = idle.pop() ?? (await new Promise<Connection>((resolve) => waiters.push(resolve)));
      const [status, text] = await connection.send(requests[index]);
      const waiter = waiters.shift();
      if (waiter) waiter(connection);
      else idle.push(connection);
      onAnswer({ status, text, index, milliseconds: performance.now() - start });
      return status !== 0;
    },
    close() {
      clearTimeout(giveUp);
      closeAll();
    },
  };
}

/** The answers a second when each of `connections` sends its next request as soon as it has an answer. */
export async function capacityOf(load: Load, connections = 32): Promise<number> {
  const client = clientFor(load, connections);
  const start = performance.now();
  let answers = 0;
  const loop = async () => {
    while (performance.now() - start < 1000 * load.seconds && (await client.post())) answers++;
  };
  await Promise.all(Array.from({ length: connections }, loop));
  client.close();
  return (1000 * answers) / (performance.now() - start);
}

/**
 * Sends `rate` requests a second, however slow the answers are; those due in one millisecond leave together. A wait
 * for one of the `connections` counts towards a request's time.
 */
export async function offer(load: Load, rate: number, connections: number): Promise<void> {
  const client = clientFor(load, connections);
  const total = Math.round(rate * load.seconds);
  const start = performance.now();
  let sent = 0;
  let waiting = 0;
  while (sent < total || waiting > 0) {
    for (const due = Math.min(total, ((performance.now() - start) * rate) / 1000); sent < due; sent++) {
      waiting++;
      void client.post().then(() => waiting--);
    }
    await sleep(1);
  }
  client.close();
}

export function percentile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
}
