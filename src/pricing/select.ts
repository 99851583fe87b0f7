import { Refusal } from '../input/refusal.ts';
import { type MethodChoice, methodSchema, type MethodType, type OptionsOf } from '../contract/schemas/method.ts';
import type { Greek } from '../contract/schemas/request.ts';
import type { Timeline } from '../contract/timeline.ts';
import { METHODS } from '../methods/index.ts';
import type { Method, Progress, Task } from '../methods/method.ts';
import { toleranceOf } from '../methods/valuation.ts';
import { bumpsFor, needsSlopes } from './greeks.ts';

/** A method with its task, ready to run. */
export interface Selection {
  readonly method: Method;
  readonly task: Task;
  /** In microseconds, roughly. */
  readonly cost: number;
}

export interface Demand {
  readonly timeline: Timeline;
  readonly greeks: readonly Greek[];
  readonly progress: Progress;
}

const METHOD_BY_TYPE = new Map(METHODS.map((method) => [method.type, method]));

const defaultOptions = (type: MethodType) => methodSchema.parse({ type }) as OptionsOf<MethodType>;

function selection(method: Method, options: OptionsOf<MethodType>, { timeline, greeks, progress }: Demand): Selection {
  const bumps = bumpsFor(greeks, timeline, method.relativeBump, method.volgaBump?.(timeline));
  const task = { timeline, options, slopes: needsSlopes(greeks), bumps, progress };
  return { method, task, cost: method.cost(task) };
}

function cannotPrice(type: string, obstacle: string, timeline: Timeline): Refusal {
  const able = METHODS.filter(
    (method) => method.type !== type && method.obstacle(timeline, defaultOptions(method.type)) === undefined,
  );
  const others = able.length > 0 ? ` Methods that can: ${able.map((method) => method.type).join(', ')}.` : '';
  const detail = `${type} cannot price this. ${obstacle}${others}`;
  return new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
}

function named(options: OptionsOf<MethodType>, demand: Demand): Selection {
  const method = METHOD_BY_TYPE.get(options.type);
  const obstacle = method?.obstacle(demand.timeline, options);
  if (method && obstacle === undefined) return selection(method, options, demand);
  throw cannotPrice(options.type, obstacle ?? 'It is not available.', demand.timeline);
}

/** No lattice runs in fewer microseconds than this, so a formula that does is not compared with one. */
const CHEAPEST_LATTICE = 60;

/** `analytic` errs by far less than this share of the scale. Where even it misses, a lattice misses by more. */
const FINEST_LATTICE = 1e-9;

const ANALYTIC = { type: 'analytic' } as const;

function ifAble(options: OptionsOf<MethodType>, demand: Demand): Selection | undefined {
  const method = METHOD_BY_TYPE.get(options.type);
  if (!method || method.obstacle(demand.timeline, options) !== undefined) return undefined;
  return selection(method, options, demand);
}

/** The method that the caller named or, for `auto`, the cheaper of `analytic` and `lattice`. */
export function select(choice: MethodChoice, demand: Demand): Selection {
  if (choice.type !== 'auto' && choice.type !== 'lattice') return named(choice, demand);
  const lattice = { type: 'lattice', tolerance: toleranceOf(demand.timeline, choice.tolerance) } as const;
  const exact = choice.type === 'auto' ? ifAble(ANALYTIC, demand) : undefined;
  if (!exact) return named(lattice, demand);
  if (exact.cost <= CHEAPEST_LATTICE || lattice.tolerance <= FINEST_LATTICE * demand.timeline.scale) return exact;
  const approximate = ifAble(lattice, demand);
  return approximate && approximate.cost < exact.cost ? approximate : exact;
}
