import type { BarrierOption } from '../../../contract/shapes.ts';
import type { Progress } from '../../method.ts';
import { aliveLayers, EXTRA_STEPS, type TreeMesh } from './mesh.ts';

// Microseconds, fitted to timings on one AMD EPYC core. They decide scheduling and work limits, never a price.
const NODE_STEP = 0.0003;
const STEP_OVERHEAD = 0.08;
const NODE_SETUP = 0.2;
const PERIOD_SETUP = 10;

const REPORT_EVERY = 1000;

/** Turns microseconds of estimated work into calls of a task's `progress`, about one a millisecond. */
export class Meter {
  private spent = 0;
  private nextReport = REPORT_EVERY;

  constructor(
    private readonly progress: Progress,
    private readonly total: number,
  ) {}

  spend(microseconds: number): void {
    this.spent += microseconds;
    if (this.spent < this.nextReport) return;
    this.nextReport = this.spent + REPORT_EVERY;
    this.progress(Math.min(this.spent / this.total, 1));
  }
}

/** The nodes of one step, with those of a knock-in's second tree. */
export function nodeCount({ knock }: BarrierOption, mesh: TreeMesh): number {
  const { low, high } = aliveLayers(mesh);
  const layers = high - low + (knock === 'in' ? mesh.domain.high - mesh.domain.low : 0);
  return mesh.branching === 'trinomial' ? layers : layers / 2;
}

export const stepCost = (timeline: BarrierOption, mesh: TreeMesh): number =>
  (STEP_OVERHEAD + NODE_STEP * nodeCount(timeline, mesh)) * (timeline.exercise === 'american' ? 1.5 : 1);

export const setupCost = (timeline: BarrierOption, mesh: TreeMesh): number =>
  PERIOD_SETUP + NODE_SETUP * nodeCount(timeline, mesh) + EXTRA_STEPS * stepCost(timeline, mesh);

/** One valuation by backward induction. */
export const inductionCost = (timeline: BarrierOption, meshes: readonly TreeMesh[]): number =>
  meshes.reduce((sum, mesh) => sum + setupCost(timeline, mesh) + mesh.steps * stepCost(timeline, mesh), 0);
