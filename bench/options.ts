import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm run bench -- [SECTION... | all] [--write] [--contracts FILE] [--schedules FILE]
                         [--heston FILE] [--surfaces FILE] [--smiles FILE] [--markets DIR] [--released DIR]

  --write           the quantlib section redraws docs/reference/error-against-time.svg
  --contracts FILE  the reference file of the contracts section
  --schedules FILE  the reference file of the schedules section
  --heston FILE     the reference file of the heston section
  --surfaces FILE   published surfaces, to fit
  --smiles FILE     the reference file of the smiles section
  --markets DIR     JSON files with a market of mid volatilities and its chain, for the chains section
  --released DIR    a built checkout of the release, for ratios to its times. To make one:
                    git worktree add DIR ae9fb40 && (cd DIR && npm ci)`;

export const commandLine = () =>
  parseArgs({
    allowPositionals: true,
    options: {
      write: { type: 'boolean' },
      contracts: { type: 'string' },
      schedules: { type: 'string' },
      heston: { type: 'string' },
      surfaces: { type: 'string' },
      smiles: { type: 'string' },
      markets: { type: 'string' },
      released: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });

/** npm runs scripts from the package's folder, and notes where it was called. */
export function pathOption(
  name: 'contracts' | 'schedules' | 'heston' | 'surfaces' | 'smiles' | 'markets' | 'released',
): string | undefined {
  const given = commandLine().values[name];
  return given === undefined ? undefined : resolve(process.env.INIT_CWD ?? '', given);
}
