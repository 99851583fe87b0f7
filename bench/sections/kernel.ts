import { trinomialKernel } from '../../src/methods/lattice/trinomial/grid/kernel.ts';
import { canInclude, compile, compiler, outputOf } from '../native/compile.ts';
import { printTable, verdict } from '../report.ts';
import { cpuTimeOf } from '../timing.ts';

const TARGET = 3;
/** The most that the lattice takes in one call. */
const STEPS = 1024;
const [STRIKE, VOLATILITY, RATE] = [100, 0.25, 0.1];

/** An American put between 50 and 200, paid a little out of the money so that no value decays into a denormal. */
function americanPut(last: number) {
  const low = Math.log(STRIKE / 2);
  const spacing = Math.log(4) / last;
  const years = (spacing / VOLATILITY) ** 2 / 3;
  const discount = Math.exp(-RATE * years);
  const mean = ((RATE - VOLATILITY ** 2 / 2) * years) / spacing;
  const weights = [1 / 6 - mean / 2, 2 / 3, 1 / 6 + mean / 2].map((chance) => discount * chance);
  const obstacle = Float64Array.from({ length: last + 1 }, (_, node) => STRIKE - Math.exp(low + node * spacing));
  return { last, low, spacing, years, weights, obstacle, start: obstacle.map((payoff) => Math.max(payoff, 0.01)) };
}

type Problem = ReturnType<typeof americanPut>;
/** Takes all the steps from the start, and gives the values then. */
type March = () => Float64Array;

function plainSweep(from: Float64Array, to: Float64Array, { last, weights, obstacle }: Problem): void {
  const down = weights[0];
  const middle = weights[1];
  const up = weights[2];
  let below = from[0];
  let here = from[1];
  for (let node = 1; node < last; node++) {
    const above = from[node + 1];
    const held = down * below + up * above + middle * here;
    to[node] = held < obstacle[node] ? obstacle[node] : held;
    below = here;
    here = above;
  }
}

function inJavaScript(problem: Problem): March {
  const [values, scratch] = [problem.start.slice(), problem.start.slice()];
  return () => {
    values.set(problem.start);
    for (let step = 0; step < STEPS; step += 2) {
      plainSweep(values, scratch, problem);
      plainSweep(scratch, values, problem);
    }
    return values;
  };
}

/** The kernel's four arrays, laid out as the lattice lays them. */
function arraysFor(last: number) {
  const kernel = trinomialKernel();
  const origin = kernel.firstFree + 1;
  const stride = (last + 4) & ~1;
  const doubles = kernel.reserve(origin + 4 * stride).fill(0, origin);
  const arrays = [0, 1, 2].map((index) => doubles.subarray(origin + index * stride).subarray(0, last + 1));
  return { exports: kernel.exports, arrays, stride };
}

function stepByStep({ last, weights, obstacle, start }: Problem): March {
  const { exports, arrays } = arraysFor(last);
  const [values, scratch, floor] = arrays;
  const [first, second, third] = arrays.map(({ byteOffset }) => byteOffset);
  const [down, middle, up] = weights;
  floor.set(obstacle);
  scratch.set(start);
  return () => {
    values.set(start);
    for (let step = 0; step < STEPS; step += 2) {
      exports.sweepAbove(first, second, third, last, down, middle, up);
      scratch[last] = start[last];
      exports.sweepAbove(second, first, third, last, down, middle, up);
      values[last] = start[last];
    }
    return values;
  };
}

function asTheLatticeDoes({ last, low, spacing, years, start }: Problem): March {
  const { exports, arrays, stride } = arraysFor(last);
  const [values] = arrays;
  return () => {
    values.set(start);
    exports.setArrays(values.byteOffset, 8 * stride, last);
    exports.setMesh(low, 0, spacing, 0);
    exports.setMarket(VOLATILITY, RATE, 0);
    exports.setTimeSteps(STEPS * years, STEPS, 0);
    exports.setExercise(STRIKE, -1, -Infinity, Infinity, true);
    exports.setBoundary(0, start[0], false, true, 0);
    exports.setBoundary(1, start[last], false, false, 0);
    exports.rollBack(0, STEPS);
    return values;
  };
}

const timed = (march: March) => [cpuTimeOf(march), march().reduce((sum, value) => sum + value)];

function inCpp(program: string, { weights, obstacle, start }: Problem): number[] {
  const nodes = Array.from(start, (value, node) => `${value} ${obstacle[node]}`);
  return outputOf([program], [STEPS, ...weights, ...nodes].join(' '))
    .split(' ')
    .map(Number);
}

function rowsFor(nodes: number, program: string | undefined) {
  const problem = americanPut(nodes + 1);
  const [plainTime, plainSum] = timed(inJavaScript(problem));
  const native = program === undefined ? undefined : inCpp(program, problem);
  const rowFor = (code: string, [milliseconds, sum]: number[], allowed = 1e-11) => {
    if (!(Math.abs(sum / plainSum - 1) <= allowed)) throw new Error(`${code} gave ${sum}, not ${plainSum}.`);
    return {
      nodes,
      code,
      'ns a node': (1e6 * milliseconds) / (STEPS * nodes),
      'times faster than JavaScript': plainTime / milliseconds,
      ...(native && { 'times slower than g++': milliseconds / native[0] }),
    };
  };
  const judged = (code: string, run: number[], allowed?: number) => ({
    ...rowFor(code, run, allowed),
    ...(native && { [`target ${TARGET}`]: verdict(run[0] <= TARGET * native[0]) }),
  });
  return [
    judged('kernel, the same loop', timed(stepByStep(problem))),
    // The lattice has weights of its own and follows the exercise boundary between nodes, so its values differ a little.
    judged('kernel, whole march', timed(asTheLatticeDoes(problem)), 1e-4),
    rowFor('JavaScript', [plainTime, plainSum]),
    ...(native ? [rowFor('g++', native)] : []),
  ];
}

export function run(): void {
  const program = canInclude('vector') ? compile('sweep.cpp') : undefined;
  console.log(`\n${program ? compiler() : 'No g++, so our side runs alone. On Debian: apt-get install g++'}`);
  printTable(
    'One step with early exercise',
    [200, 2000].flatMap((nodes) => rowsFor(nodes, program)),
  );
}
