// The leverage of stochastic-local volatility: L² = σ²_local / E[v | spot] (Ren, Madan and Qian, 2007). It is calibrated
// block by block, as far as it is asked for, and a block's figures never depend on how far that was.
import type { Surface } from '../../smile/surface.ts';
import { locate } from '../../../numerics/lagrange.ts';
import { type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { stepForward, type JointDensity, type ForwardProblem, startingDensity } from './density.ts';
import {
  type TimeBlock,
  blockCount,
  type LeverageMesh,
  leverageMeshOf,
  varianceNodesOf,
  logSpotsOf,
  timesOf,
} from './mesh.ts';
import { largestMispricing } from './repricing.ts';
import { varianceStencils } from './variance-stencils.ts';
import { countCalibration } from '../../../numerics/work-meter.ts';

/** E[v | spot] over E[v] in one block, to be read by straight lines in time and log spot. */
interface LeverageTable {
  readonly times: Float64Array;
  readonly logSpots: Float64Array;
  /** Time after time. */
  readonly means: Float64Array;
  /** The most that a call which expires by its end is mispriced by, as a fraction of the forward. */
  readonly misfit: number;
}

/** For one step, from the bench. */
const MICROSECONDS_A_NODE = 0.02;
/** Where the two grids differ by more than a few times this fraction there is no density, and nothing to extrapolate. */
const LARGEST_CORRECTION = 0.05;

/** Each level halves the cells and steps, and has half as many variance nodes again. */
const strideAt = (level: number): number => 0.3 * 1.5 ** (2 - level);

/** Microseconds for one block on level 3, on a mesh of the usual size. */
const BLOCK_COST = 1500;

/** The likely work of a level and the one under it, without a look at the surface. */
export const leverageCost = (expiries: readonly number[], maturity: number, level: number): number =>
  BLOCK_COST * 6 ** (level - 3) * blockCount(expiries, maturity);

/** Richardson's extrapolation, which also takes away the mean error of reading by straight lines. */
function extrapolated(
  fine: readonly Float64Array[],
  coarse: readonly Float64Array[],
  times: Float64Array,
  logSpots: Float64Array,
) {
  const fractionAt = (points: Float64Array, at: number) =>
    at & 1 ? (points[at] - points[at - 1]) / (points[at + 1] - points[at - 1]) : 0;
  const means = new Float64Array(times.length * logSpots.length);
  const between = new Float64Array(coarse[0].length);
  fine.forEach((own, step) => {
    const [earlier, later, fraction] = [coarse[step >> 1], coarse[(step + 1) >> 1], fractionAt(times, step)];
    for (let i = 0; i < between.length; i++) between[i] = earlier[i] + fraction * (later[i] - earlier[i]);
    for (let i = 0; i < logSpots.length; i++) {
      const rough = between[i >> 1] + fractionAt(logSpots, i) * (between[(i + 1) >> 1] - between[i >> 1]);
      const correction = Math.min(Math.max((1 - rough / own[i]) / 3, -LARGEST_CORRECTION), LARGEST_CORRECTION);
      means[step * logSpots.length + i] = own[i] * (1 + correction);
    }
  });
  return means;
}

export class Leverage {
  private readonly mesh: LeverageMesh;
  /** The fine grid and the coarse one, and their densities where the tables end. */
  private readonly problems: readonly ForwardProblem[];
  private densities: readonly JointDensity[];
  private readonly tables: LeverageTable[] = [];
  private readonly dates: Float64Array;

  constructor(surface: Surface, variance: SquareRootProcess, horizon: number, level: number) {
    const mesh = leverageMeshOf(surface, horizon);
    const stencils = varianceStencils(varianceNodesOf(mesh, variance, strideAt(level)));
    this.mesh = mesh;
    this.problems = [level, level - 1].map((power) => ({
      surface,
      variance,
      mesh,
      stencils,
      refinement: 2 ** power,
    }));
    this.densities = this.problems.map(startingDensity);
    this.dates = Float64Array.from([0, ...mesh.blocks.map(({ to }) => to)]);
  }

  /** What it will hold once it reaches its horizon. */
  bytes(): number {
    const [{ refinement, stencils }] = this.problems;
    const spotNodes = this.mesh.blocks.map(({ below, above }) => (below + above) * refinement);
    return spotNodes.reduce(
      (sum, count) => sum + count * (8 * refinement + 16),
      12 * spotNodes[spotNodes.length - 1] * stencils.levels.length,
    );
  }

  /** Microseconds, whatever has been done already. */
  workTo(time: number): number {
    const [{ refinement, stencils }] = this.problems;
    const cells = this.blocksTo(time).reduce((sum, { below, above }) => sum + below + above, 0);
    return 1.25 * MICROSECONDS_A_NODE * cells * refinement ** 2 * stencils.levels.length;
  }

  /** `spend` may throw, which loses only the block in hand. */
  extendTo(time: number, spend: (work: number) => void): void {
    for (const block of this.blocksTo(time).slice(this.tables.length)) {
      const [fine, coarse] = this.problems.map((terms, at) =>
        stepForward(terms, block, this.densities[at], (nodes) => {
          countCalibration(MICROSECONDS_A_NODE * nodes);
          spend(MICROSECONDS_A_NODE * nodes);
        }),
      );
      const [{ refinement }] = this.problems;
      const [times, logSpots] = [timesOf(this.mesh, block, refinement), logSpotsOf(this.mesh, block, refinement)];
      const error = largestMispricing(fine.mispricing, coarse.mispricing);
      const misfit = Math.max(error, this.tables.at(-1)?.misfit ?? 0);
      this.tables.push({ times, logSpots, means: extrapolated(fine.table, coarse.table, times, logSpots), misfit });
      this.densities = [fine.density, coarse.density];
    }
  }

  /** Within a block the misfit is taken to grow as the root of time, which is as fast as a diffusion spreads it. */
  misfitTo(time: number): number {
    const block = this.blocksTo(time).length - 1;
    const [before, after] = [block > 0 ? this.tables[block - 1].misfit : 0, this.tables[block].misfit];
    const fraction = (time - this.dates[block]) / (this.dates[block + 1] - this.dates[block]);
    return before + Math.sqrt(fraction) * (after - before);
  }

  /** Adds a multiple of E[v | X] / E[v] at rising logs of X, at a time that it has been extended past. */
  addMeans(time: number, at: Float64Array, weight: number, target: Float64Array): void {
    const { times, logSpots, means } = this.tables[Math.min(locate(this.dates, time), this.tables.length - 1)];
    const step = locate(times, time);
    const late = (time - times[step]) / (times[step + 1] - times[step]);
    const spotNodes = logSpots.length;
    for (let point = 0, i = 0; point < at.length; point++) {
      while (i < spotNodes - 2 && logSpots[i + 1] < at[point]) i++;
      const fraction = Math.min(Math.max((at[point] - logSpots[i]) / (logSpots[i + 1] - logSpots[i]), 0), 1);
      const node = step * spotNodes + i;
      const earlier = means[node] + fraction * (means[node + 1] - means[node]);
      const later = means[node + spotNodes] + fraction * (means[node + spotNodes + 1] - means[node + spotNodes]);
      target[point] += weight * (earlier + late * (later - earlier));
    }
  }

  private blocksTo(time: number): TimeBlock[] {
    return this.mesh.blocks.filter(({ from }) => from < time);
  }
}
