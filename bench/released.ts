// The release that speed is measured against, loaded beside today's code so that both are timed in one run.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { price } from 'corridor-pricer';
import { pathOption } from './options.ts';

export const NO_RELEASE = 'No ratios to the release: give a built checkout of ae9fb40 with --released DIR.';

/** The `price` of the checkout that `--released` names, if it names one. */
export async function releasedPrice(): Promise<typeof price | undefined> {
  const folder = pathOption('released');
  if (folder === undefined) return undefined;
  return (await import(pathToFileURL(join(folder, 'dist/src/pricing/index.js')).href)).price;
}
