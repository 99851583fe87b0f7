import { ONE_OVER_ROOT_TWO_PI } from '../../../numerics/normal.ts';
import { exponentAt, growthOf, type DensityImage, imagesOf } from '../formulas/images.ts';
import { UNIT_NODES, NODE_WEIGHTS, NODES, type LegendreElement } from './element.ts';
import { corridorTime, endLower, endUpper, MAX_CORRIDOR_TIME, type AnalyticPeriod } from '../period.ts';
import type { Sum } from '../sum.ts';

/** A normal density is followed for this many standard deviations, which leaves out 2e-17 of it. */
export const TRUNCATION = 8.5;

/** The widest cell in standard deviations, over which the rule still integrates a normal density (see NODES). */
const CELL_WIDTH = 9;

/** Rounding and the rule's own error in one integral, as a fraction of the integrand's size, with a margin of ten. */
export const QUADRATURE_ERROR = 2e-14;

interface QuadratureCell {
  readonly low: number;
  readonly width: number;
  /** The values at the cell's nodes times their weights. */
  readonly weighted: readonly number[];
}

/** Part of an element in equal cells. A short period has very many, so each is made only when it is first needed. */
class CellRange {
  readonly count: number;
  private readonly cells = new Map<number, QuadratureCell>();

  constructor(
    private readonly element: LegendreElement,
    readonly low: number,
    readonly high: number,
    deviation: number,
  ) {
    this.count = Math.ceil((high - low) / (CELL_WIDTH * deviation));
  }

  indexAt(logSpot: number): number {
    const index = Math.floor((this.count * (logSpot - this.low)) / (this.high - this.low));
    return Math.max(0, Math.min(this.count - 1, index));
  }

  cell(index: number): QuadratureCell {
    let cell = this.cells.get(index);
    if (!cell) this.cells.set(index, (cell = this.makeCell(index)));
    return cell;
  }

  private boundary(index: number): number {
    return index === this.count ? this.high : this.low + ((this.high - this.low) * index) / this.count;
  }

  private makeCell(index: number): QuadratureCell {
    const { element } = this;
    const low = this.boundary(index);
    const width = this.boundary(index + 1) - low;
    const elementWidth = element.high - element.low;
    const weighted = element.values.map((own, node) => {
      const value =
        width === elementWidth ? own : element.at((low - element.low + width * UNIT_NODES[node]) / elementWidth);
      return width * NODE_WEIGHTS[node] * value;
    });
    return { low, width, weighted };
  }
}

/** Where drift presses paths against a barrier, cuts that resolve the density's thin boundary layer. */
function layerCuts(period: AnalyticPeriod): number[] {
  const cuts: number[] = [];
  const addLayer = (barrier: number, pressure: number, inward: number) => {
    const thickness = (inward * period.variance) / (2 * pressure);
    if (pressure > period.deviation) cuts.push(barrier + 20 * thickness, barrier + 60 * thickness);
  };
  addLayer(endLower(period), period.lowerRise - period.drift, 1);
  addLayer(endUpper(period), period.drift - period.upperRise, -1);
  return cuts.sort((a, b) => a - b);
}

/** Takes values at the end of a period back to its start, by integrating them against the surviving density. */
export class Quadrature {
  private readonly period: AnalyticPeriod;
  private readonly ranges: CellRange[] = [];
  private readonly lowestExponent: number;

  /** `grows` says that the values may grow like the spot, which moves their weight up by the variance. */
  constructor(period: AnalyticPeriod, elements: readonly LegendreElement[], grows: boolean) {
    this.period = period;
    this.lowestExponent = -0.5 * (TRUNCATION + (grows ? period.deviation : 0)) ** 2;
    if (corridorTime(period) > MAX_CORRIDOR_TIME) return;
    const cuts = layerCuts(period);
    for (const element of elements) {
      let { low } = element;
      for (const high of [...cuts, element.high]) {
        if (high <= low || high > element.high) continue;
        this.ranges.push(new CellRange(element, low, high, period.deviation));
        low = high;
      }
    }
  }

  addIntegral(sum: Sum, start: number): void {
    if (this.ranges.length === 0) return;
    const { variance, drift } = this.period;
    const mean = start + drift;
    for (const image of imagesOf(this.period, start)) {
      const centre = variance * image.tilt;
      const headroom = exponentAt(image, variance, mean, centre) - this.lowestExponent;
      if (headroom > 0) this.addImage(sum, image, mean, Math.sqrt(2 * variance * headroom));
    }
  }

  /** Offsets from the mean are built from each cell's own start, as a short period needs more digits than y has. */
  private addImage(sum: Sum, image: DensityImage, mean: number, radius: number): void {
    const { variance, deviation, interest } = this.period;
    const { sign, tilt } = image;
    const centre = variance * tilt;
    const lowest = mean + centre - radius;
    const highest = mean + centre + radius;
    const curvature = -0.5 / variance;
    const lean = variance * growthOf(image, variance, mean);
    // Moments of `logSlope`: the variance times the derivative of the image's exponent in the starting log spot.
    let total = 0;
    let first = 0;
    let second = 0;
    for (const range of this.ranges) {
      if (range.high < lowest) continue;
      if (range.low > highest) break;
      for (let index = range.indexAt(lowest), last = range.indexAt(highest); index <= last; index++) {
        const { low, width, weighted } = range.cell(index);
        const cellOffset = low - mean;
        const cellLevel = image.level + tilt * (low - image.barrier);
        for (let node = 0; node < NODES; node++) {
          const step = width * UNIT_NODES[node];
          const offset = cellOffset + step;
          const distance = offset - centre;
          if (Math.abs(distance) > radius) continue;
          const term = weighted[node] * Math.exp(cellLevel + tilt * step + curvature * offset * offset);
          const logSlope = sign * distance + lean;
          total += term;
          first += term * logSlope;
          second += term * logSlope * logSlope;
        }
      }
    }
    const unit = (sign * ONE_OVER_ROOT_TWO_PI * Math.exp(-interest)) / deviation;
    const value = unit * total;
    sum.add(value, (unit * first) / variance, ((unit * second) / variance - value) / variance, Math.abs(value));
  }
}
