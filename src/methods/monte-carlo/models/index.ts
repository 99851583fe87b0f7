import type { Timeline } from '../../../contract/timeline.ts';
import { localPathModel } from './local.ts';
import type { PathModel } from './paths.ts';
import { stochasticLocalPathModel } from './stochastic-local.ts';
import { hestonPathModel } from './variance.ts';

/** Undefined where every path has the variance of the intervals. `progress` is called while it calibrates. */
export function pathModelOf(timeline: Timeline, progress: () => void = () => undefined): PathModel | undefined {
  const { model } = timeline;
  if (model.type === 'heston') return hestonPathModel(timeline, model);
  if (model.type === 'stochastic-local') return stochasticLocalPathModel(timeline, model, progress);
  return model.type === 'local' ? localPathModel(timeline, model.surface) : undefined;
}
