import type { HestonModel } from '../heston/schema.ts';
import type { StochasticLocalModel } from './stochastic-local.ts';
import type { RateModel } from '../schema.ts';
import type { LocalModel } from '../smile/terms.ts';

/** What moves the spot besides the intervals' numbers. A method names the types it knows, and refuses any other. */
export type Model = { readonly type: 'black-scholes' } | RateModel | LocalModel | HestonModel | StochasticLocalModel;

export const BLACK_SCHOLES: Model = { type: 'black-scholes' };

export const rateModelOf = ({ model }: { readonly model: Model }): RateModel | undefined =>
  model.type === 'cir' ? model : undefined;

export const hasRandomVariance = ({ type }: Model): boolean => type === 'heston' || type === 'stochastic-local';
