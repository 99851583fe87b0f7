// Projects a fixing onto the mesh that its values are already on, as daily fixings do hundreds of times. Beside a level,
// the projection is a small matrix on the gap between the two sides' values, which is the same every day.
import { locate } from '../../../../numerics/lagrange.ts';
import { project } from './projection.ts';
import { filled, type ValueFunction } from './value-function.ts';

/** A level changes the nodes of the cubic through its cell, and their hat functions reach this much further. */
const NODES = 4;
const MARGIN = 2;

interface LevelWeights {
  /** The first node above the level, and the first that it changes. */
  readonly above: number;
  readonly first: number;
  /** What sampling leaves out of the projection of a cubic that is cut off above the level: by node, then its value there. */
  readonly weights: Float64Array;
}

function weightsAt(spots: Float64Array, level: number): LevelWeights | undefined {
  const weights = new Float64Array(NODES * NODES);
  if (level < spots[0] || level > spots[spots.length - 1])
    return { above: level < spots[0] ? 0 : spots.length, first: -1, weights };
  const cell = locate(spots, level);
  const first = cell - 1;
  if (first < MARGIN || first + NODES + MARGIN > spots.length) return undefined;
  const cubics = filled(
    (spot, target) => {
      target.fill(Number(spot < level));
      for (let one = 0; one < NODES; one++) {
        for (let other = 0; other < NODES; other++) {
          if (other !== one) target[one] *= (spot - spots[first + other]) / (spots[first + one] - spots[first + other]);
        }
      }
    },
    [level],
  );
  const window = spots.subarray(first - MARGIN, first + NODES + MARGIN);
  const values = new Float64Array(NODES * window.length);
  project(cubics, { spots: window, values, strikeNode: 0 });
  weights.set(values.subarray(NODES * MARGIN, NODES * (MARGIN + NODES)));
  for (let node = 0; first + node <= cell; node++) weights[(NODES + 1) * node] -= 1;
  return { above: cell + 1, first, weights };
}

const known = new WeakMap<Float64Array, Map<number, LevelWeights | undefined>>();

function cachedWeights(spots: Float64Array, level: number): LevelWeights | undefined {
  let byLevel = known.get(spots);
  if (!byLevel) known.set(spots, (byLevel = new Map<number, LevelWeights | undefined>()));
  let weights = byLevel.get(level);
  if (!weights) byLevel.set(level, (weights = weightsAt(spots, level)));
  return weights;
}

/** What a value function is throughout a range of spots, if that is a constant or a grid on the mesh. */
function smoothPart(values: ValueFunction, spots: Float64Array, low: number, high: number): ValueFunction | undefined {
  if (!values.spliced) return values.isConstant || values.grid?.spots === spots ? values : undefined;
  const { outer, inner, min, max } = values.spliced;
  if (min <= low && high <= max) return smoothPart(inner, spots, low, high);
  return max <= low || high <= min ? smoothPart(outer, spots, low, high) : undefined;
}

/** The nodes on one side of a fixing, which take the values of a hit. */
interface HitSide extends LevelWeights {
  readonly hit: ValueFunction;
  readonly isBelow: boolean;
}

// Shared, since each use ends before the next begins.
let [onNode, gaps] = [new Float64Array(), new Float64Array()];

function fillHits({ hit, isBelow, above }: HitSide, values: Float64Array): void {
  const factorNodes = onNode.length;
  const first = isBelow ? 0 : above * factorNodes;
  const end = isBelow ? above * factorNodes : values.length;
  if (hit.grid) {
    const source = hit.grid.values;
    for (let at = first; at < end; at++) values[at] = source[at];
    return;
  }
  hit.continuationAt(0, onNode);
  for (let j = 0; j < factorNodes; j++) {
    const value = onNode[j];
    for (let at = first + j; at < end; at += factorNodes) values[at] = value;
  }
}

function correct({ hit, isBelow, first, weights }: HitSide, inner: Float64Array, values: Float64Array): void {
  if (first < 0) return;
  const factorNodes = onNode.length;
  const origin = first * factorNodes;
  if (!hit.grid) hit.continuationAt(0, onNode);
  for (let at = 0; at < gaps.length; at++) {
    const gap = inner[origin + at] - (hit.grid ? hit.grid.values[origin + at] : onNode[at % factorNodes]);
    gaps[at] = isBelow ? -gap : gap;
  }
  for (let node = 0, row = 0; node < NODES; node++, row += NODES) {
    for (let j = 0; j < factorNodes; j++) {
      const early = weights[row] * gaps[j] + weights[row + 1] * gaps[factorNodes + j];
      const late = weights[row + 2] * gaps[2 * factorNodes + j] + weights[row + 3] * gaps[3 * factorNodes + j];
      values[origin + node * factorNodes + j] += early + late;
    }
  }
}

/** Writes the values on every node. It reads the grids anew each time, and the target must be none of them. */
export type Projection = (target: Float64Array) => void;

/** Given for values that are on this mesh already, and for a fixing of such values. */
export function projectionOnOwnMesh(valueFunction: ValueFunction, spots: Float64Array): Projection | undefined {
  const { spliced } = valueFunction;
  const inner = (spliced?.inner ?? valueFunction).grid;
  if (inner?.spots !== spots) return undefined;
  const sides: HitSide[] = [];
  for (let side = 0; spliced && side < 2; side++) {
    const isBelow = side === 0;
    const level = isBelow ? spliced.min : spliced.max;
    if (isBelow ? level < spots[0] : level > spots[spots.length - 1]) continue;
    const hit = smoothPart(spliced.outer, spots, isBelow ? 0 : level, isBelow ? level : Infinity);
    const beside = hit && cachedWeights(spots, level);
    if (!beside) return undefined;
    sides.push({ hit, isBelow, above: beside.above, first: beside.first, weights: beside.weights });
  }
  const factorNodes = inner.values.length / spots.length;
  return (target) => {
    if (onNode.length !== factorNodes)
      [onNode, gaps] = [1, NODES].map((count) => new Float64Array(count * factorNodes));
    target.set(inner.values);
    for (const side of sides) fillHits(side, target);
    for (const side of sides) correct(side, inner.values, target);
  };
}
