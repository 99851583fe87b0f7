// What the commands that read files share: their input, and their messages on standard error.
import { readFile, writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import type { Refusal } from '../../input/refusal.ts';
import type { Text } from '../books/answer-stream.ts';
import { UsageError } from '../settings.ts';

export const flagOf = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** One file, and a flag for each key of the schema: --date-order for dateOrder. */
export function readArguments<Schema extends z.ZodObject>(
  args: string[],
  schema: Schema,
  usage: string,
): z.output<Schema> & { file: string } {
  const fields = Object.entries<z.ZodType>(schema.shape);
  const takes = (field: z.ZodType, value: unknown) => field.safeParse(value).success;
  const options = Object.fromEntries(
    fields.map(([key, field]) => [
      flagOf(key),
      { type: takes(field, true) ? 'boolean' : 'string', multiple: takes(field, []) } as const,
    ]),
  );
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    if (positionals.length !== 1) throw new Error('Give one file.');
    if (positionals[0] === '-' && Object.values(values).includes('-'))
      throw new Error('Only one file can be standard input.');
    return {
      file: positionals[0],
      ...schema.parse(Object.fromEntries(fields.map(([key]) => [key, values[flagOf(key)]]))),
    };
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [undefined];
    throw new UsageError(
      `${issue ? `--${flagOf(String(issue.path[0]))}: ${issue.message}` : (error as Error).message}\n${usage}`,
    );
  }
}

export const bytesOf = (file: string): Promise<Uint8Array> =>
  (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new UsageError(`Cannot read ${file}: ${(error as Error).message}.`);
  });

/** To standard output, unless a file is named. */
export async function print(text: Text | Uint8Array[], file?: string): Promise<void> {
  if (file !== undefined) {
    return writeFile(file, text).catch((error: unknown) => {
      throw new UsageError(`Cannot write ${file}: ${(error as Error).message}.`);
    });
  }
  await pipeline(text, process.stdout, { end: false }).catch((error: unknown) => {
    // A reader such as head may leave early.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  });
}

export function tell(lines: readonly string[]): void {
  // A message may quote the file, which must not be able to steer the terminal.
  for (const line of lines) console.error(`corridor: ${line.replace(/\p{Cc}/gu, ' ')}`);
}

export function fail(lines: readonly string[]): void {
  tell(lines);
  process.exitCode = 1;
}

export const linesOf = ({ errors }: Refusal, placeOf = (pointer: string) => pointer): string[] =>
  errors.map(({ pointer, detail }) => (pointer ? `${placeOf(pointer)}: ${detail}` : detail));
