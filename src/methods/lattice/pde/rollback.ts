// One state's grid on its way back through one subinterval: its moving nodes, boundary conditions and exercise value.
import { type LinearPayoff, payoffAt } from '../../../contract/payoff.ts';
import { clamp, HIGH, LOW } from '../../../numerics/range.ts';
import type { Boundaries } from '../induction.ts';
import type { GridTerms, KernelGrid } from './solver.ts';
import { chordNode, type GridValues } from './values/grid-values.ts';
import { project } from './values/projection.ts';
import { raise, type ValueFunction, valuesAt } from './values/value-function.ts';

/** Writes, by factor node, what a hit at a time is worth. */
export type BoundaryValue = (time: number, target: Float64Array) => void;

export interface RollbackTerms extends GridTerms {
  /** Given if the holder may exercise at any time. */
  readonly exercise: LinearPayoff | undefined;
  readonly boundaries: Boundaries<BoundaryValue>;
  /** Well above the shares that any value holds far from its kinks. */
  readonly maxShares: number;
}

/** A relative move that puts a spot on one side of a level despite rounding. */
const NUDGE = 1e-13;

export class Rollback implements GridValues {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  readonly strikeNode: number;
  private readonly grid: KernelGrid;
  private readonly terms: RollbackTerms;
  /** The value at a far boundary is cash + shares·S. These are the two at the subinterval's end, by side. */
  private readonly cash = [0, 0, 0];
  private readonly shares = [0, 0, 0];

  /** `isSmooth` says that the grid would miss no detail of the `terminal` values but their singularities. */
  constructor(grid: KernelGrid, terms: RollbackTerms, terminal: ValueFunction, isSmooth: boolean) {
    const { subinterval, nodes, exercise } = terms;
    const { strikeNode } = nodes;
    this.grid = grid;
    this.terms = terms;
    this.values = grid.values;
    this.strikeNode = strikeNode;
    this.spots = nodes.moves ? nodes.spots.slice() : nodes.spots;
    this.moveTo(subinterval.to);
    grid.spots.set(this.spots);
    this.startBoundary(LOW, terminal);
    this.startBoundary(HIGH, terminal);
    if (strikeNode > 0 && exercise) {
      const paying = this.spots[strikeNode] * (exercise.from > 0 ? 1 + NUDGE : 1 - NUDGE);
      valuesAt(terminal, paying, this.valuesOn(strikeNode));
    }
    project(isSmooth ? { ...terminal, samples: this.spots } : terminal, this, exercise !== undefined);
  }

  /** Takes the values from time `from` back to time `to`, and gives the work for each spot node. */
  step(from: number, to: number): number {
    const { grid, spots } = this;
    if (this.terms.nodes.moves) {
      grid.spots.set(spots);
      this.moveTo(to);
      for (let i = 0; i < spots.length; i++) grid.spots[i] = Math.sqrt(grid.spots[i] * spots[i]);
    }
    this.fillCondition(LOW, from, to, grid.lowBoundary);
    this.fillCondition(HIGH, from, to, grid.highBoundary);
    return grid.step(from, to);
  }

  /** A copy that outlasts the kernel's memory. */
  snapshot(): GridValues {
    const spots = this.terms.nodes.moves ? this.spots.slice() : this.spots;
    return { spots, values: this.values.slice(), strikeNode: this.strikeNode };
  }

  private nodeOn(side: number): number {
    return side === LOW ? 0 : this.spots.length - 1;
  }

  private valuesOn(i: number): Float64Array {
    const factorNodes = this.grid.lowBoundary.length;
    return this.values.subarray(i * factorNodes, (i + 1) * factorNodes);
  }

  private moveTo(time: number): void {
    const { spots, strikeNode } = this;
    const { subinterval, nodes, exercise } = this.terms;
    const elapsed = time - (subinterval.from + subinterval.to) / 2;
    if (nodes.moves) {
      for (let i = 0; i < spots.length; i++) spots[i] = Math.exp(nodes.logSpots[i] + nodes.speeds[i] * elapsed);
    }
    if (!exercise) return;
    const { obstacle, dirichletSides } = this.grid;
    for (let i = 0; i < spots.length; i++) obstacle[i] = payoffAt(exercise, spots[i]) || -Infinity;
    // On the strike the holder gets the better side of the jump.
    if (strikeNode > 0) obstacle[strikeNode] = exercise.cash + exercise.shares * (exercise.from || exercise.to);
    if (dirichletSides & LOW) obstacle[0] = -Infinity;
    if (dirichletSides & HIGH) obstacle[spots.length - 1] = -Infinity;
  }

  private startBoundary(side: number, terminal: ValueFunction): void {
    const [{ spots }, { subinterval, barrierSides, maxShares }] = [this, this.terms];
    const i = this.nodeOn(side);
    const target = this.valuesOn(i);
    if (!(barrierSides & side)) {
      const inner = spots[chordNode(this, i)];
      valuesAt(terminal, inner, target);
      const innerValue = target[0];
      valuesAt(terminal, spots[i], target);
      // Where every path has crossed a barrier this boundary may lie in its layer, and a strong drift would multiply
      // that steep slope from one subinterval to the next until it reached today's spot.
      const slope = (target[0] - innerValue) / (spots[i] - inner);
      this.shares[side] = clamp(slope, -maxShares, maxShares);
      this.cash[side] = target[0] - this.shares[side] * spots[i];
    }
    if (this.grid.dirichletSides & side) this.fillValue(side, subinterval.to, target);
  }

  private sharesAt(side: number, time: number, spot: number): number {
    const { market, subinterval } = this.terms;
    return this.shares[side] * spot * Math.exp(market.dividendYield * (time - subinterval.to));
  }

  private fillCondition(side: number, from: number, to: number, target: Float64Array): void {
    if (this.grid.dirichletSides & side) this.fillValue(side, to, target);
    else target.fill(this.sharesAt(side, (from + to) / 2, 1));
  }

  private fillValue(side: number, time: number, target: Float64Array): void {
    const { market, subinterval, barrierSides, boundaries, exercise } = this.terms;
    const spot = this.spots[this.nodeOn(side)];
    const onHit = barrierSides & side ? (side === LOW ? boundaries.lower : boundaries.upper) : undefined;
    if (onHit) onHit(time, target);
    else
      target[0] = this.cash[side] * Math.exp(market.rate * (time - subinterval.to)) + this.sharesAt(side, time, spot);
    if (!exercise) return;
    // The holder may exercise an instant before the hit or on it, where a digital call struck there pays.
    raise(target, payoffAt(exercise, spot * (1 + NUDGE)));
    if (side === HIGH) raise(target, payoffAt(exercise, spot * (1 - NUDGE)));
  }
}
