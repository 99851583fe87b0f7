import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Routes } from '../src/service/services.ts';

// Found through the package, so that it is the same folder from source, from dist and once installed.
const FOLDER = join(dirname(createRequire(import.meta.url).resolve('corridor-pricer/package.json')), 'dist/web');

const FILES = [
  { url: '/', name: 'index.html', type: 'text/html' },
  { url: '/workbench.js', name: 'workbench.js', type: 'text/javascript' },
  { url: '/style.css', name: 'style.css', type: 'text/css' },
  { url: '/icon.svg', name: 'icon.svg', type: 'image/svg+xml' },
];

export const workbenchRoutes: Routes = (app) => {
  for (const { url, name, type } of FILES) {
    app.get(url, async (request, reply) => {
      const content = await readFile(join(FOLDER, name));
      const etag = `"${createHash('sha256').update(content).digest('base64url')}"`;
      // A browser asks each time, so it never runs an old page against a new service.
      reply.headers({ etag, 'cache-control': 'no-cache' });
      if (request.headers['if-none-match'] === etag) return reply.code(304).send();
      return reply.type(`${type}; charset=utf-8`).send(content);
    });
  }
};
