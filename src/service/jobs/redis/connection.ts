import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis, type RedisOptions } from 'ioredis';
import type { Settings } from '../../settings.ts';
import type { Log } from '../jobs.ts';
import { PREFIX } from './format.ts';

// Times are in milliseconds.
/** How long a Sentinel may take to answer, and how long a service waits for Redis. */
export const PATIENCE = 3000;
/** A connection that takes this long to open, or owes an answer for this long, is replaced. */
export const SILENCE = 5000;
const HEARTBEAT = 1000;
/** A fault that lasts is logged this often. */
const REMINDER = 30_000;

const UNREACHABLE = 'Redis cannot be reached';

/** The wait after some failures in a row. It is spread, so that all clients do not come back at once. */
export const backoff = (failures: number): number => Math.min(50 * 2 ** failures, 1000) * (1 - Math.random() / 4);

/** ioredis takes a scheme in capitals for plain text, and never names the host to a TLS server. */
function addressOf({ protocol, hostname }: URL, settings: Settings): RedisOptions {
  const secure = protocol === 'rediss:';
  const { REDIS_SENTINELS: sentinels, REDIS_SENTINEL_PASSWORD: sentinelPassword } = settings;
  if (sentinels) {
    const tls = secure && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true };
    const watch = { failoverDetector: true, sentinelCommandTimeout: PATIENCE, sentinelRetryStrategy: backoff };
    return { sentinels: [...sentinels], name: decodeURIComponent(hostname), sentinelPassword, ...watch, ...tls };
  }
  const isAddress = hostname.startsWith('[') || isIP(hostname) !== 0;
  return secure ? { tls: isAddress ? {} : { servername: hostname } } : {};
}

/** Whether Redis itself refused, as against the way to it. */
export const isReply = (error: unknown): boolean => (error as Error).name === 'ReplyError';
const isDemoted = ({ message }: Error) => /\b(READONLY|MASTERDOWN)\b/.test(message);
export const isFull = ({ message }: Error): boolean => /\bOOM\b/.test(message);

/** What is wrong, for the log and for callers. */
export function faultOf(error: Error): string {
  if (/\b(NOAUTH|WRONGPASS)\b/.test(error.message)) return 'Redis refuses the user or password of REDIS_URL';
  if (/\bNOPERM\b|can't (run|access)/.test(error.message)) return 'Redis denies the user of REDIS_URL a command or key';
  if (isDemoted(error)) return 'Redis is a replica, and its master is awaited';
  if (isFull(error)) return 'Redis is full';
  return isReply(error) ? 'Redis refused a command' : UNREACHABLE;
}

type Waiting = Pick<RedisOptions, 'enableOfflineQueue' | 'maxRetriesPerRequest' | 'commandTimeout'>;

/** A connection that finds its way back to a master that answers, and says when it has none. */
export class Connection {
  readonly redis: Redis;
  /** Undefined while Redis takes writes. */
  fault: string | undefined = UNREACHABLE;
  private failures = 0;
  private readonly loggedAt = new Map<string, number>();
  private readonly heartbeat: NodeJS.Timeout;
  private beating = false;
  private readonly log: Log;

  constructor(address: string, settings: Settings, waiting: Waiting, log: Log) {
    const url = new URL(address);
    this.log = log;
    this.redis = new Redis(url.href, {
      ...addressOf(url, settings),
      ...waiting,
      connectTimeout: SILENCE,
      socketTimeout: SILENCE,
      // It needs INFO, which a user may be denied. The heartbeat does its work.
      enableReadyCheck: false,
      retryStrategy: () => backoff(this.failures++),
      reconnectOnError: (error) => {
        if (!isDemoted(error)) return false;
        this.lose(error);
        // Send the command again on the next connection.
        return 2;
      },
    });
    this.redis.on('error', this.lose.bind(this));
    this.redis.on('close', () => (this.fault ??= UNREACHABLE));
    this.redis.on('ready', () => void this.beat());
    this.heartbeat = setInterval(() => void this.beat(), HEARTBEAT).unref();
  }

  /** Resolves when Redis answers, fails to, or has had its time. */
  async settled(): Promise<void> {
    const end = performance.now() + PATIENCE;
    while (this.fault && this.loggedAt.size === 0 && performance.now() < end) await sleep(10);
  }

  /** Logs an error, unless one of its kind was logged a moment ago. */
  note(error: Error): void {
    const fault = faultOf(error);
    if (performance.now() - (this.loggedAt.get(fault) ?? -Infinity) < REMINDER) return;
    this.loggedAt.set(fault, performance.now());
    // Not the error itself: one from AUTH carries the password.
    this.log.warn({ cause: error.message }, fault);
  }

  close(): void {
    clearInterval(this.heartbeat);
    this.redis.disconnect();
  }

  private lose(error: Error): void {
    this.fault = faultOf(error);
    this.note(error);
  }

  /** A write that changes nothing. An idle connection would not learn that it is silent, or leads to a replica. */
  private async beat(): Promise<void> {
    if (this.beating || this.redis.status !== 'ready') return;
    this.beating = true;
    try {
      await this.redis.del(`${PREFIX}:heartbeat`);
      if (this.fault) this.recover();
    } catch (error) {
      // Any other error is for the connection itself to report.
      if (isReply(error)) this.lose(error as Error);
    }
    this.beating = false;
  }

  private recover(): void {
    if (this.loggedAt.size > 0) this.log.info({}, 'Redis is back');
    this.loggedAt.clear();
    this.fault = undefined;
    this.failures = 0;
    void this.checkPolicy();
  }

  private async checkPolicy(): Promise<void> {
    try {
      const policy = /^maxmemory_policy:(\S+)/m.exec(await this.redis.info('memory'))?.[1] ?? 'noeviction';
      if (policy === 'noeviction') return;
      this.log.error({ policy }, 'Redis may evict accepted jobs and results. Set maxmemory-policy to noeviction.');
    } catch (error) {
      if (!isReply(error)) return;
      this.log.warn('Redis denies INFO. Set JOB_MEMORY_MB to its maxmemory or less, and its policy to noeviction.');
    }
  }
}
