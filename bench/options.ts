import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm run bench -- [SECTION... | all] [--write] [--contracts FILE]

  --write           the quantlib section redraws docs/error-against-time.svg
  --contracts FILE  the reference file of the contracts section`;

export const commandLine = () =>
  parseArgs({
    allowPositionals: true,
    options: { write: { type: 'boolean' }, contracts: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  });
