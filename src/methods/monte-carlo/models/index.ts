import type { Timeline } from '../../../contract/timeline.ts';
import { localPathModel } from './local.ts';
import type { PathModel } from './paths.ts';

/** Undefined where every path has the variance of the intervals. */
export function pathModelOf(timeline: Timeline): PathModel | undefined {
  const { model } = timeline;
  return model.type === 'local' ? localPathModel(timeline, model.surface) : undefined;
}
