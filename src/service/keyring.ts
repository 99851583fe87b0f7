// The bearer keys of API_KEYS and API_KEYS_FILE, and whose they are.
import { createHash, timingSafeEqual } from 'node:crypto';
import { readFileSync, unwatchFile, watchFile } from 'node:fs';
import type { BaseLogger } from 'pino';
import { type Settings, UsageError } from './settings.ts';

export interface Caller {
  /** For the log. */
  readonly name: string;
  /** The owners whose jobs this caller sees, the same in every replica. The first owns its new ones. */
  readonly owners: readonly string[];
}

export interface Keyring {
  callerOf(key: string): Caller | undefined;
  close(): void;
}

/** In milliseconds. Polling also sees a file that is swapped through a link, as mounted secrets are. */
const WATCH_INTERVAL = 1000;

/** Jobs in Redis are stored under this, so it must not change. */
const digestOf = (key: string): Buffer => createHash('sha256').update(`corridor key ${key}`).digest();
const ownerOf = (key: string): string => digestOf(key).toString('hex');

const badFile = (fault: string) => new UsageError(`API_KEYS_FILE ${fault}.`);

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split('\n');
  } catch (error) {
    throw badFile(`cannot be read: ${(error as NodeJS.ErrnoException).code ?? ''}`);
  }
}

/** Each key's name. A message never quotes a line, which may hold a key. */
function readNames(file: string): Map<string, string> {
  const names = new Map<string, string>();
  for (const [index, line] of linesOf(file).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, key] = /^\s*([\w.@-]{1,64})\s+([!-~]+)\s*$/.exec(line) ?? [];
    if (!name || !key) {
      throw badFile(`line ${index + 1} must be a name (up to 64 letters, digits or _.@-), a space and an ASCII key`);
    }
    if (names.has(key)) throw badFile(`line ${index + 1} repeats a key`);
    names.set(key, name);
  }
  if (names.size === 0) throw badFile('must hold at least one key');
  return names;
}

function readKeys({ API_KEYS, API_KEYS_FILE }: Settings): { digest: Buffer; caller: Caller }[] {
  const names = API_KEYS_FILE === undefined ? [] : [...readNames(API_KEYS_FILE)];
  const named = names.map(([key, name]) => {
    // A name also sees the jobs that its keys made before they had one.
    const formerOwners = names.filter(([, other]) => other === name).map(([own]) => ownerOf(own));
    return { digest: digestOf(key), caller: { name, owners: [`name:${name}`, ...formerOwners] } };
  });
  const unnamed = API_KEYS.map((key, index) => ({
    digest: digestOf(key),
    caller: { name: `#${index + 1}`, owners: [ownerOf(key)] },
  }));
  return [...named, ...unnamed];
}

export const hasKeys = ({ API_KEYS, API_KEYS_FILE }: Settings): boolean =>
  API_KEYS.length > 0 || API_KEYS_FILE !== undefined;

/** Undefined where no keys are set. It follows the file, since a restart would lose the jobs that are in memory. */
export function openKeyring(settings: Settings, log: Pick<BaseLogger, 'info' | 'error'>): Keyring | undefined {
  if (!hasKeys(settings)) return undefined;
  let keys = readKeys(settings);
  const reload = () => {
    try {
      keys = readKeys(settings);
      log.info({ keys: keys.length }, 'keys reloaded');
    } catch (error) {
      log.error({ cause: (error as Error).message }, 'the keys stay as they were');
    }
  };
  const file = settings.API_KEYS_FILE;
  if (file !== undefined) watchFile(file, { interval: WATCH_INTERVAL, persistent: false }, reload);
  return {
    callerOf(key) {
      // Digests have one length, and all are compared, so the time taken tells nothing about any key.
      const offered = digestOf(key);
      return keys.filter(({ digest }) => timingSafeEqual(digest, offered)).at(0)?.caller;
    },
    close() {
      if (file !== undefined) unwatchFile(file, reload);
    },
  };
}
