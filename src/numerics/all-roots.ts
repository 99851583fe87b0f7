import { bisect, goldenSection } from './search.ts';

/** A value of a smooth function that is known to within `noise`. */
export interface Sample {
  readonly x: number;
  readonly y: number;
  readonly noise: number;
}

export type Sampler = (x: number) => Sample;

export interface Root {
  readonly x: number;
  /** About how far the noise could move it. */
  readonly uncertainty: number;
  /** True where the function turns back within its noise of zero, so that there may be two roots here or none. */
  readonly grazing: boolean;
  /** How far the function stays from zero beyond its noise. It is more than rounding only where it jumps over zero. */
  readonly miss: number;
}

/** A range where the function cannot be told from zero. */
export interface Plateau {
  readonly from: number;
  readonly to: number;
}

/** The function is taken to have no feature narrower than this. */
const FINEST = 1e-7;
const MAX_SAMPLES = 400;
/** So many uncertainties from a root, a function that is not flat there has left its noise. */
const CLEAR = 3;

const signOf = ({ y, noise }: Sample): number => (Math.abs(y) <= noise ? 0 : Math.sign(y));
const slope = (a: Sample, b: Sample): number => (b.y - a.y) / (b.x - a.x);

/** Half the second derivative around a sample, from its two neighbours. */
function curvatureAt(samples: readonly Sample[], index: number): number {
  if (samples.length < 4) return 0;
  // An end has no parabola of its own, and its neighbour's alone may be flat by chance, so it takes the next.
  const middle = index === 0 ? 2 : index === samples.length - 1 ? index - 2 : index;
  const [a, b, c] = samples.slice(middle - 1, middle + 2);
  return Math.abs(slope(b, c) - slope(a, b)) / (c.x - a.x);
}

/** Whether the function might turn and reach zero unseen between a sample and the next. */
function mayHideRoots(samples: readonly Sample[], index: number): boolean {
  const [a, b] = [samples[index], samples[index + 1]];
  // Four times the height over the chord of the more curved of the two parabolas through this interval.
  const bulge = Math.max(curvatureAt(samples, index), curvatureAt(samples, index + 1)) * (b.x - a.x) ** 2;
  const noise = Math.max(...samples.slice(Math.max(index - 1, 0), index + 3).map((sample) => sample.noise));
  const monotone = Math.abs(b.y - a.y) > 2 * bulge;
  const clearance = a.y * b.y > 0 ? Math.min(Math.abs(a.y), Math.abs(b.y)) : 0;
  return !monotone && bulge > Math.max(clearance, 2 * noise) && b.x - a.x > FINEST;
}

/** Samples the points of `grid`, then halves every interval that could hide roots, until none can. */
export function survey(sample: Sampler, grid: readonly number[]): Sample[] {
  let samples = grid.map(sample);
  for (let count = 0; count < samples.length && samples.length < MAX_SAMPLES;) {
    count = samples.length;
    samples = samples.flatMap((a, index, all) =>
      index + 1 < count && mayHideRoots(all, index) ? [a, sample((a.x + all[index + 1].x) / 2)] : [a],
    );
  }
  return samples;
}

/** The sample at which `score` is highest, by golden section between the neighbours of the best one so far. */
export function peak(sample: Sampler, samples: readonly Sample[], score: (sample: Sample) => number): Sample {
  const index = samples.reduce((best, each, at) => (score(each) > score(samples[best]) ? at : best), 0);
  const bracket = [samples[Math.max(index - 1, 0)], samples[index], samples.at(index + 1) ?? samples[index]];
  const isSettled = (left: Sample, best: Sample, right: Sample) =>
    !(right.x - left.x > FINEST && score(best) - Math.min(score(left), score(right)) > best.noise / 16);
  return goldenSection(sample, score, bracket, isSettled);
}

/** The root between two samples of opposite sign, by false position with the Anderson-Björck weights. */
function crossing(sample: Sampler, from: Sample, to: Sample): Root {
  let [kept, last] = [from, to];
  let keptY = kept.y;
  let steepness = Math.abs(slope(from, to));
  for (let step = 0; Math.abs(last.y) > last.noise / 64 && Math.abs(last.x - kept.x) > 1e-14; step++) {
    // False position can creep where the function is exponential; halving bounds the number of steps.
    const fraction = step % 4 === 3 ? 0.5 : last.y / (last.y - keptY);
    const next = sample(last.x + fraction * (kept.x - last.x));
    if (Math.abs(next.y - last.y) > next.noise + last.noise) steepness = Math.abs(slope(last, next));
    // Well within the noise, a step that does not help has met a jump between two discretisations.
    if (Math.abs(last.y) <= last.noise / 2 && Math.abs(next.y) >= Math.abs(last.y) && fraction !== 0.5) break;
    if (next.y * last.y < 0) [kept, keptY] = [last, last.y];
    else keptY *= next.y / last.y < 1 ? 1 - next.y / last.y : 0.5;
    last = next;
  }
  const uncertainty = Math.min((last.noise + Math.abs(last.y)) / steepness, Math.abs(to.x - from.x));
  return { x: last.x, uncertainty, grazing: false, miss: Math.abs(last.y) - last.noise };
}

/** Where the function leaves its noise, between a sample within it and one clear of it. `low` is still within. */
const plateauEnd = (sample: Sampler, inside: Sample, outside: Sample) =>
  bisect((x) => signOf(sample(x)) === 0, inside.x, outside.x, 6);

/** A root on a flat shelf between two slopes could be anywhere on it, however steep they are. */
function withShelf(sample: Sampler, root: Root, run: readonly Sample[]): Root {
  if (root.miss > 0) return root;
  const [before, after] = [run[0], run[run.length - 1]];
  const probes = [-1, 1]
    .map((side) => root.x + side * Math.max(CLEAR * root.uncertainty, FINEST))
    .filter((x) => x > before.x && x < after.x);
  const beside = [...run, ...probes.map(sample)].find(
    (each) => signOf(each) === 0 && Math.abs(each.x - root.x) > Math.max(root.uncertainty, FINEST / 2),
  );
  if (!beside) return root;
  const distances = [before, after].map((outside) => Math.abs(plateauEnd(sample, beside, outside).high - root.x));
  return { ...root, uncertainty: Math.max(...distances) };
}

/** Tells a shallow turn, which has made a quarter of its rise halfway to either end, from a range that is flat. */
function isCurved(sample: Sampler, { from, to }: Plateau): boolean {
  const [left, middle, right] = [1, 2, 3].map((quarters) => sample(from + (quarters * (to - from)) / 4));
  return Math.abs(left.y + right.y - 2 * middle.y) > middle.noise / 8;
}

/** The roots in a run of samples that are within their noise of zero, between two of one sign. */
function graze(sample: Sampler, run: readonly Sample[]): Root[] {
  const [before, after] = [run[0], run[run.length - 1]];
  const side = signOf(before) || signOf(after);
  const deepest = peak(sample, run, ({ y }) => -side * y);
  const flanks = [before, after].filter((flank) => flank.y * deepest.y < 0);
  const grazing = signOf(deepest) === 0 && signOf(before) === signOf(after);
  if (flanks.length > 0) return flanks.map((flank) => ({ ...crossing(sample, flank, deepest), grazing }));
  const distances = [before, after].map((flank) =>
    signOf(flank) === 0 ? 0 : Math.abs(flank.x - deepest.x) * Math.sqrt(deepest.noise / Math.abs(flank.y)),
  );
  return [{ x: deepest.x, uncertainty: Math.max(...distances), grazing, miss: 0 }];
}

/**
 * Every root of a surveyed function, rising. A range of at least `widest` in which it stays within its noise of
 * zero is a plateau, not a root, unless the function has opposite signs on its two sides, or turns back within it.
 */
export function allRoots(sample: Sampler, samples: readonly Sample[], widest: number) {
  const roots: Root[] = [];
  const plateaus: Plateau[] = [];
  const last = samples.length - 1;
  for (let start = 0, end = 1; start < last; start = end++) {
    while (end < last && signOf(samples[end]) === 0) end++;
    const run = samples.slice(start, end + 1);
    const [before, after] = [samples[start], samples[end]];
    const level = run.filter((each) => signOf(each) === 0);
    if (signOf(before) * signOf(after) < 0) {
      roots.push(withShelf(sample, crossing(sample, before, after), run));
    } else if (level.length > 0 && level[level.length - 1].x - level[0].x >= widest) {
      const plateau = {
        from: signOf(before) === 0 ? before.x : plateauEnd(sample, level[0], before).low,
        to: signOf(after) === 0 ? after.x : plateauEnd(sample, level[level.length - 1], after).low,
      };
      if (signOf(before) * signOf(after) > 0 && isCurved(sample, plateau)) roots.push(...graze(sample, run));
      else plateaus.push(plateau);
    } else if (level.length > 0) {
      roots.push(...graze(sample, run));
    }
  }
  return { roots, plateaus };
}
