// Bundles the workbench page into dist/web.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

const licences = ['uplot', 'fflate', 'csv-stringify'].map(
  (name) => `/* Includes ${name}.\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`,
);

await build({
  entryPoints: {
    index: 'web/index.html',
    workbench: 'web/main.ts',
    style: 'web/styles/index.css',
    icon: 'web/icon.svg',
  },
  outdir: 'dist/web',
  loader: { '.html': 'copy', '.svg': 'copy', '.csv': 'text' },
  alias: { 'csv-stringify/sync': 'csv-stringify/browser/esm/sync' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  footer: { js: licences.join('\n') },
  logLevel: 'warning',
});
