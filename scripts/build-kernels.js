// Compiles each AssemblyScript file directly under src/numerics/assembly to dist/kernels/NAME.wasm.
// With names as arguments, only those.
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import asc from 'assemblyscript/asc';

const folder = 'src/numerics/assembly';
const all = readdirSync(folder)
  .filter((file) => file.endsWith('.ts'))
  .map((file) => basename(file, '.ts'));
const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='];

for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) {
  const { error } = await asc.main([`${folder}/${name}.ts`, '--outFile', `dist/kernels/${name}.wasm`, ...flags], {
    stderr: process.stderr,
  });
  if (error) throw error;
}
