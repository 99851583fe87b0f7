// The leverage of stochastic-local volatility: L² = σ²_local / E[v | spot]. It is calibrated block by block, as far
// as it is asked for, and a block's figures never depend on how far that was.
import type { Surface } from '../../smile/surface.ts';
import { locate } from '../../../numerics/lagrange.ts';
import { meanAt, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import type { WorkMeter } from '../../../methods/lattice/scheme.ts';
import { carry, type Density, type Setting, startingDensity } from './density.ts';
import { type Block, blockCount, type Layout, layoutOf, linesOf, placesOf, timesOf } from './layout.ts';
import { forwardLines } from './lines.ts';

/** E[v | spot] over E[v] in one block, to be read by straight lines in time and place. */
interface Table {
  readonly times: Float64Array;
  readonly places: Float64Array;
  /** Time after time. */
  readonly means: Float32Array;
  /** The most that a call which expires by its end is mispriced by, as a share of the forward. */
  readonly misfit: number;
}

const MICROSECONDS_A_NODE = 0.02;
/** Where the two grids differ by more than a few times this share there is no density, and nothing to extrapolate. */
const LARGEST_CORRECTION = 0.05;

/** Each level halves the cells and steps, and has half as many lines again. */
const strideAt = (level: number): number => 0.3 * 1.5 ** (2 - level);

/** Microseconds for one block on level 3, with rows and lines as they usually are. */
const BLOCK_COST = 2000;

/** The likely work of a level and the one under it, without a look at the surface. */
export const leverageCost = (expiries: readonly number[], maturity: number, level: number): number =>
  BLOCK_COST * 6 ** (level - 3) * blockCount(expiries, maturity);

/** Richardson's extrapolation, which also takes away the mean error of reading by straight lines. */
function extrapolated(
  fine: readonly Float64Array[],
  coarse: readonly Float64Array[],
  times: Float64Array,
  places: Float64Array,
) {
  const shareAt = (points: Float64Array, at: number) =>
    at & 1 ? (points[at] - points[at - 1]) / (points[at + 1] - points[at - 1]) : 0;
  const means = new Float32Array(times.length * places.length);
  fine.forEach((own, step) => {
    const [earlier, later, share] = [coarse[step >> 1], coarse[(step + 1) >> 1], shareAt(times, step)];
    const between = earlier.map((mean, row) => mean + share * (later[row] - mean));
    for (let row = 0; row < places.length; row++) {
      const rough = between[row >> 1] + shareAt(places, row) * (between[(row + 1) >> 1] - between[row >> 1]);
      const correction = Math.min(Math.max((1 - rough / own[row]) / 3, -LARGEST_CORRECTION), LARGEST_CORRECTION);
      means[step * places.length + row] = own[row] * (1 + correction);
    }
  });
  return means;
}

export class Leverage {
  private readonly surface: Surface;
  private readonly variance: SquareRootProcess;
  private readonly layout: Layout;
  /** The fine grid and the coarse one, and their laws where the tables end. */
  private readonly settings: readonly Setting[];
  private densities: readonly Density[];
  private readonly tables: Table[] = [];
  private readonly dates: Float64Array;

  constructor(surface: Surface, variance: SquareRootProcess, horizon: number, level: number) {
    const layout = layoutOf(surface, horizon);
    const lines = forwardLines(linesOf(layout, variance, strideAt(level)));
    [this.surface, this.variance, this.layout] = [surface, variance, layout];
    this.settings = [level, level - 1].map((power) => ({ surface, variance, layout, lines, fineness: 2 ** power }));
    this.densities = this.settings.map(startingDensity);
    this.dates = Float64Array.from([0, ...layout.blocks.map(({ to }) => to)]);
  }

  /** What it will hold once it reaches its horizon. */
  bytes(): number {
    const [{ fineness, lines }] = this.settings;
    const rows = this.layout.blocks.map(({ below, above }) => (below + above) * fineness);
    return rows.reduce(
      (sum, count) => sum + count * (4 * fineness + 12),
      12 * rows[rows.length - 1] * lines.levels.length,
    );
  }

  /** Microseconds, whatever has been done already. */
  workTo(time: number): number {
    const [{ fineness, lines }] = this.settings;
    const cells = this.blocksTo(time).reduce((sum, { below, above }) => sum + below + above, 0);
    return 1.25 * MICROSECONDS_A_NODE * cells * fineness ** 2 * lines.levels.length;
  }

  /** `spend` may throw, which loses only the block in hand. */
  extendTo(time: number, spend: WorkMeter): void {
    for (const block of this.blocksTo(time).slice(this.tables.length)) {
      const [fine, coarse] = this.settings.map((setting, at) =>
        carry(setting, block, this.densities[at], (nodes) => {
          spend(MICROSECONDS_A_NODE * nodes);
        }),
      );
      const [{ fineness }] = this.settings;
      const [times, places] = [timesOf(this.layout, block, fineness), placesOf(this.layout, block, fineness)];
      const misfit = fine.density.means.mispricing.reduce((most, error) => Math.max(most, Math.abs(error)), 0);
      this.tables.push({ times, places, means: extrapolated(fine.table, coarse.table, times, places), misfit });
      this.densities = [fine.density, coarse.density];
    }
  }

  misfitTo(time: number): number {
    return this.tables[this.blocksTo(time).length - 1].misfit;
  }

  /** Writes L² at rising places in log X, at a time that it has been extended past. */
  fillSquares(time: number, at: Float64Array, target: Float64Array): void {
    const { times, places, means } = this.tables[Math.min(locate(this.dates, time), this.tables.length - 1)];
    const step = locate(times, time);
    const [late, mean] = [(time - times[step]) / (times[step + 1] - times[step]), meanAt(this.variance, time)];
    const rows = places.length;
    this.surface.variancesOfX(time, at, target);
    for (let point = 0, row = 0; point < at.length; point++) {
      while (row < rows - 2 && places[row + 1] < at[point]) row++;
      const share = Math.min(Math.max((at[point] - places[row]) / (places[row + 1] - places[row]), 0), 1);
      const node = step * rows + row;
      const earlier = means[node] + share * (means[node + 1] - means[node]);
      const later = means[node + rows] + share * (means[node + rows + 1] - means[node + rows]);
      target[point] /= mean * (earlier + late * (later - earlier));
    }
  }

  private blocksTo(time: number): Block[] {
    return this.layout.blocks.filter(({ from }) => from < time);
  }
}
