import { z } from 'zod';
import { LIMITS } from '../../input/limits.ts';

const MAX_VARIANCE = LIMITS.largestVolatility ** 2;

const variance = (meaning: string) => {
  const error = `Must be between 0 and ${MAX_VARIANCE}. It is a volatility squared: 0.04 means 20%.`;
  return z.number().min(0, error).max(MAX_VARIANCE, error).describe(`${meaning} 0.04 means a volatility of 20%.`);
};

export const HESTON_FIELDS = {
  variance: variance("Today's variance, per year."),
  meanReversion: z.number().min(0).max(LIMITS.largestMeanReversion).describe('κ, per year.'),
  longRunVariance: variance('θ, per year.'),
  volatilityOfVariance: z
    .number()
    .min(0)
    .max(LIMITS.largestVolatilityOfVariance)
    .describe('ξ, the factor of √v dZ, per year. The Feller condition need not hold.'),
  correlation: z.number().min(-1).max(1).describe('Between the shocks to spot and variance, from -1 to 1.'),
};

export const hestonSchema = z
  .strictObject({ type: z.literal('heston').describe("Heston's model of a random variance."), ...HESTON_FIELDS })
  .meta({
    id: 'Heston',
    description:
      'dS/S = (r − q)dt + √v dW and dv = κ(θ − v)dt + ξ√v dZ. Vega moves the roots of variance and ' +
      'longRunVariance together.',
  });

export type WrittenHeston = z.output<typeof hestonSchema>;
export type Heston = Omit<WrittenHeston, 'type'>;

export const stochasticSchema = z
  .strictObject({
    mixing: z.number().min(0).max(1).default(1).describe('Multiplies ξ. From 0, which is local volatility, to 1.'),
    ...z.object(HESTON_FIELDS).partial().shape,
  })
  .meta({
    id: 'Stochastic',
    description:
      'Stochastic-local volatility: dS/S = (r − q)dt + L(t, S)·√v dW and dv = κ(θ − v)dt + mixing·ξ·√v dZ, with L such ' +
      'that the surface is repriced. Give all five Heston fields, or none to have them fitted to the surface.',
  });

export type Stochastic = z.output<typeof stochasticSchema>;
