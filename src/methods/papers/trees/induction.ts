import { type StateInterval, lowerAt, upperAt } from '../../../contract/timeline.ts';
import type { Range } from '../../../numerics/range.ts';
import type { TreeContract, TerminalValues } from './contract.ts';
import { aliveLayers, branchesUnder, layerAt, logSpotAt, type TreeMesh, ON_LAYER, timeStepUnder } from './mesh.ts';
import { type NodeArray, TreeNodes } from './nodes.ts';

/** One interval to solve. */
export interface TreePeriod {
  readonly contract: TreeContract;
  readonly mesh: TreeMesh;
  /** The mesh's interval, with the market perhaps bumped. */
  readonly market: StateInterval;
  readonly terminal: TerminalValues;
  /** How many of the mesh's steps `terminal` already covers. */
  readonly skipped?: number;
  /**
   * A barrier or a strike that slopes across the layers crosses each at some step, and a bump that changes that step
   * makes the price jump. Smoothing splits the hit between the steps on either side.
   */
  readonly smoothed?: boolean;
}

/** A barrier, with layers counted outwards through it: negated for a lower one. */
interface LayerBarrier {
  readonly outwards: 1 | -1;
  readonly levelAt: (interval: StateInterval, time: number) => number;
  /** Layers crossed in a step. */
  readonly speed: number;
  readonly lastLayer: number;
}

/** Backward induction through one interval, a step at a time. Its layers count from `base`. */
export class Induction {
  readonly nodes: TreeNodes;
  readonly base: number;
  readonly aliveSpan: Range;
  readonly wholeSpan: Range;
  readonly timeStep: number;
  time = NaN;
  parity = 0;
  private taken: number;
  private readonly weights;
  private readonly barriers: LayerBarrier[] = [];
  private readonly paying = { low: 0, high: 0, cash: 0, shares: 0 };

  constructor(private readonly period: TreePeriod) {
    const { contract, mesh, market, terminal, skipped = 0 } = period;
    const alive = aliveLayers(mesh);
    const whole = contract.knocksIn ? mesh.domain : alive;
    const base = whole.low - Math.abs((whole.low + skipped) % 2);
    const { down, middle, up } = branchesUnder(mesh, market);
    this.base = base;
    this.aliveSpan = { low: (alive.low - base) | 0, high: (alive.high - base) | 0 };
    this.wholeSpan = { low: (whole.low - base) | 0, high: (whole.high - base) | 0 };
    this.timeStep = timeStepUnder(mesh, market);
    const discount = Math.exp(-market.rate * this.timeStep);
    this.weights = { down: discount * down, middle: discount * middle, up: discount * up };
    for (const outwards of [-1, 1] as const) {
      const [barrier, levelAt] = outwards < 0 ? [market.lower, lowerAt] : [market.upper, upperAt];
      if (!barrier) continue;
      const speed = (Math.abs(barrier.slope - mesh.drift) * this.timeStep) / mesh.spacing;
      this.barriers.push({ outwards, levelAt, speed, lastLayer: outwards < 0 ? base - alive.low : alive.high - base });
    }
    this.taken = skipped;
    this.time = market.to - skipped * this.timeStep;
    const nodes = (this.nodes = new TreeNodes(this.wholeSpan.high, mesh.branching === 'trinomial' ? 3 : 2));
    const logSpot = (layer: number) => logSpotAt(mesh, base + layer, this.time);
    if (contract.knocksIn) nodes.fill(nodes.knockedIn, this.wholeSpan, (layer) => terminal.knockedIn(logSpot(layer)));
    nodes.fill(nodes.alive, this.aliveSpan, (layer) => terminal.alive(logSpot(layer)));
    if (contract.american) this.fillSpots();
    this.applyBarriers(Infinity);
  }

  stepBack(): void {
    const { nodes, weights } = this;
    const { contract, market } = this.period;
    this.time = market.to - ++this.taken * this.timeStep;
    this.parity ^= 1;
    nodes.step(nodes.alive, this.aliveSpan, this.parity, weights);
    if (contract.knocksIn) nodes.step(nodes.knockedIn, this.wholeSpan, this.parity, weights);
    if (contract.american) this.exercise(contract.knocksIn ? nodes.knockedIn : nodes.alive);
    this.applyBarriers(2);
  }

  /** What a knock-out is worth when it hits a barrier at this level now. */
  knockOutValue(level: number, time: number, blur = 0): number {
    const { contract, market, terminal } = this.period;
    return contract.orBlurredExercise(contract.rebateAt(time, market, terminal), level, blur);
  }

  /** Sets the nodes on and beyond the barriers, as far as the next step's barriers and `depth` layers more. */
  applyBarriers(depth: number): void {
    const { nodes, parity, time } = this;
    const { contract, mesh, market, smoothed } = this.period;
    const { low, high } = this.aliveSpan;
    for (const { outwards, levelAt, speed, lastLayer } of this.barriers) {
      const level = levelAt(market, time);
      const position = outwards * (layerAt(mesh, level, time) - this.base);
      const smoothing = smoothed ? speed : 0;
      const first = Math.max(Math.ceil(position - smoothing - ON_LAYER), lastLayer - (high - low));
      const last = Math.min(position + speed + depth, lastLayer);
      if (first > last) continue;
      const blur = smoothed ? Math.abs(levelAt(market, time + this.timeStep) - level) : 0;
      const knockedOut = contract.knocksIn ? 0 : this.knockOutValue(level, time, blur);
      for (let out = nodes.nodeFrom(first, parity); out <= last; out += nodes.stride) {
        const index = nodes.indexOf(nodes.alive, outwards * out, parity);
        const hit = contract.knocksIn
          ? nodes.doubles[nodes.indexOf(nodes.knockedIn, outwards * out, parity)]
          : knockedOut;
        const spared = smoothing > 0 ? (position + smoothing - out) / (2 * smoothing) : 0;
        nodes.doubles[index] = spared > 0 ? hit + spared * (nodes.doubles[index] - hit) : hit;
      }
    }
  }

  /** Each node's spot at the interval's end. */
  private fillSpots(): void {
    const { nodes, wholeSpan } = this;
    const { mesh, market } = this.period;
    for (let parity = 0; parity < 2; parity++) {
      for (let layer = nodes.nodeFrom(wholeSpan.low, parity); layer <= wholeSpan.high; layer += nodes.stride) {
        const logSpot = logSpotAt(mesh, this.base + layer, market.to);
        nodes.doubles[nodes.indexOf(nodes.spots, layer, parity)] = Math.exp(logSpot);
      }
    }
  }

  /** A node on the strike counts as in the money for a put too, since a path that touches it also crosses it. */
  private exercise(array: NodeArray): void {
    const { paying, base, time } = this;
    const { contract, mesh, market, smoothed } = this.period;
    const { low, high } = this.wholeSpan;
    const blur = smoothed ? Math.abs(mesh.drift) * this.timeStep : 0;
    paying.low = Math.max(Math.ceil(layerAt(mesh, contract.logFrom + blur, time) - ON_LAYER) - base, low);
    paying.high = Math.min(Math.floor(layerAt(mesh, contract.logTo - blur, time) + ON_LAYER) - base, high);
    paying.cash = contract.piece.cash;
    paying.shares = contract.piece.shares * (mesh.drift === 0 ? 1 : Math.exp(mesh.drift * (time - market.to)));
    this.nodes.exercise(array, paying, this.parity);
    if (blur === 0) return;
    const straddling = contract.logTo === Infinity ? paying.low - 1 : paying.high + 1;
    if (straddling < low || straddling > high || this.nodes.nodeFrom(straddling, this.parity) !== straddling) return;
    const index = this.nodes.indexOf(array, straddling, this.parity);
    const logSpot = logSpotAt(mesh, base + straddling, time);
    this.nodes.doubles[index] = contract.orBlurredExercise(this.nodes.doubles[index], logSpot, blur);
  }
}
