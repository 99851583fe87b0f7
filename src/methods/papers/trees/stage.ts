import { lowerAt, upperAt } from '../../../contract/timeline.ts';
import type { Range } from '../../../numerics/range.ts';
import { Induction, type Stage } from './induction.ts';
import { deadLayersAt, EXTRA_STEPS, layerAt, logSpotAt, type Mesh } from './mesh.ts';
import type { Row } from './rows.ts';
import { emptySlice, type Slice, type Slices, valuationOn } from './slice.ts';
import { type Meter, stepCost } from './work.ts';

/** Gathers every second layer of a row into a slice, as the induction passes the three steps that are blended. */
class Blend {
  readonly slice: Slice;
  private readonly induction: Induction;
  private readonly row: Row;
  private readonly first: number;
  private readonly count: number;
  private readonly offset: number;

  /** `walls` are the layers that get a place of their own at the ends of the slice, if they are finite. */
  constructor(induction: Induction, mesh: Mesh, row: Row, nodes: Range, walls: readonly [number, number]) {
    this.induction = induction;
    this.row = row;
    this.first = nodes.low;
    this.count = Math.max(Math.floor((nodes.high - nodes.low) / 2) + 1, 0);
    const layers = Array.from({ length: this.count }, (_, i) => nodes.low + 2 * i);
    this.offset = Number.isFinite(walls[0]) ? 1 : 0;
    const all = [walls[0], ...layers, walls[1]].filter(Number.isFinite);
    this.slice = emptySlice(all.length);
    all.forEach((layer, i) => (this.slice.spots[i] = Math.exp(logSpotAt(mesh, induction.base + layer, mesh.from))));
  }

  add(weight: number, thetaWeight: number): void {
    const { rows, parity } = this.induction;
    for (let i = 0; i < this.count; i++) {
      const value = rows.doubles[rows.indexOf(this.row, this.first + 2 * i, parity)];
      this.slice.values[this.offset + i] += weight * value;
      this.slice.thetas[this.offset + i] += thetaWeight * value;
    }
  }
}

/**
 * How many steps to take, and the weights of the values then and two and four steps further. Unbumped, this is BIL's
 * straight line between the first two. A volatility bump moves the start along that line, which alone would lose most
 * of volga, so the curvature in time is added over the distance moved. Where a level crosses the layers, values ripple
 * in time and cannot be carried that far: the count then follows the bump, and a parabola covers what is left.
 */
function timeBlend({ mesh, feathered }: Stage, bumpedStep: number) {
  const shareWith = (step: number) => ((mesh.interval.to - mesh.from) / step - mesh.steps) / 2;
  const morePairs = feathered ? Math.max(Math.floor(shareWith(bumpedStep)), -Math.floor(mesh.steps / 2)) : 0;
  const share = shareWith(bumpedStep) - morePairs;
  const bend = (feathered ? share * (share - 1) : (share - shareWith(mesh.timeStep)) ** 2) / 2;
  const tilt = share - 0.5;
  return {
    steps: mesh.steps + 2 * morePairs,
    values: [1 - share + bend, share - 2 * bend, bend],
    thetas: [1 - tilt, 2 * tilt - 1, -tilt].map((weight) => weight / (2 * bumpedStep)),
  };
}

function blendsOf(induction: Induction, { claim, mesh }: Stage) {
  const { base, rows, aliveSpan, wholeSpan } = induction;
  // On three branches, odd and even layers can drift apart when the middle one is light, so only one kind is read.
  const spotLayer = Math.round(layerAt(mesh, Math.log(claim.timeline.spot), mesh.from));
  const readParity = (mesh.branching === 'trinomial' ? spotLayer : mesh.steps) - base;
  const nodesIn = (low: number, high: number) => ({ low: low + Math.abs((low - readParity) % 2), high });
  const dead = deadLayersAt(mesh, mesh.from);
  // Barriers count as nodes, also when they lie between two of them. So does the edge of a corridor out of reach.
  const low = Math.min(Math.max(dead.low - base, aliveSpan.low - 2), aliveSpan.high - 1);
  const high = Math.max(Math.min(dead.high - base, aliveSpan.high + 2), aliveSpan.low + 1, low + 1);
  const walls = [low < aliveSpan.low ? -Infinity : low, high > aliveSpan.high ? Infinity : high] as const;
  const inside = nodesIn(Math.max(low + 1, aliveSpan.low), Math.min(high - 1, aliveSpan.high));
  return {
    walls,
    alive: new Blend(induction, mesh, rows.alive, inside, walls),
    knockedIn: claim.knocksIn
      ? new Blend(induction, mesh, rows.knockedIn, nodesIn(wholeSpan.low, wholeSpan.high), [-Infinity, Infinity])
      : undefined,
  };
}

/** Rolls one interval back to its start. Thetas are those of a point that moves with the layers. */
export function solveStage(stage: Stage, meter: Meter): Slices {
  const { claim, mesh, market, skipped = 0 } = stage;
  const induction = new Induction(stage);
  const cost = stepCost(claim.timeline, mesh);
  const weights = timeBlend(stage, induction.timeStep);
  for (let step = skipped; step < weights.steps; step++) {
    induction.stepBack();
    meter.spend(cost);
  }
  const { walls, alive, knockedIn } = blendsOf(induction, stage);
  for (let extra = 0; extra <= EXTRA_STEPS; extra++) {
    if (extra > 0) induction.stepBack();
    if (extra % 2 === 1) continue;
    induction.applyBarriers(Infinity);
    alive.add(weights.values[extra / 2], weights.thetas[extra / 2]);
    knockedIn?.add(weights.values[extra / 2], weights.thetas[extra / 2]);
  }
  const { spots, values, thetas } = alive.slice;
  [lowerAt, upperAt].forEach((levelAt, side) => {
    if (!Number.isFinite(walls[side])) return;
    const index = side === 0 ? 0 : spots.length - 1;
    if (knockedIn) {
      ({ price: values[index], theta: thetas[index] } = valuationOn(knockedIn.slice, spots[index]));
      return;
    }
    const hitAt = (time: number) => induction.knockOutValue(levelAt(market, time), time);
    values[index] = hitAt(mesh.from);
    thetas[index] = (hitAt(mesh.from + mesh.timeStep) - values[index]) / mesh.timeStep;
  });
  return { alive: alive.slice, knockedIn: knockedIn?.slice };
}
