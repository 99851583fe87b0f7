import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { circlesUnder } from '../../scripts/circles.js';

function circlesOf(files: Record<string, string>): string[] {
  const root = mkdtempSync(join(tmpdir(), 'circles-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return circlesUnder(root).map((report: string) => report.split('\n')[0]);
}

it.each([
  ['an import', "import { b } from '../a/other.ts';"],
  ['an import of a type', "import type { B } from '../a/other.ts';"],
  ['a re-export', "export * from '../a/other.ts';"],
  ['a dynamic import', "await import('../a/other.ts');"],
])('finds two folders that %s joins in a circle, though no files form one', (_, text) => {
  const files = { 'src/a/one.ts': "import '../b/deep/two.ts';", 'src/b/three.ts': text };
  expect(circlesOf(files)).toEqual(['Import circle: src/a -> src/b -> src/a']);
});

it('finds a circle through a file and two folders', () => {
  const files = {
    'web/a.ts': "import './b/b.ts';",
    'web/b/b.ts': "import '../c/c.ts';",
    'web/c/d.ts': "import '../a.ts';",
  };
  expect(circlesOf(files)).toEqual(['Import circle: web/a.ts -> web/b -> web/c -> web/a.ts']);
});

it('judges routes and workers as children of src/service', () => {
  const layered = {
    'src/service/app.ts': "import '../../routes/price.ts';",
    'routes/price.ts': "import '../src/service/pool/pool.ts';",
    'src/service/pool/pool.ts': "import '../../../workers/tasks.ts';",
    'workers/tasks.ts': "import '../src/pricing/price.ts';",
  };
  expect(circlesOf(layered)).toEqual([]);
  expect(circlesOf({ ...layered, 'workers/entry.ts': "import '../src/service/pool/call.ts';" })).toEqual([
    'Import circle: src/service/pool -> workers -> src/service/pool',
  ]);
});

it('refuses a folder with no source, where it could never fail', () => {
  expect(() => circlesOf({})).toThrow('There is no source');
});
