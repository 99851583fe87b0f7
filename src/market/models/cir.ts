// Black-Scholes with a Cox-Ingersoll-Ross short rate.
import { z } from 'zod';
import { decimal } from '../../input/fields.ts';
import type { Findings } from '../../input/findings.ts';
import { LIMITS } from '../../input/limits.ts';
import { cirBond } from '../../numerics/cir-bond.ts';
import { type ModelTraits, USUAL_TRAITS } from './traits.ts';

export const rateModelSchema = z
  .strictObject({
    type: z.literal('cir').describe('The Cox-Ingersoll-Ross model.'),
    meanReversion: z.number().min(0).max(50).describe('κ, per year.'),
    longRunRate: decimal(0, LIMITS.largestRate).describe('θ, per year, as a decimal.'),
    volatility: decimal(0, LIMITS.largestVolatility).describe('σr, the factor of √r dW, per year.'),
    correlation: z.number().min(-1).max(1).describe('Between the shocks to spot and rate, from -1 to 1.'),
  })
  .meta({ id: 'RateModel', description: "dr = κ(θ − r)dt + σr√r dW, starting from market.rate, today's short rate." });

export type RateModel = z.output<typeof rateModelSchema>;

export interface CirModel extends RateModel, ModelTraits {
  bumped(): CirModel;
}

export function readCir(findings: Findings, written: RateModel): CirModel {
  const { meanReversion, longRunRate, volatility, correlation } = written;
  if (volatility === 0 && correlation !== 0)
    findings.ignore('/market/rateModel/correlation', "the rate's volatility is 0");
  if (meanReversion === 0 && longRunRate !== 0) findings.ignore('/market/rateModel/longRunRate', 'meanReversion is 0');
  const model: CirModel = {
    ...USUAL_TRAITS,
    ...written,
    minRate: 0,
    zeroBond(maturity, rate) {
      const { logLevel, duration } = cirBond(written, maturity);
      const price = Math.exp(logLevel - duration * rate);
      const drift = meanReversion * (longRunRate - rate);
      const theta = price * (rate + drift * duration - 0.5 * rate * (volatility * duration) ** 2);
      return { price, theta, rho: -duration * price };
    },
    bumped: () => model,
  };
  return model;
}
