#!/usr/bin/env node
import { settingsSchema, UsageError } from '../settings.ts';
import { VERSION } from '../version.ts';

interface Command {
  /** What follows the command's name in the help. */
  readonly operands?: string;
  readonly summary: string;
  /** Loaded on demand, so that no command pays for another's imports. `run` throws a UsageError for bad arguments. */
  readonly load: () => Promise<{ run: (args: string[]) => Promise<void>; USAGE?: string }>;
}

const COMMANDS: Readonly<Record<string, Command>> = {
  serve: { summary: 'Serve the REST API on HOST and PORT (127.0.0.1:3000)', load: () => import('./serve.ts') },
  runner: { summary: 'Solve the jobs that wait in Redis, at REDIS_URL', load: () => import('./runner.ts') },
  price: {
    operands: 'FILE',
    summary: 'Price a JSON, CSV or .xlsx file with no server',
    load: () => import('./price/index.ts'),
  },
  calibrate: {
    operands: 'FILE',
    summary: 'Make a market file of an option chain or a table of quotes',
    load: () => import('./calibrate/index.ts'),
  },
};

function help(): string {
  const commands = Object.entries(COMMANDS).map(([name, { operands = '', summary }]) => [
    `${name} ${operands}`,
    summary,
  ]);
  const rows = [
    ...commands,
    ['-h, --help', "Show this text, or after a command that command's options"],
    ['-v, --version', 'Show the version'],
  ];
  const width = Math.max(...rows.map(([usage]) => usage.length)) + 2;
  return [
    'Corridor prices barrier options.\n\nUsage: corridor COMMAND\n',
    ...rows.map(([usage, summary]) => `  ${usage.padEnd(width)}${summary}`),
    '\nSettings come from the environment:',
    Object.keys(settingsSchema.shape)
      .join(', ')
      .replace(/(.{1,90})(?: |$)/g, '  $1\n')
      .trimEnd(),
  ].join('\n');
}

async function main(words: string[]): Promise<void> {
  const [name, ...args] = words;
  if (words.length === 0) throw new UsageError(`Give a command.\n\n${help()}`);
  if (name === 'help' || words.includes('--help') || words.includes('-h')) {
    const asked = words.find((word) => Object.hasOwn(COMMANDS, word));
    console.log((asked === undefined ? undefined : (await COMMANDS[asked].load()).USAGE) ?? help());
  } else if (name === '--version' || name === '-v') console.log(VERSION);
  else if (Object.hasOwn(COMMANDS, name)) await (await COMMANDS[name].load()).run(args);
  else throw new UsageError(`There is no command ${JSON.stringify(name)}. Try corridor --help.`);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`corridor: ${error.message}`);
  process.exitCode = 2;
}
