// The models, and which of them a market asks for.
import { isForwardCurve, readVolatility } from '../curves/quotes.ts';
import type { PiecewiseCurve } from '../curves/piecewise.ts';
import type { ForwardCurve, ImpliedCurve } from '../curves/schema.ts';
import type { TimeReader } from '../dates/reader.ts';
import type { WrittenHeston } from '../heston/schema.ts';
import { type CirModel, type RateModel, readCir } from './cir.ts';
import { type HestonModel, readHeston } from './heston.ts';
import type { LocalModel } from './local.ts';
import type { StochasticLocalModel } from './stochastic-local.ts';
import { type ModelTraits, USUAL_TRAITS } from './traits.ts';

interface BlackScholesModel extends ModelTraits {
  readonly type: 'black-scholes';
  bumped(): BlackScholesModel;
}

/** What moves the spot besides the intervals' numbers. A method names the types it knows, and refuses any other. */
export type Model = BlackScholesModel | CirModel | LocalModel | HestonModel | StochasticLocalModel;

/** A model, with its forward volatility at the money. */
export interface SpotDynamics {
  readonly model: Model;
  readonly volatility: PiecewiseCurve;
}

export const BLACK_SCHOLES: BlackScholesModel = {
  ...USUAL_TRAITS,
  type: 'black-scholes',
  precision: { cash: 1e6, other: 1e6 },
  bumped: () => BLACK_SCHOLES,
};

/** Any model that has no surface. */
export function readModel(
  reader: TimeReader,
  quoted: ForwardCurve | ImpliedCurve | WrittenHeston,
  rateModel: RateModel | undefined,
  horizon: number,
): SpotDynamics {
  if (!isForwardCurve(quoted) && quoted.type === 'heston') return readHeston(reader, quoted, horizon);
  const volatility = readVolatility({ reader, pointer: '/market/volatility', kind: 'expiry', horizon }, quoted);
  return { volatility, model: rateModel ? readCir(reader, rateModel) : BLACK_SCHOLES };
}
