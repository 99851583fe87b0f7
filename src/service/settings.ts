import { z } from 'zod';
import { usableCores, usableMegabytes } from './container.ts';

function numberFrom(min: number, max: number, kind = 'number') {
  const error = `must be a ${kind} from ${min} to ${max}`;
  return z.coerce.number({ error }).min(min, error).max(max, error);
}

const wholeNumber = (min: number, max: number) =>
  numberFrom(min, max, 'whole number').refine(Number.isInteger, 'must be a whole number');

const seconds = numberFrom(0.001, 86_400, 'number of seconds');

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

const apiKeys = z
  .string()
  .transform((list) => list.split(',').flatMap((key) => key.trim() || []))
  .refine((keys) => keys.length > 0, 'must hold at least one key')
  .refine((keys) => keys.every((key) => /^[!-~]+$/.test(key)), 'must be comma-separated ASCII keys without spaces');

const SENTINEL = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

const sentinels = z
  .string()
  .transform((list) => list.split(',').map((address) => SENTINEL.exec(address.trim())))
  .refine(
    (all) => all.every((parts) => parts && Number(parts.at(3) ?? 1) < 65_536),
    'must be comma-separated host:port',
  )
  .transform((all) => all.map((parts) => ({ host: parts?.[1] ?? parts?.[2], port: Number(parts?.[3] ?? 26_379) })));

/** Each key is an environment variable, and has a row in docs/reference/operations.md. */
export const settingsSchema = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: wholeNumber(0, 65_535).default(3000),
  LOG_LEVEL: z
    .string()
    .toLowerCase()
    .pipe(z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`))
    .default('info'),
  WORKERS: wholeNumber(1, 256).default(() => usableCores()),
  MEMORY_LIMIT_MB: wholeNumber(64, 1e9).optional(),
  WORKER_HEAP_MB: wholeNumber(32, 65_536).default(512),
  QUEUE_LIMIT: wholeNumber(1, 1_000_000).default(1000),
  WORK_LIMIT_SECONDS: seconds.default(10),
  DEADLINE_SECONDS: seconds.default(60),
  SHUTDOWN_DELAY_SECONDS: numberFrom(0, 600, 'number of seconds').default(0),
  API_KEYS: apiKeys.default([]),
  API_KEYS_FILE: z.string().optional(),
  RATE_LIMIT_PER_MINUTE: wholeNumber(1, 1e9).optional(),
  JOB_WORK_LIMIT_SECONDS: seconds.default(3600),
  JOB_LIMIT: wholeNumber(1, 1_000_000).default(1000),
  JOB_MEMORY_MB: wholeNumber(1, 1_000_000).default(1024),
  JOB_KEEP_SECONDS: numberFrom(0.001, 604_800, 'number of seconds').default(3600),
  JOB_LEASE_SECONDS: numberFrom(1, 3600, 'number of seconds').default(15),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: 'must be a redis:// or rediss:// URL' }).optional(),
  REDIS_SENTINELS: sentinels.optional(),
  REDIS_SENTINEL_PASSWORD: z.string().optional(),
  RUNNER_PORT: wholeNumber(0, 65_535).optional(),
});

const consistentSettings = settingsSchema.refine(({ REDIS_URL, REDIS_SENTINELS }) => REDIS_URL ?? !REDIS_SENTINELS, {
  path: ['REDIS_SENTINELS'],
  error: 'needs REDIS_URL, with the name of their master as its host',
});

export type Settings = z.output<typeof settingsSchema>;

/** A mistake in how the program was started. Its message is all that the operator needs. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** Under a memory limit, lowers the defaults that would exceed it. What the operator has set stays. */
function fitToMemory(settings: Settings, isSet: (name: keyof Settings) => boolean): Settings {
  const limit = settings.MEMORY_LIMIT_MB ?? usableMegabytes();
  if (limit === undefined) return settings;
  const atMost = (name: 'WORKER_HEAP_MB' | 'JOB_MEMORY_MB', fraction: number) =>
    isSet(name) ? settings[name] : Math.min(settings[name], Math.ceil(fraction * limit));
  return {
    ...settings,
    MEMORY_LIMIT_MB: limit,
    WORKER_HEAP_MB: atMost('WORKER_HEAP_MB', 1 / 2),
    JOB_MEMORY_MB: atMost('JOB_MEMORY_MB', 1 / 4),
  };
}

/** An empty variable counts as unset. A message never repeats a value, since some are secret. */
export function readSettings(environment: Readonly<Record<string, string | undefined>> = process.env): Settings {
  const given = Object.keys(settingsSchema.shape).map((name) => [name, environment[name]?.trim() || undefined]);
  const result = consistentSettings.safeParse(Object.fromEntries(given));
  if (result.success) return fitToMemory(result.data, (name) => Boolean(environment[name]?.trim()));
  const faults = new Map(result.error.issues.toReversed().map(({ path, message }) => [String(path[0]), message]));
  const lines = [...faults].map(([name, message]) => `${name} ${message}.`);
  throw new UsageError(lines.sort().join('\n'));
}

/** The most work, in microseconds, that a call outside /v1/jobs may ask for. */
export const workLimitOf = (settings: Settings): number => settings.WORK_LIMIT_SECONDS * 1e6;
