// One state's grid on its way back through one subinterval: its moving nodes, boundary conditions and exercise value.
import { type LinearPayoff, linearPayoff, payoffAt } from '../../../contract/payoff.ts';
import { exposureOf, type Timeline } from '../../../contract/timeline.ts';
import { copyOf } from '../../../numerics/doubles.ts';
import { clamp, HIGH, LOW } from '../../../numerics/range.ts';
import type { Boundaries } from '../induction.ts';
import type { GridTerms, KernelGrid } from './solver.ts';
import { chordNode, type GridValues } from './values/grid-values.ts';
import { projectionOnOwnMesh } from './values/fixings.ts';
import { project } from './values/projection.ts';
import { raise, smoothOn, type ValueFunction, valuesAt } from './values/value-function.ts';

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
export const NUDGE = 1e-13;

export function maxSharesOf(timeline: Timeline): number {
  const { payoff, intervals, scale, spot } = timeline;
  let growth = 0;
  for (const { from, to, dividendYield } of intervals) growth += Math.max(-dividendYield, 0) * (to - from);
  const shares = payoff.type === 'note' ? linearPayoff(payoff).shares : 0;
  return (4 * Math.exp(growth) * Math.max(scale, spot * (shares + exposureOf(timeline).shares))) / spot;
}

/** By their number of factor nodes. */
const scratches: Float64Array[] = [];

export class Rollback {
  readonly spots: Float64Array;
  readonly values: Float64Array;
  /** Those two, which change with each step. */
  readonly now: GridValues;
  private readonly grid: KernelGrid;
  private readonly terms: RollbackTerms;
  /** By factor node. */
  private readonly onNode: Float64Array;
  /** The value at a far boundary is cash + shares·S. These are the two at the subinterval's end, by side. */
  private readonly cash = [NaN, 0, 0];
  private readonly shares = [NaN, 0, 0];

  /** `isSmooth` says that the grid would miss no detail of the `terminal` values but their singularities. */
  constructor(grid: KernelGrid, terms: RollbackTerms, terminal: ValueFunction, isSmooth: boolean) {
    const { subinterval, nodes, exercise } = terms;
    const { strikeNode } = nodes;
    this.grid = grid;
    this.terms = terms;
    this.values = grid.values;
    this.onNode = scratches[grid.lowBoundary.length] ??= new Float64Array(grid.lowBoundary.length);
    this.spots = nodes.moves ? copyOf(nodes.spots) : nodes.spots;
    this.now = { spots: this.spots, values: this.values, strikeNode };
    this.moveTo(subinterval.to);
    grid.spots.set(this.spots);
    const projection = exercise ? undefined : projectionOnOwnMesh(terminal, this.spots);
    const isProjected = projection !== undefined;
    projection?.(this.values);
    this.startBoundary(LOW, terminal, isProjected);
    this.startBoundary(HIGH, terminal, isProjected);
    if (isProjected) return;
    if (strikeNode > 0 && exercise) {
      const paying = this.spots[strikeNode] * (exercise.from > 0 ? 1 + NUDGE : 1 - NUDGE);
      valuesAt(terminal, paying, this.onNode);
      this.setValuesOn(strikeNode, this.onNode);
    }
    project(isSmooth ? smoothOn(terminal, this.spots) : terminal, this.now, exercise);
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
    const spots = this.terms.nodes.moves ? copyOf(this.spots) : this.spots;
    return { spots, values: copyOf(this.values), strikeNode: this.now.strikeNode };
  }

  private nodeOn(side: number): number {
    return side === LOW ? 0 : this.spots.length - 1;
  }

  private setValuesOn(i: number, values: Float64Array): void {
    for (let j = 0; j < values.length; j++) this.values[i * values.length + j] = values[j];
  }

  /** Puts the nodes, and what exercise pays on them, where they are at a time. */
  moveTo(time: number): void {
    const { spots, strikeNode } = this.now;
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

  private startBoundary(side: number, terminal: ValueFunction, isProjected: boolean): void {
    const { spots, values, onNode: target } = this;
    const { subinterval, barrierSides, maxShares } = this.terms;
    const i = this.nodeOn(side);
    if (!(barrierSides & side)) {
      const chord = chordNode(this.now, i);
      const inner = spots[chord];
      if (!isProjected) valuesAt(terminal, inner, target);
      const innerValue = isProjected ? values[chord * target.length] : target[0];
      if (isProjected) for (let j = 0; j < target.length; j++) target[j] = values[i * target.length + j];
      else valuesAt(terminal, spots[i], target);
      // Where every path has crossed a barrier this boundary may lie in its layer, and a strong drift would multiply
      // that steep slope from one subinterval to the next until it reached today's spot.
      const slope = (target[0] - innerValue) / (spots[i] - inner);
      this.shares[side] = clamp(slope, -maxShares, maxShares);
      this.cash[side] = target[0] - this.shares[side] * spots[i];
    }
    if (this.grid.dirichletSides & side) this.fillValue(side, subinterval.to, target);
    this.setValuesOn(i, target);
  }

  private sharesAt(side: number, time: number, spot: number): number {
    const { market, subinterval } = this.terms;
    const shares = this.shares[side];
    return shares && shares * spot * Math.exp(market.dividendYield * (time - subinterval.to));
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
    else {
      const cash = this.cash[side];
      target[0] = (cash && cash * Math.exp(market.rate * (time - subinterval.to))) + this.sharesAt(side, time, spot);
    }
    if (!exercise) return;
    // The holder may exercise an instant before the hit or on it, where a digital call struck there pays.
    raise(target, payoffAt(exercise, spot * (1 + NUDGE)));
    if (side === HIGH) raise(target, payoffAt(exercise, spot * (1 - NUDGE)));
  }
}
