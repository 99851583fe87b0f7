// What a pass over the dates costs, in microseconds of one core.
import { isRebate, isWatched, type Line, type State } from '../../../contract/states.ts';
import type { Timeline } from '../../../contract/timeline.ts';
import { paysDividend } from '../../../market/interval.ts';
import { depthFor } from './grid/grid.ts';
import type { Resolution } from './grid/resolution.ts';
import { corridorAt, linesWithin } from './lines.ts';
import type { Plan } from './plan.ts';
import { EVERYWHERE, overlap } from './values/terms.ts';

// Fitted to the bench's random schedules.
const PASS_COST = 15;
const TERM_COST = 1.2;
const NODE_COST = 0.004;
const TAP_COST = 0.0005;
const POINT_COST = 0.25;
/** What a further lane adds to a pass. */
export const LANE_SHARE = 0.17;

/** Of one convolution, given the nodes that it stores and the terms that it reads. */
export const convolutionWork = (nodes: number, terms: number, { radius }: Resolution): number =>
  terms * TERM_COST + nodes * (terms * NODE_COST + radius * TAP_COST);

/** Of a dividend or an exercise date, which read the values one place at a time. */
export const pointWork = (nodes: number): number => nodes * POINT_COST;

/** The means over a state's dates. */
interface Layout {
  /** In log spot, of where the state lives on. */
  readonly width: number;
  /** Ends of that within the domain. */
  readonly sides: number;
  readonly terms: number;
}

/** An edge that is worth something adds a term beyond its line, and that term's image. */
const imagesOn = (line: Line | undefined): number =>
  !line ? 0 : isRebate(line.outcome) && line.outcome.amount === 0 ? 1 : 3;

function layoutOf({ intervals }: Timeline, { rules }: State, { domain }: Plan): Layout {
  const sums = { width: 0, sides: 0, terms: 0 };
  rules.forEach((each, index) => {
    const interval = intervals[index];
    const lines = linesWithin(domain, interval, each);
    const { low, high } = overlap(
      domain,
      lines ? corridorAt(lines, interval, interval.to) : (each.closing ?? EVERYWHERE),
    );
    sums.width += Math.max(high - low, 0);
    sums.sides += Number(low > domain.low) + Number(high < domain.high);
    sums.terms += 1 + imagesOn(lines?.lower) + imagesOn(lines?.upper);
  });
  return { width: sums.width / rules.length, sides: sums.sides / rules.length, terms: sums.terms / rules.length };
}

/** The work of one pass over a timeline, for the price alone. */
export function passWork(timeline: Timeline, plan: Plan): (resolution: Resolution) => number {
  const { intervals, states } = timeline;
  const { moves, coarsest } = plan;
  const depth = depthFor(plan, moves[moves.length >> 1]);
  const pointwise = intervals.filter((each, index) => paysDividend(each) || states[0].rules[index].exercisable).length;
  const convolutions = states.some(isWatched) ? moves.length : pointwise;
  const layouts = states.map((state) => layoutOf(timeline, state, plan));
  return (resolution) =>
    layouts.reduce((work, { width, sides, terms }) => {
      const nodes = (width / coarsest) * resolution.density + (depth + 1) * (sides + 0.5) * resolution.radius;
      return work + convolutions * convolutionWork(nodes, terms, resolution) + pointwise * pointWork(nodes);
    }, PASS_COST);
}
