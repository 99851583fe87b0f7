import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { commandLine, USAGE } from './options.ts';

/** Each is a file of sections/ that exports `run`. */
const QUICK = [
  'desk',
  'quantlib',
  'kernel',
  'papers',
  'contracts',
  'schedules',
  'notes',
  'smiles',
  'chains',
  'growth',
  'profile',
  'cir',
  'http',
  'books',
  'portfolio',
];
const LONG = ['overload', 'coverage', 'costs', 'heston', 'workers', 'large-book'];
const ALL = [...QUICK, ...LONG];

const RUNNER = fileURLToPath(new URL('run-section.ts', import.meta.url));
const HELP = `${USAGE}\n\nRun by default: ${QUICK.join(', ')}\nOnly when named: ${LONG.join(', ')}`;

function refuse(reason: string): never {
  console.error(`${reason}\n\n${HELP}`);
  process.exit(2);
}

function readCommand() {
  try {
    return commandLine();
  } catch (error) {
    return refuse((error as Error).message);
  }
}

function printMachine(): void {
  const memory = Math.round(totalmem() / 2 ** 30);
  console.log(
    `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${memory} GiB, ${process.platform} ${process.arch}; ` +
      `Node ${process.versions.node} (V8 ${process.versions.v8}); load average ${loadavg()[0].toFixed(1)} at the start`,
  );
}

/** In a process of its own, so that neither the heap nor the compiled code of one section colours the next. */
function runSection(name: string): boolean {
  console.log(`\n## ${name}`);
  const command = [...process.execArgv, RUNNER, name, ...process.argv.slice(2)];
  return spawnSync(process.execPath, command, { stdio: 'inherit' }).status === 0;
}

const { positionals: named, values } = readCommand();
const unknown = named.find((name) => name !== 'all' && !ALL.includes(name));
if (unknown !== undefined) refuse(`There is no section "${unknown}".`);

if (values.help) console.log(HELP);
else {
  printMachine();
  const chosen = named.includes('all') ? ALL : named.length > 0 ? named : QUICK;
  const broken = chosen.filter((name) => !runSection(name));
  if (broken.length > 0) {
    console.error(`\nDid not finish: ${broken.join(', ')}`);
    process.exitCode = 1;
  }
}
