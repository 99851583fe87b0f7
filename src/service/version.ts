import { createRequire } from 'node:module';

export const { version: VERSION } = createRequire(import.meta.url)('corridor-pricer/package.json') as {
  version: string;
};
