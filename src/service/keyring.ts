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

/** Each key's name. */
type KeyNames = ReadonlyMap<string, string>;

/** A key may hold a `#`, so a comment after one starts with a space. */
const KEY_LINE = /^\s*([\w.@-]{1,64})\s+(?!#(?:\s|$))([!-~]+)(?:\s+#[^]*|\s*)$/;

/**
 * The keys of a file, and its first fault, which never quotes a line. A bad line keeps what it still holds of the `known`
 * keys, so a slip shuts nobody out, and never keeps a removed key working.
 */
function readNames(file: string, known: KeyNames = new Map()): { names: KeyNames; fault?: UsageError } {
  const [names, kept] = [new Map<string, string>(), new Map<string, string>()];
  const faults: string[] = [];
  const lines = linesOf(file);
  for (const [index, line] of lines.entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, key] = KEY_LINE.exec(line) ?? [];
    if (!name || !key) {
      faults.push(`line ${index + 1} must be a name (up to 64 letters, digits or _.@-), a space and an ASCII key`);
      const words = line.split(/\s#/)[0].split(/\s+/);
      for (const [old, owner] of known) if (words.includes(old)) kept.set(old, owner);
    } else if (names.has(key)) faults.push(`line ${index + 1} repeats a key`);
    else names.set(key, name);
  }
  const fault = badFile(faults.at(0) ?? 'must hold at least one key');
  // A blank file is being written, and one with nothing but bad lines is some other file.
  if (names.size === 0 && (faults.length > 0 || lines.join('').trim() === '')) throw fault;
  return { names: new Map([...kept, ...names]), ...((faults.length > 0 || names.size === 0) && { fault }) };
}

function callersOf({ API_KEYS }: Settings, inFile: KeyNames): { digest: Buffer; caller: Caller }[] {
  const names = [...inFile];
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
  const file = settings.API_KEYS_FILE;
  let read = file === undefined ? { names: new Map<string, string>() } : readNames(file);
  if (read.fault) throw read.fault;
  let keys = callersOf(settings, read.names);
  const reload = () => {
    try {
      read = readNames(file ?? '', read.names);
      keys = callersOf(settings, read.names);
      if (read.fault) log.error({ cause: read.fault.message, keys: keys.length }, 'keys reloaded from a faulty file');
      else log.info({ keys: keys.length }, 'keys reloaded');
    } catch (error) {
      log.error({ cause: (error as Error).message }, 'the keys stay as they were');
    }
  };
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
