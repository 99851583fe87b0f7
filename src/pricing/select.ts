import { Refusal } from '../input/refusal.ts';
import { type MethodChoice, methodSchema, type MethodType, type OptionsOf } from '../api/method.ts';
import { METHODS } from '../methods/index.ts';
import type { Prepared, Task } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { type Selection, type Standby, withLatticeGreeks, withStandby } from './fallback.ts';
import { countWork } from '../numerics/work-meter.ts';

export interface Demand extends Pick<Task, 'timeline' | 'greeks' | 'progress'> {
  /** Told the cost of work that only the solve shows to be needed, before it starts. It throws to refuse. */
  readonly checkCost?: (cost: number) => void;
}

const METHOD_BY_TYPE = new Map(METHODS.map((method) => [method.type, method]));

const defaultOptions = (type: MethodType) => methodSchema.parse({ type }) as OptionsOf<MethodType>;

/** A lattice counts its work as it refines. Every other method knows its own beforehand. */
const counted = ({ cost, sharedCost = 0, solve, solveSpots }: Prepared): Pick<Prepared, 'solve' | 'solveSpots'> => ({
  solve() {
    countWork(cost - sharedCost);
    return solve();
  },
  solveSpots:
    solveSpots &&
    ((spots) => {
      countWork(cost - sharedCost);
      return solveSpots(spots);
    }),
});

/** The method's selection, or why it cannot price this. With a `tolerance` the caller left the choice of method open. */
function prepare(options: OptionsOf<MethodType>, demand: Demand, tolerance?: number): Selection | string {
  const { timeline, greeks, progress, checkCost } = demand;
  const method = METHOD_BY_TYPE.get(options.type);
  if (!method) return 'It is not available.';
  const task = { timeline, options, greeks, progress, tolerance };
  const prepared = method.prepare(task);
  if (typeof prepared === 'string') return prepared;
  const { cost, priceCost, sharedCost, blocks, fallback } = prepared;
  const { solve, solveSpots } = options.type === 'lattice' ? prepared : counted(prepared);
  const selection = { task, cost, priceCost, sharedCost, solve, solveSpots, blocks, fallback };
  if (!fallback) return selection;
  if (typeof fallback === 'string') {
    const standby: Standby = { prepare: () => prepare({ type: 'lattice', tolerance }, demand), checkCost };
    return withStandby(selection, tolerance === undefined ? undefined : standby);
  }
  const lattice = prepare({ type: 'lattice' }, { ...demand, greeks: fallback.greeks });
  return typeof lattice === 'string' ? lattice : withLatticeGreeks(selection, lattice);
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

/** The method that the caller named or, for `auto`, the cheaper of `analytic` and `lattice`. */
export function select(choice: MethodChoice, demand: Demand): Selection {
  if (choice.type !== 'auto' && choice.type !== 'lattice') return named(choice, demand);
  const lattice = { type: 'lattice', tolerance: toleranceOf(demand.timeline, choice.tolerance) } as const;
  if (choice.type === 'lattice') return named(lattice, demand);
  const exact = prepare(ANALYTIC, demand, lattice.tolerance);
  if (typeof exact === 'string') return named(lattice, demand);
  // The integral equation is cheaper than any lattice. On a surface both costs are mostly the calibration's.
  if (demand.timeline.exercise === 'american' || demand.timeline.model.surface) return exact;
  if (exact.cost <= CHEAPEST_LATTICE || lattice.tolerance <= FINEST_LATTICE * demand.timeline.scale) return exact;
  // By the price alone, so that it is the same whatever Greeks are asked for.
  const alone = demand.greeks.length > 0 ? prepare(ANALYTIC, { ...demand, greeks: [] }) : exact;
  if (typeof alone === 'string' || alone.cost <= CHEAPEST_LATTICE) return exact;
  const approximate = prepare(lattice, demand);
  if (typeof approximate === 'string') return exact;
  return (approximate.priceCost ?? approximate.cost) < DEARER_GREEKS * alone.cost ? approximate : exact;
}
