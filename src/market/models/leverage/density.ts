// The joint law of the spot and its variance, carried forwards by the transpose of the pricing equation.
import type { Surface } from '../../smile/surface.ts';
import { meanAt, type SquareRootProcess } from '../../../numerics/square-root-process.ts';
import { AdiGrid } from '../../../numerics/pde/adi.ts';
import type { Stencils } from '../../../methods/lattice/pde/mesh/factor-grid.ts';
import { type Block, type Layout, placesOf, timesOf } from './layout.ts';
import { type ForwardLines, forwardStencils } from './lines.ts';
import { type Means, meansAfter, type Rows } from './means.ts';

/** The law at the end of a block. */
export interface Density {
  /** The row of the forward. */
  readonly centre: number;
  /** The chance of each node, row after row. */
  readonly chances: Float64Array;
  readonly means: Means;
}

export interface Setting {
  readonly surface: Surface;
  readonly variance: SquareRootProcess;
  readonly layout: Layout;
  readonly lines: ForwardLines;
  readonly fineness: number;
}

/** A row whose surface has no variance keeps this much, since the kernel holds its chances times their variance. */
const LEAST_VARIANCE = 1e-12;

export const startingDensity = ({ lines: { levels, start } }: Setting): Density => ({
  centre: 0,
  chances: new Float64Array(levels.length).with(start, 1),
  means: { values: Float64Array.of(1), trends: Float64Array.of(0), mispricing: Float64Array.of(0) },
});

/** On more rows, with the outermost value running on. */
function widened(values: Float64Array, offset: number, rows: number): Float64Array {
  const wider = new Float64Array(rows).fill(values[0], 0, offset).fill(values[values.length - 1], offset);
  wider.set(values, offset);
  return wider;
}

/**
 * The kernel holds each chance times its row's `scales`, the spot's variance over the cell's width. In those terms
 * the forward equation along the spot is the backward one, so the pricing kernel serves.
 */
class ForwardMarch {
  means: Means;
  private readonly setting: Setting;
  private readonly adi: AdiGrid;
  private readonly rows: Rows;
  private readonly stencils: Stencils;
  private readonly scales: Float64Array;

  constructor(setting: Setting, block: Block, before: Density) {
    const { layout, lines, fineness } = setting;
    const [places, centre] = [placesOf(layout, block, fineness), block.below * fineness];
    const [rows, offset] = [places.length, centre - before.centre];
    const adi = new AdiGrid({ rows, lines: lines.levels.length, givenEdges: 0, exerciseEdges: 0, transposed: true });
    adi.spots.set(places.map(Math.exp));
    adi.variances.set(lines.levels);
    adi.values.set(before.chances, offset * lines.levels.length);
    const [localVariances, masses, moments] = [0, 0, 0].map(() => new Float64Array(rows));
    const wider = (name: keyof Means) => widened(before.means[name], offset, rows);
    [this.setting, this.adi] = [setting, adi];
    this.rows = { spots: adi.spots, places, centre, localVariances, masses, moments };
    this.means = { values: wider('values'), trends: wider('trends'), mispricing: wider('mispricing') };
    this.stencils = { generator: lines.drift.slice(), mixed: lines.mixed.slice() };
    this.scales = new Float64Array(rows).fill(1);
  }

  /** The leverage is that of the step's middle, to which the means are carried on by their trends. */
  step(from: number, to: number): void {
    const { adi, rows, means } = this;
    const { surface, variance, lines } = this.setting;
    const [middle, duration] = [(from + to) / 2, to - from];
    surface.variancesOfX(middle, rows.places, rows.localVariances);
    means.values.forEach((mean, row) => {
      const halfway = Math.min(Math.max(mean + (means.trends[row] * duration) / 2, mean / 2), 2 * mean);
      adi.volatilities[row] = Math.sqrt(Math.max(rows.localVariances[row], LEAST_VARIANCE) / halfway);
    });
    forwardStencils(lines, variance, meanAt(variance, middle), this.stencils);
    adi.setStencils(this.stencils);
    adi.prepare(Infinity);
    this.rescale();
    adi.step(duration);
    this.sumRows();
    this.means = meansAfter(means, rows, duration, (middle * variance.volatility ** 2) / meanAt(variance, middle));
  }

  density(): Density {
    const lines = this.setting.lines.levels.length;
    const chances = this.adi.values.map((value, node) => value / this.scales[Math.floor(node / lines)]);
    return { centre: this.rows.centre, chances, means: this.means };
  }

  /** Moves to the scales of the new volatilities, and transposes the mixed term's differences along the spot. */
  private rescale(): void {
    const { spots, volatilities, values, slopes } = this.adi;
    const lines = values.length / spots.length;
    for (let row = 1; row < spots.length - 1; row++) {
      const scale = (volatilities[row] * spots[row]) ** 2 / (spots[row + 1] - spots[row - 1]);
      const ratio = scale / this.scales[row];
      for (let at = row * lines; at < (row + 1) * lines; at++) values[at] *= ratio;
      this.scales[row] = scale;
      slopes[3 * row] = scale / (volatilities[row - 1] * spots[row - 1]);
      slopes[3 * row + 1] = -scale / (volatilities[row + 1] * spots[row + 1]);
      slopes[3 * row + 2] = slopes[3 * row] + slopes[3 * row + 1];
    }
  }

  private sumRows(): void {
    const [{ values }, { levels }] = [this.adi, this.setting.lines];
    for (let row = 0, at = 0; row < this.scales.length; row++) {
      let [mass, moment] = [0, 0];
      for (let line = 0; line < levels.length; line++, at++) {
        mass += values[at];
        moment += values[at] * levels[line];
      }
      this.rows.masses[row] = mass / this.scales[row];
      this.rows.moments[row] = moment / this.scales[row];
    }
  }
}

/** Carries the law through a block. Gives the mean variances by row at each of its times, and the law at its end. */
export function carry(setting: Setting, block: Block, before: Density, stepped: (nodes: number) => void) {
  const march = new ForwardMarch(setting, block, before);
  const times = timesOf(setting.layout, block, setting.fineness);
  const table = [march.means.values];
  for (let step = 1; step < times.length; step++) {
    march.step(times[step - 1], times[step]);
    table.push(march.means.values);
    stepped(march.means.values.length * setting.lines.levels.length);
  }
  return { table, density: march.density() };
}
