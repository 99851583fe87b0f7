import { type Interval, lowerAt, type Timeline, upperAt } from '../../../contract/timeline.ts';
import { beforeDividend } from './values/dividend.ts';
import { withExercise } from './values/exercise.ts';
import type { HitValue } from './grid/march.ts';
import type { LayerPlan, Plan } from './plan/plan.ts';
import { everywhere, type Profile, splice, valueAt } from './values/profile.ts';
import { Linear } from './values/shapes.ts';
import { strikeWall } from './plan/slabs.ts';
import { type SlabSetting, solveSlab } from './grid/solve-slab.ts';
import { solveInDoubt } from './grid/strike.ts';

/** One solve: a plan at one density. */
export interface Pass {
  readonly plan: Plan;
  readonly density: number;
  readonly spend: (nodeSteps: number) => void;
}

/** The piece under this log spot keeps the value at a spot of 0, which only a dividend can reach. */
const ZERO_SPOT = -700;

const NOTHING: HitValue = { kind: 'fixed', valueAt: () => 0 };

/** One layer of values, carried backwards through the timeline an interval at a time. */
export class Layer {
  profile: Profile;
  private readonly pass: Pass;
  private readonly layout: LayerPlan;
  private readonly style: Timeline['exercise'];

  constructor(pass: Pass, layout: LayerPlan, style: Timeline['exercise'], atMaturity: Profile) {
    this.pass = pass;
    this.layout = layout;
    this.style = style;
    this.profile = atMaturity;
  }

  private exercised(profile: Profile): Profile {
    return withExercise(profile, this.pass.plan.exercise);
  }

  /** Applies the barriers that come into force at an interval's start. */
  enter(interval: Interval, hit: Profile): void {
    if (!interval.lower && !interval.upper) return;
    const beyond = this.style === 'american' ? this.exercised(hit) : hit;
    this.profile = splice(beyond, this.profile, lowerAt(interval, interval.from), upperAt(interval, interval.from));
  }

  exerciseOnDate(interval: Interval): void {
    if (this.style === 'bermudan' && interval.exercisable) this.profile = this.exercised(this.profile);
  }

  /** Goes back over the fixing and the dividend at an interval's end. Without `hit`, the barrier is ignored. */
  crossEvents(interval: Interval, hit?: Profile): void {
    const { fixing, dividend, to } = interval;
    const american = this.style === 'american';
    if (fixing && hit) {
      const beyond = american && dividend === 0 ? this.exercised(hit) : hit;
      this.profile = splice(beyond, this.profile, fixing.lower, fixing.upper);
    }
    if (dividend === 0) return;
    const dropped = hit ? splice(hit, this.profile, lowerAt(interval, to), upperAt(interval, to)) : this.profile;
    const before = beforeDividend(dropped, dividend, this.pass.plan.floor, valueAt(dropped, -Infinity));
    this.profile = american ? this.exercised(before) : before;
  }

  /** Goes back over an interval's time, under a market that may be bumped. */
  crossTime(
    index: number,
    market: Interval,
    onBarrier?: SlabSetting['hitValue'],
    traces?: SlabSetting['traces'],
  ): void {
    const { plan, density, spend } = this.pass;
    const setting: SlabSetting = {
      market,
      exercise: this.style === 'american' ? plan.exercise : undefined,
      hitValue: (wall) => (wall.kind === 'strike' || !onBarrier ? NOTHING : onBarrier(wall)),
      density,
      spend,
      anchor: plan.anchor,
      deviations: plan.deviations,
      traces,
    };
    const atZero = valueAt(this.profile, -Infinity) * Math.exp(-market.rate * (market.to - market.from));
    for (const slab of this.layout.slabs[index].toReversed()) {
      const wall = strikeWall(slab, this.layout.strike, !traces);
      this.profile =
        wall && this.layout.strikeInDoubt
          ? solveInDoubt(this.profile, slab, setting, { wall, exercise: plan.exercise })
          : solveSlab(this.profile, slab, setting, wall);
    }
    if (plan.floor === -Infinity) return;
    const zero = everywhere(new Linear(atZero));
    this.profile = splice(this.profile, setting.exercise ? this.exercised(zero) : zero, -Infinity, ZERO_SPOT, false);
  }
}
