import type { RateModel } from './schema.ts';

/** What moves the spot besides the intervals' numbers. A method names the types it knows, and refuses any other. */
export type Model = { readonly type: 'black-scholes' } | RateModel;

export const BLACK_SCHOLES: Model = { type: 'black-scholes' };

export const rateModelOf = ({ model }: { readonly model: Model }): RateModel | undefined =>
  model.type === 'cir' ? model : undefined;
