import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { anchorsIn, linksIn, PAGES } from './markdown.ts';

const links = PAGES.flatMap(({ page, markdown }) =>
  linksIn(markdown).map((link) => {
    const [path, anchor] = link.split('#');
    return { page, file: path ? join(dirname(page), path) : page, anchor };
  }),
);

it('links only to files and headings that exist', () => {
  const isBroken = ({ file, anchor }) =>
    !existsSync(file) || (anchor && !anchorsIn(readFileSync(file, 'utf8')).includes(anchor));
  expect(links.filter(isBroken)).toEqual([]);
});

it('reaches every page from the README', () => {
  const reached = new Set(['README.md']);
  for (const from of reached) for (const { page, file } of links) if (page === from) reached.add(file);
  expect(PAGES.map(({ page }) => page).filter((page) => !reached.has(page))).toEqual([]);
});

it('has every page that the code names', () => {
  const named = ['bench', 'routes', 'scripts', 'src', 'web']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name))))
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => readFileSync(file, 'utf8').match(/docs\/[\w/-]+\.(?:md|svg)/g) ?? []);
  expect(named).not.toEqual([]);
  expect(named.filter((page) => !existsSync(page))).toEqual([]);
});
