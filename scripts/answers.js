// Records a build's answers, and compares two records, to show what a change did to the numbers.
//
//   node scripts/answers.js record BUILD_FOLDER OUTPUT CASES...
//   node scripts/answers.js compare BEFORE AFTER [--within-bounds]
//
// A file of cases is a JSON list of {id, request, call?}, where `call` is an export of the library: by default `price`.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function record(build, output, ...files) {
  const library = await import(pathToFileURL(resolve(build, 'dist/src/pricing/index.js')).href);
  const answers = {};
  for (const file of files) {
    for (const { id, request, call = 'price' } of readJson(file)) {
      const key = `${basename(file, '.json')}/${id}`;
      try {
        answers[key] = library[call](request);
      } catch (error) {
        if (!(error instanceof library.Refusal)) throw error;
        answers[key] = { refusal: error.message };
      }
    }
  }
  writeFileSync(output, JSON.stringify(answers));
}

/** Each leaf of an answer by its path, with its error bound where the answer gives one. */
function leavesOf(value, path = '', bound = undefined, leaves = new Map()) {
  if (value === null || typeof value !== 'object') return leaves.set(path, { value, bound });
  const bounds = { price: value.errorEstimate, value: value.errorEstimate, greeks: value.greekErrors };
  for (const [key, inner] of Object.entries(value)) {
    leavesOf(inner, `${path}/${key}`, bound?.[key] ?? bounds[key], leaves);
  }
  return leaves;
}

function differencesOf(before, after, withinBounds) {
  const [old, now] = [leavesOf(before), leavesOf(after)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((path) => {
    const [was, is] = [old.get(path), now.get(path)];
    if (was?.value === is?.value) return [];
    if (withinBounds && /\/(errorEstimate|greekErrors)/.test(path)) return [];
    if (withinBounds && Math.abs(was?.value - is?.value) <= was?.bound + is?.bound) return [];
    return `${path}: ${was?.value} became ${is?.value}`;
  });
}

function compare(beforePath, afterPath, flag) {
  const [before, after] = [beforePath, afterPath].map(readJson);
  let [same, failed] = [0, 0];
  for (const [key, answer] of Object.entries(after)) {
    const differences = differencesOf(before[key] ?? {}, answer, flag === '--within-bounds');
    if (differences.length > 0) console.log(`${key}\n  ${differences.slice(0, 4).join('\n  ')}`);
    failed += Number(differences.length > 0);
    same += Number(JSON.stringify(before[key]) === JSON.stringify(answer));
  }
  console.log(`${Object.keys(after).length} answers: ${same} with the same bits, ${failed} that differ too much`);
  process.exitCode = Number(failed > 0);
}

const [command, ...rest] = process.argv.slice(2);
if (command === 'record') await record(...rest);
else if (command === 'compare') compare(...rest);
else throw new Error('Give record or compare, as the head of this file says.');
