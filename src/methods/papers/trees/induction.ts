import { type StateInterval, lowerAt, upperAt } from '../../../contract/timeline.ts';
import type { Range } from '../../../numerics/range.ts';
import type { Claim, Ending } from './claim.ts';
import {
  aliveLayers,
  type Branches,
  branchesUnder,
  layerAt,
  logSpotAt,
  type Mesh,
  ON_LAYER,
  timeStepUnder,
} from './mesh.ts';
import { type Row, Rows } from './rows.ts';

/** One interval to solve. */
export interface Stage {
  readonly claim: Claim;
  readonly mesh: Mesh;
  /** The mesh's interval, with the market perhaps bumped. */
  readonly market: StateInterval;
  readonly ending: Ending;
  /** How many of the mesh's steps `ending` already covers. */
  readonly skipped?: number;
  /**
   * A barrier or a strike that slopes across the layers takes each at some step, and a bump that moves that step makes the price
   * jump. Feathering shares the hit between the steps on either side.
   */
  readonly feathered?: boolean;
}

/** A barrier, with layers counted outwards through it: negated for a lower one. */
interface Wall {
  readonly outwards: 1 | -1;
  readonly levelAt: (interval: StateInterval, time: number) => number;
  /** Layers crossed in a step. */
  readonly speed: number;
  readonly lastLayer: number;
}

/** Backward induction through one interval, a step at a time. Its layers count from `base`. */
export class Induction {
  readonly rows: Rows;
  readonly base: number;
  readonly aliveSpan: Range;
  readonly wholeSpan: Range;
  readonly timeStep: number;
  time = NaN;
  parity = 0;
  private taken: number;
  private readonly stage: Stage;
  private readonly weights: Branches;
  private readonly walls: Wall[] = [];
  private readonly paying = { low: 0, high: 0, cash: 0, shares: 0 };

  constructor(stage: Stage) {
    const { claim, mesh, market, ending, skipped = 0 } = stage;
    const alive = aliveLayers(mesh);
    const whole = claim.knocksIn ? mesh.reach : alive;
    const base = whole.low - Math.abs((whole.low + skipped) % 2);
    const { down, middle, up } = branchesUnder(mesh, market);
    this.stage = stage;
    this.base = base;
    this.aliveSpan = { low: (alive.low - base) | 0, high: (alive.high - base) | 0 };
    this.wholeSpan = { low: (whole.low - base) | 0, high: (whole.high - base) | 0 };
    this.timeStep = timeStepUnder(mesh, market);
    const discount = Math.exp(-market.rate * this.timeStep);
    this.weights = { down: discount * down, middle: discount * middle, up: discount * up };
    const speed = (slope: number) => (Math.abs(slope - mesh.drift) * this.timeStep) / mesh.spacing;
    if (market.lower) {
      this.walls.push({
        outwards: -1,
        levelAt: lowerAt,
        speed: speed(market.lower.slope),
        lastLayer: base - alive.low,
      });
    }
    if (market.upper) {
      this.walls.push({
        outwards: 1,
        levelAt: upperAt,
        speed: speed(market.upper.slope),
        lastLayer: alive.high - base,
      });
    }
    this.taken = skipped;
    this.time = market.to - skipped * this.timeStep;
    const rows = (this.rows = new Rows(this.wholeSpan.high, mesh.branching === 'trinomial' ? 3 : 2));
    const logSpot = (layer: number) => logSpotAt(mesh, base + layer, this.time);
    if (claim.knocksIn) rows.fill(rows.knockedIn, this.wholeSpan, (layer) => ending.knockedIn(logSpot(layer)));
    rows.fill(rows.alive, this.aliveSpan, (layer) => ending.alive(logSpot(layer)));
    if (claim.american) this.fillSpots();
    this.applyBarriers(Infinity);
  }

  stepBack(): void {
    const { rows, weights } = this;
    const { claim, market } = this.stage;
    this.time = market.to - ++this.taken * this.timeStep;
    this.parity ^= 1;
    rows.step(rows.alive, this.aliveSpan, this.parity, weights);
    if (claim.knocksIn) rows.step(rows.knockedIn, this.wholeSpan, this.parity, weights);
    if (claim.american) this.exercise(claim.knocksIn ? rows.knockedIn : rows.alive);
    this.applyBarriers(2);
  }

  /** What a knock-out is worth when it hits a barrier at this level now. */
  knockOutValue(level: number, time: number, blur = 0): number {
    const { claim, market, ending } = this.stage;
    return claim.orBlurredExercise(claim.rebateAt(time, market, ending), level, blur);
  }

  /** Sets the nodes on and beyond the barriers, as far as the next step's barriers and `depth` layers more. */
  applyBarriers(depth: number): void {
    const { rows, parity, time } = this;
    const { claim, mesh, market, feathered } = this.stage;
    const { low, high } = this.aliveSpan;
    for (const { outwards, levelAt, speed, lastLayer } of this.walls) {
      const level = levelAt(market, time);
      const position = outwards * (layerAt(mesh, level, time) - this.base);
      const feather = feathered ? speed : 0;
      const first = Math.max(Math.ceil(position - feather - ON_LAYER), lastLayer - (high - low));
      const last = Math.min(position + speed + depth, lastLayer);
      if (first > last) continue;
      const blur = feathered ? Math.abs(levelAt(market, time + this.timeStep) - level) : 0;
      const knockedOut = claim.knocksIn ? 0 : this.knockOutValue(level, time, blur);
      for (let out = rows.nodeFrom(first, parity); out <= last; out += rows.stride) {
        const index = rows.indexOf(rows.alive, outwards * out, parity);
        const hit = claim.knocksIn ? rows.doubles[rows.indexOf(rows.knockedIn, outwards * out, parity)] : knockedOut;
        const spared = feather > 0 ? (position + feather - out) / (2 * feather) : 0;
        rows.doubles[index] = spared > 0 ? hit + spared * (rows.doubles[index] - hit) : hit;
      }
    }
  }

  /** Each node's spot at the interval's end. */
  private fillSpots(): void {
    const { rows, wholeSpan } = this;
    const { mesh, market } = this.stage;
    for (let parity = 0; parity < 2; parity++) {
      for (let layer = rows.nodeFrom(wholeSpan.low, parity); layer <= wholeSpan.high; layer += rows.stride) {
        rows.doubles[rows.indexOf(rows.spots, layer, parity)] = Math.exp(logSpotAt(mesh, this.base + layer, market.to));
      }
    }
  }

  /** A node on the strike counts as in the money for a put too, since a path that touches it also crosses it. */
  private exercise(row: Row): void {
    const { paying, base, time } = this;
    const { claim, mesh, market, feathered } = this.stage;
    const blur = feathered ? Math.abs(mesh.drift) * this.timeStep : 0;
    paying.low = Math.max(Math.ceil(layerAt(mesh, claim.logFrom + blur, time) - ON_LAYER) - base, this.wholeSpan.low);
    paying.high = Math.min(Math.floor(layerAt(mesh, claim.logTo - blur, time) + ON_LAYER) - base, this.wholeSpan.high);
    paying.cash = claim.piece.cash;
    paying.shares = claim.piece.shares * (mesh.drift === 0 ? 1 : Math.exp(mesh.drift * (time - market.to)));
    this.rows.exercise(row, paying, this.parity, paying);
    if (blur === 0) return;
    const straddling = claim.logTo === Infinity ? paying.low - 1 : paying.high + 1;
    const { low, high } = this.wholeSpan;
    if (straddling < low || straddling > high || this.rows.nodeFrom(straddling, this.parity) !== straddling) return;
    const index = this.rows.indexOf(row, straddling, this.parity);
    const logSpot = logSpotAt(mesh, base + straddling, time);
    this.rows.doubles[index] = claim.orBlurredExercise(this.rows.doubles[index], logSpot, blur);
  }
}
