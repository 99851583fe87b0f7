export { type FieldError, Refusal, type RefusalKind } from '../input/refusal.ts';
export type { Greeks, PriceAnswer, Warning } from '../contract/schemas/answer.ts';
export type { Greek, PriceRequestInput as PriceRequest } from '../contract/schemas/request.ts';
export type { PricingOptions } from './plan.ts';
export { price } from './price.ts';
export type { BatchRequestInput as BatchRequest } from '../contract/schemas/batch.ts';
export type {
  ConvergenceAnswer,
  ConvergenceRequestInput as ConvergenceRequest,
} from '../contract/schemas/convergence.ts';
export type {
  ImpliedVolatilityAnswer,
  ImpliedVolatilityRequestInput as ImpliedVolatilityRequest,
} from '../contract/schemas/implied-volatility.ts';
export type { ScenariosAnswer, ScenariosRequestInput as ScenariosRequest } from '../contract/schemas/scenarios.ts';
export { priceBatch, type RowError, type RowResult } from './batch.ts';
export type {
  CalibrationAnswer,
  CalibrationRequestInput as CalibrationRequest,
} from '../contract/schemas/calibration.ts';
export { calibrateMarket as calibrate } from './calibrate.ts';
export { studyConvergence } from './studies/convergence.ts';
export { impliedVolatility } from './studies/implied-volatility.ts';
export type { BookOptions } from './pieces.ts';
export { priceScenarios } from './studies/scenarios.ts';
export type { PortfolioRequestInput as PortfolioRequest, Totals } from '../contract/schemas/portfolio.ts';
export { type PortfolioAnswer, pricePortfolio } from './portfolio/index.ts';
export type { PositionResult } from './portfolio/position.ts';
export type { SolveAnswer, SolveRequestInput as SolveRequest } from '../contract/schemas/solve.ts';
export { solve } from './studies/solve.ts';
