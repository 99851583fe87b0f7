import { type LinearPayoff, payoffAt } from '../../../contract/payoff.ts';
import type { Interval } from '../../../market/interval.ts';
import type { Boundaries } from '../induction.ts';
import type { FactorGrid } from './mesh/factor-grid.ts';
import type { Coefficients } from './dynamics.ts';
import type { Stage } from './mesh/subintervals.ts';
import type { Frame } from './mesh/mesh.ts';
import { type Profile, raise, valuesAt } from './values/value-function.ts';
import { project } from './values/projection.ts';
import { AdiGrid, HIGH, LOW } from '../../../numerics/pde/adi.ts';
import { type Nodes, nodesOf } from './mesh/spot-grid.ts';
import { chordOf, sharesOf, type Surface } from './values/grid-values.ts';

/** Writes what a hit at a time is worth on each line. */
export type Edge = (time: number, target: Float64Array) => void;

export interface MarchTerms {
  readonly stage: Stage;
  readonly frame: Frame;
  /** Possibly bumped, unlike the interval that made the stage. */
  readonly market: Interval;
  readonly coefficients: Coefficients;
  readonly fineness: number;
  readonly grid: FactorGrid;
  /** What the holder gets by exercising at any time, if that is allowed, and the edges where that may start to pay. */
  readonly exercise: { readonly piece: LinearPayoff; readonly edges: number } | undefined;
  readonly edges: Boundaries<Edge>;
  readonly mostShares: number;
}

/** Far enough from a level to be on one side of it despite rounding, as a share of it. */
const NUDGE = 1e-13;

/** The exercise value at the joint: the holder gets the better side of the jump. */
const peakOf = ({ cash, shares, from, to }: LinearPayoff) => cash + shares * (from > 0 ? from : to);

/** One grid on its way back through one stage. */
export class March implements Surface {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  readonly joint: number;
  private readonly adi: AdiGrid;
  private readonly terms: MarchTerms;
  private readonly nodes: Nodes;
  private readonly moves: boolean;
  /** The shares held at each far edge at the stage's end. Out there the rest of the value is cash. */
  private readonly farShares = { [LOW]: 0, [HIGH]: 0 };

  constructor(terms: MarchTerms, profile: Profile) {
    const { stage, market, coefficients, frame, fineness, grid, exercise } = terms;
    this.nodes = nodesOf(frame.segments, fineness);
    const shape = {
      rows: this.nodes.places.length,
      lines: grid.levels.length,
      givenEdges: frame.barrierEdges,
      exerciseEdges: exercise?.edges ?? 0,
    };
    const adi = new AdiGrid(shape);
    adi.setStencils(grid);
    coefficients.fillLines(market, grid.levels, adi);
    this.adi = adi;
    this.terms = terms;
    this.values = adi.values;
    this.joint = frame.segments.length > 1 ? (frame.segments[0].knots.length - 1) * fineness : 0;
    this.moves = this.nodes.speeds.some((speed) => speed !== 0);
    this.spots = new Float64Array(adi.spots.length);
    this.nodes.speeds.forEach((speed, row) => (adi.drifts[row] = -market.dividendYield - speed));
    this.moveTo(stage.to);
    adi.spots.set(this.spots);
    if (!this.moves && coefficients.steady) this.prepare(stage.to);
    this.start(profile, shape.lines);
  }

  /** Takes the values from time `from` back to time `to`. */
  step(from: number, to: number): void {
    const { adi, spots } = this;
    if (this.moves) {
      adi.spots.set(spots);
      this.moveTo(to);
      for (let row = 0; row < spots.length; row++) adi.spots[row] = Math.sqrt(adi.spots[row] * spots[row]);
    }
    if (this.moves || !this.terms.coefficients.steady) this.prepare((from + to) / 2);
    for (const edge of [LOW, HIGH] as const) {
      const target = edge === LOW ? adi.lowEdge : adi.highEdge;
      if (this.terms.frame.barrierEdges & edge) this.onBarrier(edge, to, target);
      else this.farSource(edge, (from + to) / 2, target);
    }
    adi.step(from - to);
  }

  /** A copy that outlasts the kernel's memory. */
  snapshot(): Surface {
    return { spots: this.spots.slice(), values: this.values.slice(), joint: this.joint };
  }

  private prepare(time: number): void {
    const { coefficients, market } = this.terms;
    coefficients.fillRows(market, time, this.adi.spots, this.adi.volatilities);
    this.adi.prepare(coefficients.peclet);
  }

  private rowOf(edge: number): number {
    return edge === LOW ? 0 : this.spots.length - 1;
  }

  private start(profile: Profile, lines: number): void {
    const { spots, values, joint, terms } = this;
    const rowAt = (row: number) => values.subarray(row * lines, (row + 1) * lines);
    if (joint > 0 && terms.exercise) {
      valuesAt(profile, spots[joint] * (terms.exercise.piece.from > 0 ? 1 + NUDGE : 1 - NUDGE), rowAt(joint));
    }
    for (const edge of [LOW, HIGH] as const) {
      const row = this.rowOf(edge);
      if (terms.frame.barrierEdges & edge) {
        this.onBarrier(edge, terms.stage.to, rowAt(row));
      } else {
        const inner = chordOf(this, row);
        valuesAt(profile, spots[row], rowAt(row));
        valuesAt(profile, spots[inner], rowAt(inner));
        this.farShares[edge] = sharesOf(
          (rowAt(row)[0] - rowAt(inner)[0]) / (spots[row] - spots[inner]),
          terms.mostShares,
        );
      }
    }
    project(profile, this, terms.exercise !== undefined);
  }

  private moveTo(time: number): void {
    const { spots, joint, nodes, adi } = this;
    const { stage, exercise, frame } = this.terms;
    const elapsed = time - (stage.from + stage.to) / 2;
    for (let row = 0; row < spots.length; row++) spots[row] = Math.exp(nodes.places[row] + nodes.speeds[row] * elapsed);
    if (!exercise) return;
    for (let row = 0; row < spots.length; row++) adi.obstacle[row] = payoffAt(exercise.piece, spots[row]) || -Infinity;
    if (joint > 0) adi.obstacle[joint] = peakOf(exercise.piece);
    for (const edge of [LOW, HIGH]) if (frame.barrierEdges & edge) adi.obstacle[this.rowOf(edge)] = -Infinity;
  }

  /** An American holder may exercise an instant before the hit or on it, where a call struck there pays. */
  private onBarrier(edge: number, time: number, target: Float64Array): void {
    const { edges, exercise } = this.terms;
    const spot = this.spots[this.rowOf(edge)];
    (edge === LOW ? edges.lower : edges.upper)?.(time, target);
    if (!exercise) return;
    raise(target, payoffAt(exercise.piece, spot * (1 + NUDGE)));
    if (edge === HIGH) raise(target, payoffAt(exercise.piece, spot * (1 - NUDGE)));
  }

  /** The drift term of the pricing equation at a far edge, where the shares held are known. */
  private farSource(edge: typeof LOW | typeof HIGH, time: number, target: Float64Array): void {
    const [{ market, stage }, { rates }] = [this.terms, this.adi];
    const row = this.rowOf(edge);
    const held = this.farShares[edge] * Math.exp(market.dividendYield * (time - stage.to)) * this.adi.spots[row];
    for (let line = 0; line < rates.length; line++) target[line] = held * (rates[line] + this.adi.drifts[row]);
  }
}
