import { type LinearPiece, payoffAt } from '../../../contract/payoff.ts';
import type { Interval } from '../../../contract/timeline.ts';
import type { Frame } from './plan/frame.ts';
import { type Profile, raise, valuesAt } from './values/profile.ts';
import { project } from './values/projection.ts';
import { HIGH, LOW, type AdiGrid } from './adi-grid.ts';
import { type Nodes, nodesOf } from './plan/spot-grid.ts';
import { chordOf, type Surface } from './values/surface.ts';

export interface LayerTerms {
  readonly interval: Interval;
  readonly frame: Frame;
  readonly fineness: number;
  readonly rates: Float64Array;
  /** What the holder gets by exercising at any time, if that is allowed. */
  readonly exercise: LinearPiece | undefined;
  /** Writes what a hit at this spot and time is worth on each line. */
  readonly hit: (spot: number, time: number, target: Float64Array) => void;
}

/** Far enough from a level to be on one side of it despite rounding, as a share of it. */
const NUDGE = 1e-13;

/** The exercise value at the joint: the holder gets the better side of the jump. */
const peakOf = ({ cash, shares, from, to }: LinearPiece) => cash + shares * (from > 0 ? from : to);

/** One sheet on its way back through one interval. */
export class Layer implements Surface {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  readonly joint: number;
  private readonly sheet: AdiGrid;
  private readonly terms: LayerTerms;
  private readonly nodes: Nodes;
  private readonly moves: boolean;
  /** The shares held at each far edge at the interval's end. Out there the rest of the value is cash. */
  private readonly farShares = { [LOW]: 0, [HIGH]: 0 };

  constructor(sheet: AdiGrid, terms: LayerTerms, profile: Profile) {
    const { interval, frame, fineness, rates } = terms;
    this.sheet = sheet;
    this.terms = terms;
    this.values = sheet.values;
    this.nodes = nodesOf(frame.segments, fineness);
    this.joint = frame.segments.length > 1 ? (frame.segments[0].knots.length - 1) * fineness : 0;
    this.moves = this.nodes.speeds.some((speed) => speed !== 0);
    this.spots = new Float64Array(sheet.spots.length);
    this.nodes.speeds.forEach((speed, row) => (sheet.drifts[row] = -interval.dividendYield - speed));
    this.moveTo(interval.to);
    sheet.spots.set(this.spots);
    sheet.prepare(interval.volatility);
    this.start(profile, rates.length);
  }

  /** Takes the values from time `from` back to time `to`. */
  step(from: number, to: number): void {
    const { sheet, spots } = this;
    if (this.moves) {
      sheet.spots.set(spots);
      this.moveTo(to);
      for (let row = 0; row < spots.length; row++) sheet.spots[row] = Math.sqrt(sheet.spots[row] * spots[row]);
      sheet.prepare(this.terms.interval.volatility);
    }
    for (const edge of [LOW, HIGH] as const) {
      const target = edge === LOW ? sheet.lowEdge : sheet.highEdge;
      if (this.terms.frame.barrierEdges & edge) this.onBarrier(edge, to, target);
      else this.farSource(edge, (from + to) / 2, target);
    }
    sheet.step(from - to);
  }

  /** A copy that outlasts the sheet. */
  snapshot(): Surface {
    return { spots: this.spots.slice(), values: this.values.slice(), joint: this.joint };
  }

  private rowOf(edge: number): number {
    return edge === LOW ? 0 : this.spots.length - 1;
  }

  private start(profile: Profile, lines: number): void {
    const { spots, values, joint, terms } = this;
    const rowAt = (row: number) => values.subarray(row * lines, (row + 1) * lines);
    if (joint > 0 && terms.exercise) {
      valuesAt(profile, spots[joint] * (terms.exercise.from > 0 ? 1 + NUDGE : 1 - NUDGE), rowAt(joint));
    }
    for (const edge of [LOW, HIGH] as const) {
      const row = this.rowOf(edge);
      if (terms.frame.barrierEdges & edge) {
        this.onBarrier(edge, terms.interval.to, rowAt(row));
      } else {
        const inner = chordOf(this, row);
        valuesAt(profile, spots[row], rowAt(row));
        valuesAt(profile, spots[inner], rowAt(inner));
        this.farShares[edge] = (rowAt(row)[0] - rowAt(inner)[0]) / (spots[row] - spots[inner]);
      }
    }
    project(profile, this, terms.exercise !== undefined);
  }

  private moveTo(time: number): void {
    const { spots, joint, nodes, sheet } = this;
    const { interval, exercise, frame } = this.terms;
    const elapsed = time - (interval.from + interval.to) / 2;
    for (let row = 0; row < spots.length; row++) spots[row] = Math.exp(nodes.places[row] + nodes.speeds[row] * elapsed);
    if (!exercise) return;
    for (let row = 0; row < spots.length; row++) sheet.obstacle[row] = payoffAt(exercise, spots[row]) || -Infinity;
    if (joint > 0) sheet.obstacle[joint] = peakOf(exercise);
    for (const edge of [LOW, HIGH]) if (frame.barrierEdges & edge) sheet.obstacle[this.rowOf(edge)] = -Infinity;
  }

  /** An American holder may exercise an instant before the hit. */
  private onBarrier(edge: number, time: number, target: Float64Array): void {
    const { hit, exercise } = this.terms;
    const spot = this.spots[this.rowOf(edge)];
    hit(spot, time, target);
    if (exercise) raise(target, payoffAt(exercise, spot * (edge === LOW ? 1 + NUDGE : 1 - NUDGE)));
  }

  /** The drift term of the pricing equation at a far edge, where the shares held are known. */
  private farSource(edge: typeof LOW | typeof HIGH, time: number, target: Float64Array): void {
    const { interval, rates } = this.terms;
    const row = this.rowOf(edge);
    const held = this.farShares[edge] * Math.exp(interval.dividendYield * (time - interval.to)) * this.sheet.spots[row];
    for (let line = 0; line < rates.length; line++) target[line] = held * (rates[line] + this.sheet.drifts[row]);
  }
}
