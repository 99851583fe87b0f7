export { type FieldError, Refusal, type RefusalKind } from '../contract/refusal.ts';
export type { Greeks, PriceAnswer, Warning } from '../contract/schemas/answer.ts';
export type { Greek, PriceRequestInput as PriceRequest } from '../contract/schemas/request.ts';
export type { PricingOptions } from './plan.ts';
export { price } from './price.ts';
