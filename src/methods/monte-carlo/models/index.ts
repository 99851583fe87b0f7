import type { Timeline } from '../../../contract/timeline.ts';
import { localPathModel } from './local.ts';
import type { PathModel } from './path-model.ts';
import { cirPathModel } from './cir.ts';
import { stochasticLocalPathModel } from './stochastic-local.ts';
import { hestonPathModel } from './heston.ts';

/** The one place where Monte Carlo looks at the model's type. `progress` is called while a model calibrates. */
export function pathModelOf(timeline: Timeline, progress: () => void = () => undefined): PathModel {
  const { model } = timeline;
  switch (model.type) {
    case 'black-scholes':
      return { stepsFor: () => 1 };
    case 'cir':
      return cirPathModel(timeline, model);
    case 'local':
      return localPathModel(timeline, model.surface);
    case 'heston':
      return hestonPathModel(timeline, model);
    case 'stochastic-local':
      return stochasticLocalPathModel(timeline, model, progress);
  }
}
