import { Refusal } from '../input/refusal.ts';
import { type MethodChoice, methodSchema, type MethodType, type OptionsOf } from '../api/method.ts';
import type { Greek } from '../api/request.ts';
import type { Timeline } from '../contract/timeline.ts';
import type { Fallback } from '../methods/analytic/american/index.ts';
import { prepareAmerican } from '../methods/analytic/index.ts';
import { METHODS } from '../methods/index.ts';
import type { Prepared, Progress, Task } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';

/** A method with its task, ready to run. */
export interface Selection extends Prepared {
  readonly task: Task;
}

export interface Demand {
  readonly timeline: Timeline;
  readonly greeks: readonly Greek[];
  readonly progress: Progress;
  /** Told the cost of work that only the solve shows to be needed, before it starts. It throws to refuse. */
  readonly checkCost?: (cost: number) => void;
}

const METHOD_BY_TYPE = new Map(METHODS.map((method) => [method.type, method]));

const defaultOptions = (type: MethodType) => methodSchema.parse({ type }) as OptionsOf<MethodType>;

/** The method's selection, or why it cannot price this. */
function prepare(options: OptionsOf<MethodType>, { timeline, greeks, progress }: Demand): Selection | string {
  const method = METHOD_BY_TYPE.get(options.type);
  if (!method) return 'It is not available.';
  const task = { timeline, options, greeks, progress };
  const prepared = method.prepare(task);
  if (typeof prepared === 'string') return prepared;
  const { cost, priceCost, sharedCost, solve, solveSpots, blocks } = prepared;
  return { task, cost, priceCost, sharedCost, solve, solveSpots, blocks };
}

function named(options: OptionsOf<MethodType>, demand: Demand): Selection {
  const selection = prepare(options, demand);
  if (typeof selection !== 'string') return selection;
  const able = METHODS.map(({ type }) => type).filter(
    (type) => type !== options.type && typeof prepare(defaultOptions(type), demand) !== 'string',
  );
  const others = able.length > 0 ? ` Methods that can: ${able.join(', ')}.` : '';
  const detail = `${options.type} cannot price this. ${selection}${others}`;
  throw new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
}

/** No lattice runs in fewer microseconds than this, so a formula that does is not compared with one. */
const CHEAPEST_LATTICE = 60;

/** `analytic` errs by far less than this fraction of the scale. Where even it misses, a lattice misses by more. */
const FINEST_LATTICE = 1e-9;

/** The usual Greeks cost `analytic` twice as many prices as they do a lattice. This splits the difference. */
const DEARER_GREEKS = 1.5;

const ANALYTIC = { type: 'analytic' } as const;

/** Where the integral equation takes an American it is cheaper than any lattice, which only stands by. */
function american(lattice: OptionsOf<'lattice'>, demand: Demand): Selection | string {
  const standby = () => {
    const selection = prepare(lattice, demand);
    return typeof selection === 'string' ? undefined : selection;
  };
  const fallback: Fallback = {
    cost: () => standby()?.cost ?? 0,
    solveSpots(spots) {
      const selection = standby();
      if (!selection) return undefined;
      demand.checkCost?.(selection.cost);
      return selection.solveSpots?.(spots).map((each) => ({ ...each, details: { ...lattice, ...each.details } }));
    },
  };
  const task = { timeline: demand.timeline, options: ANALYTIC, greeks: demand.greeks, progress: demand.progress };
  const prepared = prepareAmerican(task, lattice.tolerance, fallback);
  if (typeof prepared === 'string') return prepared;
  return { task, cost: prepared.cost, solve: prepared.solve, solveSpots: prepared.solveSpots };
}

/** The method that the caller named or, for `auto`, the cheaper of `analytic` and `lattice`. */
export function select(choice: MethodChoice, demand: Demand): Selection {
  if (choice.type !== 'auto' && choice.type !== 'lattice') return named(choice, demand);
  const lattice = { type: 'lattice', tolerance: toleranceOf(demand.timeline, choice.tolerance) } as const;
  if (choice.type === 'lattice') return named(lattice, demand);
  const early = demand.timeline.exercise === 'american';
  const exact = early ? american(lattice, demand) : prepare(ANALYTIC, demand);
  if (typeof exact === 'string') return named(lattice, demand);
  // On a surface both costs are mostly the calibration's, which says nothing of either method.
  if (early || 'surface' in demand.timeline.model) return exact;
  if (exact.cost <= CHEAPEST_LATTICE || lattice.tolerance <= FINEST_LATTICE * demand.timeline.scale) return exact;
  // By the price alone, so that it is the same whatever Greeks are asked for.
  const alone = demand.greeks.length > 0 ? prepare(ANALYTIC, { ...demand, greeks: [] }) : exact;
  if (typeof alone === 'string' || alone.cost <= CHEAPEST_LATTICE) return exact;
  const approximate = prepare(lattice, demand);
  if (typeof approximate === 'string') return exact;
  return (approximate.priceCost ?? approximate.cost) < DEARER_GREEKS * alone.cost ? approximate : exact;
}
