// Compiles each AssemblyScript file directly in a folder named assembly under src to dist/kernels/NAME.wasm.
// With names as arguments, only those.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import asc from 'assemblyscript/asc';

const asked = process.argv.slice(2);
const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];
// Warning 112 is for vectors that cross to JavaScript, but is also given for those that only cross between files.
flags.push('--disableWarning', '112');

for (const file of readdirSync('src', { recursive: true })) {
  const name = basename(file, '.ts');
  if (basename(dirname(file)) !== 'assembly' || !file.endsWith('.ts')) continue;
  if (asked.length > 0 && !asked.includes(name)) continue;
  const { error } = await asc.main([join('src', file), '--outFile', `dist/kernels/${name}.wasm`, ...flags], {
    stderr: process.stderr,
  });
  if (error) throw error;
}
