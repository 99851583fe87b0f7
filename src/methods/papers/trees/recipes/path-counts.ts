// Costabile's formulas: the chance of each terminal node, times the fraction of the paths to it that touch no barrier,
// by André's reflection principle.
import type { StateInterval } from '../../../../contract/timeline.ts';
import { clamp, type Range } from '../../../../numerics/range.ts';
import type { TreeContract, TerminalValues } from '../contract.ts';
import { branchesUnder, deadLayersAt, layerAt, logSpotAt, type TreeMesh, timeStepUnder } from '../mesh.ts';
import type { Meter } from '../work.ts';

/** A reflection under this fraction of the paths is lost in rounding. */
const NEGLIGIBLE = 1e-18;

// Microseconds, fitted to timings on one AMD EPYC core.
const COEFFICIENT_COST = 0.012;
const TERM_COST = 0.05;

/** ln C(n, j) for every j, less that of the middle one. The coefficients themselves overflow from n = 1030. */
function logCoefficients(n: number, meter: Meter): Float64Array {
  const logs = new Float64Array(n + 1);
  for (let j = Math.ceil(n / 2) + 1; j <= n; j++) {
    logs[j] = logs[n - j] = logs[j - 1] + Math.log((n - j + 1) / j);
    meter.spend(2 * COEFFICIENT_COST);
  }
  return logs;
}

/** The counts of up moves that matter: ten standard deviations, and the lean of a payoff that grows with the spot. */
function likelyUps({ steps, spacing }: TreeMesh, up: number): Range {
  const spread = 5 * Math.sqrt(steps) + 5;
  return {
    low: Math.max(Math.floor(steps * up - spread), 0),
    high: Math.min(Math.ceil(steps * (up + spacing / 2) + spread), steps),
  };
}

/** The microseconds to set up `countedValues` and ask it for this many nodes. */
export function countingCost(mesh: TreeMesh, nodes: number): number {
  const { low, high } = likelyUps(mesh, 0.5);
  return COEFFICIENT_COST * mesh.steps + TERM_COST * (high - low) * nodes;
}

/** C(n, image) / C(n, ups) */
const coefficientRatio = (logs: Float64Array, image: number, ups: number): number =>
  image >= 0 && image < logs.length ? Math.exp(logs[image] - logs[ups]) : 0;

/** The fraction that hit a barrier, of the paths from layer `start` with `ups` up moves that end inside. */
function touchedFraction(logs: Float64Array, dead: Range, start: number, ups: number): number {
  const [below, above] = [start - dead.low, dead.high - start];
  let fraction = 0;
  // Each reflection shifts the count of up moves: in the lower barrier first, or in the upper one, and then by turns.
  for (let turn = 0, rise = 0, fall = 0, term = 1; term > NEGLIGIBLE; turn++) {
    rise += turn % 2 === 0 ? below : above;
    fall += turn % 2 === 0 ? above : below;
    term = coefficientRatio(logs, ups + rise, ups) + coefficientRatio(logs, ups - fall, ups);
    fraction += turn % 2 === 0 ? term : -term;
  }
  return clamp(fraction, 0, 1);
}

/** The values of a European contract `mesh.steps` steps before maturity, with no rebate paid at the hit. */
export function countedValues(
  contract: TreeContract,
  mesh: TreeMesh,
  market: StateInterval,
  meter: Meter,
): TerminalValues {
  const { steps } = mesh;
  const duration = steps * timeStepUnder(mesh, market);
  const { down, up } = branchesUnder(mesh, market);
  const logs = logCoefficients(steps, meter);
  const { low, high } = likelyUps(mesh, up);
  const mode = Math.round(steps * up);
  const chances = Float64Array.from({ length: high - low + 1 }, (_, i) =>
    Math.exp(logs[low + i] - logs[mode] + (low + i - mode) * Math.log(up / down)),
  );
  const weight = Math.exp(-market.rate * duration) / chances.reduce((sum, chance) => sum + chance);
  const dead = deadLayersAt(mesh, market.to);
  const rebate = contract.timeline.rebate.amount;

  const expect = (logSpot: number, worth: (payoff: number, touched: number) => number) => {
    const start = Math.round(layerAt(mesh, logSpot, market.to - duration));
    let sum = 0;
    for (let ups = low; ups <= high; ups++) {
      const end = start + 2 * ups - steps;
      const inside = Math.min(start, end) > dead.low && Math.max(start, end) < dead.high;
      const touched = inside ? touchedFraction(logs, dead, start, ups) : 1;
      sum += chances[ups - low] * worth(contract.payoffAt(logSpotAt(mesh, end, market.to)), touched);
    }
    meter.spend(TERM_COST * chances.length);
    return weight * sum;
  };
  const worth = (payoff: number, touched: number) =>
    contract.knocksIn ? touched * payoff + (1 - touched) * rebate : touched * rebate + (1 - touched) * payoff;
  return { alive: (x) => expect(x, worth), knockedIn: (x) => expect(x, (payoff) => payoff), rebate };
}
