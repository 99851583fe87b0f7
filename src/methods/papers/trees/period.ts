import { lowerAt, upperAt } from '../../../contract/timeline.ts';
import { clamp, type Range } from '../../../numerics/range.ts';
import { Induction, type TreePeriod } from './induction.ts';
import { deadLayersAt, EXTRA_STEPS, layerAt, logSpotAt, type TreeMesh } from './mesh.ts';
import type { NodeArray } from './nodes.ts';
import { type StateSlices, valuationOn } from './slice.ts';
import { type Meter, stepCost } from './work.ts';

/**
 * Gathers every second layer of `span` into a slice, as the induction passes the three steps that are blended.
 * `barriers` are the barriers' layers, which become the ends of the slice if they are finite.
 */
function blendOf(induction: Induction, mesh: TreeMesh, array: NodeArray, span: Range, barriers: readonly number[]) {
  const count = Math.max(Math.floor((span.high - span.low) / 2) + 1, 0);
  const layers = Array.from({ length: count }, (_, i) => span.low + 2 * i);
  const offset = Number.isFinite(barriers[0]) ? 1 : 0;
  const all = [barriers[0], ...layers, barriers[1]].filter(Number.isFinite);
  const spots = Float64Array.from(all.map((layer) => Math.exp(logSpotAt(mesh, induction.base + layer, mesh.from))));
  const slice = { spots, values: new Float64Array(all.length), thetas: new Float64Array(all.length) };
  function add(weight: number, thetaWeight: number): void {
    const { nodes, parity } = induction;
    for (let i = 0; i < count; i++) {
      const value = nodes.doubles[nodes.indexOf(array, layers[i], parity)];
      slice.values[offset + i] += weight * value;
      slice.thetas[offset + i] += thetaWeight * value;
    }
  }
  return { slice, add };
}

/**
 * How many steps to take, and the weights of the values then and two and four steps further. Unbumped, this is BIL's
 * straight line between the first two. A volatility bump moves the start along that line, which alone would lose most
 * of volga, so the curvature in time is added over the distance moved. Where a level crosses the layers, values ripple
 * in time and cannot be carried that far: the count then follows the bump, and a parabola covers what is left.
 */
function timeBlend({ mesh, smoothed }: TreePeriod, bumpedStep: number) {
  const fractionWith = (step: number) => ((mesh.interval.to - mesh.from) / step - mesh.steps) / 2;
  const morePairs = smoothed ? Math.max(Math.floor(fractionWith(bumpedStep)), -Math.floor(mesh.steps / 2)) : 0;
  const fraction = fractionWith(bumpedStep) - morePairs;
  const curvature = (smoothed ? fraction * (fraction - 1) : (fraction - fractionWith(mesh.timeStep)) ** 2) / 2;
  const tilt = fraction - 0.5;
  return {
    steps: mesh.steps + 2 * morePairs,
    values: [1 - fraction + curvature, fraction - 2 * curvature, curvature],
    thetas: [1 - tilt, 2 * tilt - 1, -tilt].map((weight) => weight / (2 * bumpedStep)),
  };
}

function blendsOf(induction: Induction, { contract, mesh }: TreePeriod) {
  const { base, nodes, aliveSpan, wholeSpan } = induction;
  // On three branches, odd and even layers can drift apart when the middle one is light, so only one kind is read.
  const spotLayer = Math.round(layerAt(mesh, Math.log(contract.timeline.spot), mesh.from));
  const readParity = (mesh.branching === 'trinomial' ? spotLayer : mesh.steps) - base;
  const nodesIn = (low: number, high: number) => ({ low: low + Math.abs((low - readParity) % 2), high });
  const dead = deadLayersAt(mesh, mesh.from);
  // Barriers count as nodes, also when they lie between two of them. So does the end of a corridor outside the domain.
  const low = clamp(dead.low - base, aliveSpan.low - 2, aliveSpan.high - 1);
  const high = Math.max(Math.min(dead.high - base, aliveSpan.high + 2), aliveSpan.low + 1, low + 1);
  const barriers = [low < aliveSpan.low ? -Infinity : low, high > aliveSpan.high ? Infinity : high] as const;
  const inside = nodesIn(Math.max(low + 1, aliveSpan.low), Math.min(high - 1, aliveSpan.high));
  return {
    barriers,
    alive: blendOf(induction, mesh, nodes.alive, inside, barriers),
    knockedIn: contract.knocksIn
      ? blendOf(induction, mesh, nodes.knockedIn, nodesIn(wholeSpan.low, wholeSpan.high), [-Infinity, Infinity])
      : undefined,
  };
}

/** Rolls one interval back to its start. Thetas are those of a point that moves with the layers. */
export function solvePeriod(period: TreePeriod, meter: Meter): StateSlices {
  const { contract, mesh, market, skipped = 0 } = period;
  const induction = new Induction(period);
  const cost = stepCost(contract.timeline, mesh);
  const weights = timeBlend(period, induction.timeStep);
  for (let step = skipped; step < weights.steps; step++) {
    induction.stepBack();
    meter.spend(cost);
  }
  const { barriers, alive, knockedIn } = blendsOf(induction, period);
  for (let extra = 0; extra <= EXTRA_STEPS; extra++) {
    if (extra > 0) induction.stepBack();
    if (extra % 2 === 1) continue;
    induction.applyBarriers(Infinity);
    alive.add(weights.values[extra / 2], weights.thetas[extra / 2]);
    knockedIn?.add(weights.values[extra / 2], weights.thetas[extra / 2]);
  }
  const { spots, values, thetas } = alive.slice;
  [lowerAt, upperAt].forEach((levelAt, side) => {
    if (!Number.isFinite(barriers[side])) return;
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
