// One state's grid on its way back through one stage, under local volatility.
import { type LinearPayoff, payoffAt } from '../../../../contract/payoff.ts';
import type { Interval } from '../../../../market/interval.ts';
import type { Surface as Volatility } from '../../../../market/smile/surface.ts';
import type { Boundaries } from '../../induction.ts';
import { HIGH, LOW } from '../../../../numerics/pde/adi.ts';
import type { Frame } from '../mesh/mesh.ts';
import type { Nodes } from '../mesh/spot-grid.ts';
import type { Stage } from '../mesh/subintervals.ts';
import { type Profile, valuesAt } from '../values/value-function.ts';
import { project } from '../values/projection.ts';
import { chordOf, sharesOf, type Surface } from '../values/grid-values.ts';
import { rowsOf } from '../../../../numerics/pde/tr-bdf2.ts';

/** What a hit at a time is worth. */
export type Edge = (time: number) => number;

export interface MarchTerms {
  readonly stage: Stage;
  readonly frame: Frame;
  /** The frame's at this fineness, with their spots in the middle of the stage, and the row on the strike or 0. */
  readonly nodes: Nodes & Omit<Surface, 'values'>;
  /** Possibly bumped, unlike those that made the stage. */
  readonly market: Interval;
  readonly volatility: Volatility;
  /** What the holder gets by exercising at any time, if that is allowed. */
  readonly exercise: LinearPayoff | undefined;
  readonly edges: Boundaries<Edge>;
  readonly mostShares: number;
}

/** Far enough from a level to be on one side of it despite rounding, as a share of it. */
const NUDGE = 1e-13;

const one = new Float64Array(1);

function valueOf(profile: Profile, spot: number): number {
  valuesAt(profile, spot, one);
  return one[0];
}

export class March implements Surface {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  readonly joint: number;
  private readonly terms: MarchTerms;
  private readonly rows;
  private readonly moves: boolean;
  /** The log spots, in the middle of the last step. */
  private readonly places: Float64Array;
  private readonly lowEdge: Edge;
  private readonly highEdge: Edge;

  /** `isSmooth` says that the profile has no detail that the grid would miss, besides its breaks. */
  constructor(terms: MarchTerms, profile: Profile, isSmooth: boolean) {
    const { stage, market, nodes, exercise } = terms;
    const rows = rowsOf(nodes.places.length);
    const { values, drifts } = rows;
    this.terms = terms;
    this.rows = rows;
    this.values = values;
    this.joint = nodes.joint;
    this.moves = nodes.speeds[0] !== 0 || nodes.speeds[drifts.length - 1] !== 0;
    this.spots = this.moves ? nodes.spots.slice() : nodes.spots;
    this.places = this.moves ? nodes.places.slice() : nodes.places;
    for (let row = 0; row < drifts.length; row++) drifts[row] = market.rate - market.dividendYield - nodes.speeds[row];
    this.moveTo(stage.to);
    rows.spots.set(this.spots);
    rows.exports.prepare();
    this.lowEdge = this.edgeOf(LOW, profile);
    this.highEdge = this.edgeOf(HIGH, profile);
    values[0] = this.lowEdge(stage.to);
    values[values.length - 1] = this.highEdge(stage.to);
    if (this.joint > 0 && exercise) {
      values[this.joint] = valueOf(profile, this.spots[this.joint] * (exercise.from > 0 ? 1 + NUDGE : 1 - NUDGE));
    }
    project(isSmooth ? { ...profile, samples: this.spots } : profile, this, exercise !== undefined);
  }

  /** Takes the values from time `from` back to time `to`, and gives the number of systems that this solved. */
  step(from: number, to: number): number {
    const { rows, places, spots } = this;
    const { stage, market, nodes, volatility, exercise } = this.terms;
    const middle = (from + to) / 2;
    if (this.moves) {
      rows.spots.set(spots);
      this.moveTo(to);
      for (let row = 0; row < spots.length; row++) {
        rows.spots[row] = Math.sqrt(rows.spots[row] * spots[row]);
        places[row] = nodes.places[row] + nodes.speeds[row] * (middle - (stage.from + stage.to) / 2);
      }
      rows.exports.prepare();
    }
    volatility.localVariances(middle, places, rows.variances);
    return rows.exports.step(from - to, market.rate, this.lowEdge(to), this.highEdge(to), exercise !== undefined);
  }

  /** A copy that outlasts the kernel's memory. */
  snapshot(): Surface {
    return { spots: this.moves ? this.spots.slice() : this.spots, values: this.values.slice(), joint: this.joint };
  }

  private moveTo(time: number): void {
    const { spots, joint } = this;
    const { stage, nodes, exercise } = this.terms;
    const elapsed = time - (stage.from + stage.to) / 2;
    if (this.moves) {
      for (let row = 0; row < spots.length; row++)
        spots[row] = Math.exp(nodes.places[row] + nodes.speeds[row] * elapsed);
    }
    if (!exercise) return;
    const { obstacle } = this.rows;
    for (let row = 1; row < spots.length - 1; row++) obstacle[row] = payoffAt(exercise, spots[row]) || -Infinity;
    // On the strike the holder gets the better side of the jump.
    if (joint > 0)
      obstacle[joint] = exercise.cash + exercise.shares * (exercise.from > 0 ? exercise.from : exercise.to);
  }

  /** An edge is a barrier, or so far out that the value there stays cash and shares. A holder may exercise there. */
  private edgeOf(side: typeof LOW | typeof HIGH, profile: Profile): Edge {
    const { spots } = this;
    const { stage, frame, market, edges, exercise, mostShares } = this.terms;
    const [row, inwards] = side === LOW ? [0, 1 + NUDGE] : [spots.length - 1, 1 - NUDGE];
    let held = frame.barrierEdges & side ? (side === LOW ? edges.lower : edges.upper) : undefined;
    if (!held) {
      const [outer, inner] = [valueOf(profile, spots[row]), chordOf(this, row)];
      const shares = sharesOf((outer - valueOf(profile, spots[inner])) / (spots[row] - spots[inner]), mostShares);
      const cash = outer - shares * spots[row];
      held = (time) =>
        cash * Math.exp(market.rate * (time - stage.to)) +
        shares * spots[row] * Math.exp(market.dividendYield * (time - stage.to));
    }
    if (!exercise) return held;
    // A payoff on a level is the one just above it.
    return (time) =>
      Math.max(held(time), payoffAt(exercise, spots[row] * inwards), payoffAt(exercise, spots[row] * (1 + NUDGE)));
  }
}
