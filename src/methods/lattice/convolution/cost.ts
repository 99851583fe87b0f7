// What a pass over the dates costs, in microseconds of one core.
import { isRebate, type Line, linesOf } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { paysDividend } from '../../../market/interval.ts';
import { depthFor } from './grid/grid.ts';
import type { Resolution } from './grid/resolution.ts';
import { corridorAt, linesWithin } from './lines.ts';
import type { Plan } from './plan.ts';
import { EVERYWHERE, overlap } from './values/terms.ts';

// Fitted to the bench's random schedules.
const PASS_COST = 15;
const INTERVAL_COST = 0.3;
const TERM_COST = 1.2;
const NODE_COST = 0.006;
const TAP_COST = 0.0005;
const POINT_COST = 0.25;
/** What a further lane adds to a pass. */
export const LANE_SHARE = 0.17;

/** Of convolutions, given the nodes that they store and the terms that they read. */
export const convolutionWork = (nodes: number, terms: number, { radius }: Resolution): number =>
  terms * TERM_COST + nodes * (NODE_COST + radius * TAP_COST);

/** Of a dividend or an exercise date, which read the values one place at a time. */
export const pointWork = (nodes: number): number => nodes * POINT_COST;

/** What the work for one state grows with, summed over its convolutions. */
interface Load {
  /** In log spot, of where the state lives on. */
  width: number;
  /** Places with finer grids around them. */
  features: number;
  terms: number;
}

/** An edge that is worth something adds its terms beyond the line, and their images. */
function imagesOn(line: Line | undefined, { states }: Timeline, index: number): number {
  if (!line) return 0;
  if (isRebate(line.outcome)) return line.outcome.amount === 0 ? 1 : 3;
  return 3 + 2 * linesOf(states[line.outcome].rules[index]).length;
}

/** Of convolutions, and of the dates on which values are then read one place at a time. */
function loadsOf(timeline: Timeline, { domain }: Plan): { convolved: Load; pointwise: Load } {
  const { intervals, states } = timeline;
  const [convolved, pointwise] = [0, 1].map(() => ({ width: 0, features: 0, terms: 0 }));
  intervals.forEach((interval, index) => {
    // A state is convolved for its own barriers, and for those that lead to it.
    let watched = false;
    for (let state = states.length - 1; state >= 0; state--) {
      const rules = states[state].rules[index];
      const lines = linesWithin(domain, interval, rules);
      const byPoint = paysDividend(interval) || rules.exercisable;
      watched ||= byPoint || (lines ?? rules.closing ?? rules.opening) !== undefined;
      if (!watched) continue;
      const { low, high } = overlap(
        domain,
        lines ? corridorAt(lines, interval, interval.to) : (rules.closing ?? EVERYWHERE),
      );
      if (low >= high) continue;
      const terms = 1 + imagesOn(lines?.lower, timeline, index) + imagesOn(lines?.upper, timeline, index);
      const features = 0.5 + Number(low > domain.low) + Number(high < domain.high);
      addTo(convolved, high - low, features * Math.sqrt(terms), terms);
      if (byPoint) addTo(pointwise, domain.high - domain.low, features, terms);
    }
  });
  return { convolved, pointwise };
}

function addTo(load: Load, width: number, features: number, terms: number): void {
  load.width += width;
  load.features += features;
  load.terms += terms;
}

/** The work of one pass over a timeline, for the price alone. */
export function passWork(timeline: Timeline, plan: Plan): (resolution: Resolution) => number {
  const { convolved, pointwise } = loadsOf(timeline, plan);
  const depths = 1 + depthFor(plan, plan.moves[plan.moves.length >> 1]);
  const nodesOf = ({ width, features }: Load, { density, radius }: Resolution) =>
    (width / plan.coarsest) * density + depths * features * radius;
  return (resolution) =>
    PASS_COST +
    INTERVAL_COST * timeline.intervals.length +
    convolutionWork(nodesOf(convolved, resolution), convolved.terms, resolution) +
    pointWork(nodesOf(pointwise, resolution));
}
