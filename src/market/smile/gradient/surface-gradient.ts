// A price's derivatives in all that makes a surface's local volatility: each smile's total variance, the levels between
// them, and the forward. It takes them back from those in the local variance at a grid's nodes.
//
// Local variance has two derivatives of a smile, in which one quote makes ripples that a grid would alias. So they are
// taken as differences on the grid's own nodes and summed by parts, which leaves weights on total variance alone.
import { doubles } from '../../../numerics/doubles.ts';
import { locateNear, spreadCubic } from '../../../numerics/lagrange.ts';
import { once } from '../../../numerics/once.ts';
import { clamp, type Range } from '../../../numerics/range.ts';
import type { AffineDividends } from '../affine-dividends.ts';
import { type Bracket, blendBetween, blendInto, fillBracket, laterSlopes } from '../interpolation.ts';
import { densityFactor, densitySlopes } from '../smile.ts';
import { MIN_FITTED_DENSITY, type Surface } from '../surface.ts';
import type { Samples, SurfaceSlopes } from './samples.ts';

/** Of a level, as a fraction of itself. */
const LEVEL_BUMP = 1e-6;
/** Of a standard deviation, between the three points that stand for one strike. */
const STRIKE_STEP = 1e-3;

/** The derivatives in the logarithm of the forward's scale, and in its floor, at one time. */
export interface ByForward {
  readonly time: number;
  readonly byScale: number;
  readonly byFloor: number;
}

/** Over the indices from `low` to `high`. Two sums, since each addition must wait for the one before. */
function dotProduct(one: Float64Array, other: Float64Array, { low, high }: Range): number {
  let even = 0;
  let odd = 0;
  let at = low;
  for (; at < high; at += 2) {
    even += one[at] * other[at];
    odd += one[at + 1] * other[at + 1];
  }
  return even + odd + (at === high ? one[at] * other[at] : 0);
}

/** For some rising k: the jets of two smiles and of their blend, and the derivatives in the blend's and in k itself. */
class Points {
  readonly earlier: Float64Array;
  readonly later: Float64Array;
  readonly jets: Float64Array;
  readonly byJets: Float64Array;
  readonly byK: Float64Array;
  /** The weights on each smile's total variance. */
  readonly onEarlier: Float64Array;
  readonly onLater: Float64Array;
  readonly movedJets: Float64Array;
  /** The parts of the sum of `byK` that come of the earlier and of the later smile. */
  readonly byShifts = new Float64Array(2);

  constructor(readonly ks: Float64Array) {
    const array = (width: number) => doubles(width * ks.length);
    [this.earlier, this.later, this.jets, this.byJets, this.movedJets] = [3, 3, 4, 4, 4].map(array);
    [this.byK, this.onEarlier, this.onLater] = [1, 1, 1].map(array);
  }

  start(bracket: Bracket): void {
    fillBracket(bracket, this.ks, this.earlier, this.later);
    blendInto(bracket.blend, this.earlier, this.later, 0, this.ks.length, this.jets);
    this.byJets.fill(0);
    this.byK.fill(0);
    this.byShifts.fill(0);
    this.onEarlier.fill(0);
    this.onLater.fill(0);
  }

  /** Adds the weights that give so much of a smile's value, slope and curvature at a point, and what they gain by k. */
  addDifferences(at: number, isLater: boolean, byValue: number, bySlope: number, byCurvature: number): void {
    const { ks } = this;
    const down = ks[at] - ks[at - 1];
    const up = ks[at + 1] - ks[at];
    const below = (2 * byCurvature - up * bySlope) / (down * (down + up));
    const above = (2 * byCurvature + down * bySlope) / (up * (down + up));
    const own = byValue - below - above;
    const weights = isLater ? this.onLater : this.onEarlier;
    const jets = isLater ? this.later : this.earlier;
    weights[at - 1] += below;
    weights[at] += own;
    weights[at + 1] += above;
    const byK = below * jets[3 * at - 2] + own * jets[3 * at + 1] + above * jets[3 * at + 4];
    this.byK[at] += byK;
    this.byShifts[Number(isLater)] += byK;
  }
}

export class SurfaceGradient {
  /** By slice and sample. */
  readonly bySmile: Float64Array[];
  readonly byLevel: Float64Array;
  /** By slice, in δ where its smile becomes w(k + δ) and every level stays. */
  private readonly byShift: Float64Array;
  /** By slice, the first and the last sample that has any weight. */
  private readonly reached: { low: number; high: number }[];
  private readonly byForward: (ByForward & { scale: number; floor: number })[] = [];
  private points = new Points(new Float64Array());

  /** By slice, `offsets` has what a strike's k among the samples exceeds that on this surface by. */
  constructor(
    readonly surface: Surface,
    private readonly samples: Samples,
    private readonly offsets: readonly number[] = [],
  ) {
    this.bySmile = samples.map((ks) => doubles(ks.length));
    this.reached = samples.map(({ length }) => ({ low: length, high: -1 }));
    this.byLevel = new Float64Array(samples.length);
    this.byShift = new Float64Array(samples.length);
  }

  /** `weights` are the derivatives in the spot's local variance at rising spots, and 0 at the first and the last. */
  addLocalVariances(time: number, spots: Float64Array, weights: Float64Array): void {
    const { scale, floor } = this.surface.dividends.at(time);
    const bracket = this.surface.bracketAt(time);
    if (this.points.ks.length !== spots.length) this.points = new Points(doubles(spots.length));
    const { ks, jets, byJets, byK } = this.points;
    for (let at = 0; at < ks.length; at++) ks[at] = Math.log(Math.max(spots[at] - floor, 1e-12 * floor) / scale);
    this.points.start(bracket);
    const minDensity = this.surface.rule ? MIN_FITTED_DENSITY : 0;
    let byFloor = 0;
    for (let at = 1; at < ks.length - 1; at++) {
      const gain = jets[4 * at + 3];
      const density = densityFactor(ks[at], jets[4 * at], jets[4 * at + 1], jets[4 * at + 2]);
      if (!(spots[at - 1] > floor && gain > 0 && (density > 0 || minDensity > 0))) continue;
      const byGain = (weights[at] * (1 - floor / spots[at]) ** 2 * bracket.rate) / Math.max(density, minDensity);
      byJets[4 * at + 3] = byGain;
      byFloor -= (2 * byGain * gain) / (spots[at] - floor);
      if (!(density > minDensity)) continue;
      const byDensity = (-byGain * gain) / density;
      const slopes = densitySlopes(ks[at], jets[4 * at], jets[4 * at + 1]);
      byJets[4 * at] = byDensity * slopes[0];
      byJets[4 * at + 1] = byDensity * slopes[1];
      byJets[4 * at + 2] = byDensity / 2;
      byK[at] = byDensity * slopes[2];
    }
    this.addPoints(bracket);
    let byScale = 0;
    for (let at = 1; at < ks.length - 1; at++) {
      byScale -= byK[at];
      if (byK[at] !== 0) byFloor -= byK[at] / (spots[at] - floor);
    }
    this.addForward({ time, byScale, byFloor });
  }

  /** Adds derivatives in the total variance of X at one strike, and in its slope there. */
  addStrike(time: number, strike: number, byVariance: number, bySlope: number): void {
    const { scale, floor } = this.surface.dividends.at(time);
    const [k, bracket] = [Math.log((strike - floor) / scale), this.surface.bracketAt(time)];
    const step = STRIKE_STEP * Math.sqrt(this.surface.totalVariance(time, k).value);
    this.points = new Points(Float64Array.of(k - step, k, k + step));
    this.points.start(bracket);
    this.points.byJets.set([byVariance, bySlope], 4);
    this.addPoints(bracket);
    const byK = this.points.byK[1];
    this.addForward({ time, byScale: -byK, byFloor: -byK / (strike - floor) });
  }

  addForward({ time, byScale, byFloor }: ByForward): void {
    const { scale, floor } = this.surface.dividends.at(time);
    this.byForward.push({ time, byScale, byFloor, scale, floor });
  }

  /** The price's slope in a quote that moves the smiles of X so. */
  along({ smiles, levels }: SurfaceSlopes): number {
    let sum = 0;
    for (let slice = 0; slice < levels.length; slice++) sum += levels[slice] * this.byLevel[slice];
    for (let slice = 0; slice < smiles.length; slice++) {
      const slopes = smiles[slice];
      if (slopes) sum += dotProduct(slopes, this.bySmile[slice], this.reached[slice]);
    }
    return sum;
  }

  /** What the price gains as the forward moves a little to these, under the same smiles of X. */
  toForwards(after: AffineDividends): number {
    let sum = 0;
    for (const each of this.byForward) {
      const to = after.at(each.time);
      sum += each.byScale * (to.scale / each.scale - 1) + each.byFloor * (to.floor - each.floor);
    }
    return sum;
  }

  /** By slice, the price's slope in δ where its smile becomes w(k + δ), and its level follows. */
  shiftSlopes(): Float64Array {
    const { expiries, rule } = this.surface;
    return this.byShift.map((own, slice) => {
      if (this.byLevel[slice] === 0 || !rule) return own;
      const { value, slope } = this.surface.totalVariance(expiries[slice], 0);
      return own + (this.byLevel[slice] * rule.levels[slice] * slope) / value;
    });
  }

  /** Takes the derivatives in the blend back to its two smiles, and to their levels. */
  private addPoints(bracket: Bracket): void {
    const { points } = this;
    const { ks, earlier, later, byJets, onEarlier, onLater } = points;
    const { slice, blend } = bracket;
    const by = [0, 0, 0];
    for (let at = 1; at < ks.length - 1; at++) {
      const byGain = byJets[4 * at + 3];
      for (let order = 0; order < 3; order++) by[order] = byJets[4 * at + order];
      if (byGain === 0 && by[0] === 0 && by[1] === 0) continue;
      const own = laterSlopes(blend, earlier, later, 3 * at, by, byGain);
      points.addDifferences(at, true, own[0], own[1], own[2]);
      points.addDifferences(at, false, by[0] - own[0], by[1] - own[1], by[2] - own[2]);
    }
    this.spread(slice, ks, onLater);
    this.byShift[slice] += points.byShifts[1];
    if (typeof bracket.earlier === 'object') {
      this.spread(slice - 1, ks, onEarlier);
      this.byShift[slice - 1] += points.byShifts[0];
      this.addLevels(bracket);
    } else if (bracket.earlier !== undefined) {
      const byLastLevel = -onEarlier.reduce((sum, weight) => sum + weight);
      const { points: kernel = [] } = this.surface.rule?.lastLevel() ?? {};
      this.spread(slice, ks, onEarlier);
      this.spread(
        slice,
        kernel.map(({ k }) => k),
        kernel.map(({ weight }) => weight * byLastLevel),
      );
      this.byShift[slice] += points.byShifts[0] + byLastLevel * this.lastLevelSlope();
    }
  }

  private readonly lastLevelSlope = once(() => {
    const { expiries, rule } = this.surface;
    const slopeAt = (k: number) => this.surface.totalVariance(expiries[expiries.length - 1], k).slope;
    return rule?.lastLevel().points.reduce((sum, { k, weight }) => sum + weight * slopeAt(k), 0) ?? 0;
  });

  private addLevels({ slice, blend }: Bracket): void {
    const { rule } = this.surface;
    const { ks, earlier, later, jets, byJets, movedJets } = this.points;
    for (let moved = 0; rule && blend.growth > 0 && moved < 2; moved++) {
      const levels = rule.levels.slice(slice - 1, slice + 1);
      const size = LEVEL_BUMP * levels[moved];
      levels[moved] += size;
      blendInto(
        blendBetween(levels[0], levels[1], blend.fraction, rule.standardisation),
        earlier,
        later,
        0,
        ks.length,
        movedJets,
      );
      let change = 0;
      for (let at = 0; at < jets.length; at++) change += byJets[at] * (movedJets[at] - jets[at]);
      this.byLevel[slice - 1 + moved] += change / size;
    }
  }

  /** Beyond the samples a smile's change is taken to be level. */
  private spread(slice: number, ks: ArrayLike<number>, weights: ArrayLike<number>): void {
    const samples = this.samples[slice];
    const target = this.bySmile[slice];
    const reached = this.reached[slice];
    const last = samples.length - 1;
    const offset = this.offsets.at(slice) ?? 0;
    for (let at = 0, cell = 0; at < ks.length; at++) {
      if (weights[at] === 0) continue;
      const k = clamp(ks[at] + offset, samples[0], samples[last]);
      cell = locateNear(samples, k, cell);
      const first = clamp(cell - 1, 0, last - 3);
      spreadCubic(samples, first, k, weights[at], target);
      reached.low = Math.min(reached.low, first);
      reached.high = Math.max(reached.high, first + 3);
    }
  }
}
