import { ONE_OVER_ROOT_TWO_PI } from '../../../numerics/normal.ts';
import { exponentAt, growthOf, type Image, imagesOf } from '../formulas/images.ts';
import { NODE_SHARES, NODE_WEIGHTS, NODES, type Panel } from './panel.ts';
import { corridorTime, endLower, endUpper, LONGEST_CORRIDOR_TIME, type Stage } from '../stage.ts';
import type { Sum } from '../sum.ts';

/** A normal density is followed for this many standard deviations, which leaves out 2e-17 of it. */
export const REACH = 8.5;

/** The most standard deviations that one application of the rule spans. */
const CELL_WIDTH = 9;

/** Rounding and the rule's own error in one integral, as a share of the integrand's size, with a margin of ten. */
export const QUADRATURE_ERROR = 2e-14;

interface Cell {
  readonly low: number;
  readonly width: number;
  /** The values at the cell's nodes times their weights. */
  readonly weighted: readonly number[];
}

/** Part of a panel in equal cells. A short stage has very many, so each is made only when it is first needed. */
class Span {
  readonly low: number;
  readonly high: number;
  readonly count: number;
  private readonly panel: Panel;
  private readonly cells = new Map<number, Cell>();

  constructor(panel: Panel, low: number, high: number, deviation: number) {
    this.panel = panel;
    this.low = low;
    this.high = high;
    this.count = Math.ceil((high - low) / (CELL_WIDTH * deviation));
  }

  indexAt(position: number): number {
    const index = Math.floor((this.count * (position - this.low)) / (this.high - this.low));
    return Math.max(0, Math.min(this.count - 1, index));
  }

  cell(index: number): Cell {
    let cell = this.cells.get(index);
    if (!cell) this.cells.set(index, (cell = this.makeCell(index)));
    return cell;
  }

  private boundary(index: number): number {
    return index === this.count ? this.high : this.low + ((this.high - this.low) * index) / this.count;
  }

  private makeCell(index: number): Cell {
    const { panel } = this;
    const low = this.boundary(index);
    const width = this.boundary(index + 1) - low;
    const panelWidth = panel.high - panel.low;
    const weighted = panel.values.map((own, node) => {
      const value = width === panelWidth ? own : panel.at((low - panel.low + width * NODE_SHARES[node]) / panelWidth);
      return width * NODE_WEIGHTS[node] * value;
    });
    return { low, width, weighted };
  }
}

/** Where drift presses paths against a barrier, their density falls to 0 across a layer far thinner than its bell. */
function layerCuts(stage: Stage): number[] {
  const cuts: number[] = [];
  const addLayer = (edge: number, pressure: number, inward: number) => {
    const thickness = (inward * stage.variance) / (2 * pressure);
    if (pressure > stage.deviation) cuts.push(edge + 20 * thickness, edge + 60 * thickness);
  };
  addLayer(endLower(stage), stage.lowerRise - stage.drift, 1);
  addLayer(endUpper(stage), stage.drift - stage.upperRise, -1);
  return cuts.sort((a, b) => a - b);
}

/** Takes values at the end of a stage back to its start, by integrating them against the surviving density. */
export class Quadrature {
  private readonly stage: Stage;
  private readonly spans: Span[] = [];
  private readonly lowestExponent: number;

  /** `grows` says that the values may grow like the spot, which moves their weight up by the variance. */
  constructor(stage: Stage, panels: readonly Panel[], grows: boolean) {
    this.stage = stage;
    this.lowestExponent = -0.5 * (REACH + (grows ? stage.deviation : 0)) ** 2;
    if (corridorTime(stage) > LONGEST_CORRIDOR_TIME) return;
    const cuts = layerCuts(stage);
    for (const panel of panels) {
      let { low } = panel;
      for (const high of [...cuts, panel.high]) {
        if (high <= low || high > panel.high) continue;
        this.spans.push(new Span(panel, low, high, stage.deviation));
        low = high;
      }
    }
  }

  addIntegral(sum: Sum, start: number): void {
    if (this.spans.length === 0) return;
    const { variance, drift } = this.stage;
    const mean = start + drift;
    for (const image of imagesOf(this.stage, start)) {
      const centre = variance * image.tilt;
      const headroom = exponentAt(image, variance, mean, centre) - this.lowestExponent;
      if (headroom > 0) this.addImage(sum, image, mean, Math.sqrt(2 * variance * headroom));
    }
  }

  /** Offsets from the mean are built from each cell's own start, as a short stage needs more digits than y has. */
  private addImage(sum: Sum, image: Image, mean: number, radius: number): void {
    const { variance, deviation, decay } = this.stage;
    const { sign, tilt } = image;
    const centre = variance * tilt;
    const lowest = mean + centre - radius;
    const highest = mean + centre + radius;
    const bend = -0.5 / variance;
    const lean = variance * growthOf(image, variance, mean);
    // Moments of `logSlope`: the variance times the derivative of the image's exponent in the starting position.
    let total = 0;
    let first = 0;
    let second = 0;
    for (const span of this.spans) {
      if (span.high < lowest) continue;
      if (span.low > highest) break;
      for (let index = span.indexAt(lowest), last = span.indexAt(highest); index <= last; index++) {
        const { low, width, weighted } = span.cell(index);
        const cellOffset = low - mean;
        const cellLevel = image.level + tilt * (low - image.edge);
        for (let node = 0; node < NODES; node++) {
          const step = width * NODE_SHARES[node];
          const offset = cellOffset + step;
          const distance = offset - centre;
          if (Math.abs(distance) > radius) continue;
          const term = weighted[node] * Math.exp(cellLevel + tilt * step + bend * offset * offset);
          const logSlope = sign * distance + lean;
          total += term;
          first += term * logSlope;
          second += term * logSlope * logSlope;
        }
      }
    }
    const unit = (sign * ONE_OVER_ROOT_TWO_PI * Math.exp(-decay)) / deviation;
    const value = unit * total;
    sum.add(value, (unit * first) / variance, ((unit * second) / variance - value) / variance, Math.abs(value));
  }
}
