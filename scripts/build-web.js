// Bundles the workbench page into dist/web.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';

const licence = readFileSync(new URL(import.meta.resolve('uplot/LICENSE')), 'utf8');

await build({
  entryPoints: {
    index: 'web/index.html',
    workbench: 'web/main.ts',
    style: 'web/styles/index.css',
    icon: 'web/icon.svg',
  },
  outdir: 'dist/web',
  loader: { '.html': 'copy', '.svg': 'copy', '.csv': 'text' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  footer: { js: `/* Includes uPlot.\n\n${licence}*/` },
  logLevel: 'warning',
});
