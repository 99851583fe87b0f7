export { type FieldError, Refusal, type RefusalKind } from '../input/refusal.ts';
export type { Greeks, PriceAnswer, Warning } from '../api/answer.ts';
export type { Greek, PriceRequestInput as PriceRequest } from '../api/request.ts';
export type { PricingOptions } from './plan.ts';
export { price } from './price.ts';
export type { BatchRequestInput as BatchRequest } from '../api/batch.ts';
export type { ConvergenceAnswer, ConvergenceRequestInput as ConvergenceRequest } from '../api/convergence.ts';
export type {
  ImpliedVolatilityAnswer,
  ImpliedVolatilityRequestInput as ImpliedVolatilityRequest,
} from '../api/implied-volatility.ts';
export type { ScenariosAnswer, ScenariosRequestInput as ScenariosRequest } from '../api/scenarios.ts';
export { priceBatch, type RowError, type RowResult } from './batch.ts';
export type { CalibrationAnswer, CalibrationRequestInput as CalibrationRequest } from '../api/calibration.ts';
export { calibrateMarket as calibrate } from './calibrate.ts';
export { studyConvergence } from './studies/convergence.ts';
export { impliedVolatility } from './studies/implied-volatility.ts';
export type { BookOptions } from './work-items.ts';
export { priceScenarios } from './studies/scenarios.ts';
export type { Pnl, PortfolioRequestInput as PortfolioRequest, ReportedTotal, Totals } from '../api/portfolio.ts';
export { type PortfolioAnswer, pricePortfolio } from './portfolio/index.ts';
export type { PositionResult } from './portfolio/position.ts';
export type { SolveAnswer, SolveRequestInput as SolveRequest } from '../api/solve.ts';
export { solve } from './studies/solve.ts';
