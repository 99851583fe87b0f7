// Seeded random trades in the public request format: live ones as a desk would send them, and on request hard ones.
import { drawCarry } from './carry.ts';
import { drawContract } from './contracts.ts';
import { drawsFor } from './draws.ts';
import { MODELS } from './models.ts';
import { drawSetting, type TradeOptions } from './setting.ts';

export { MODELS, type TradeOptions };

/** The trade depends on nothing but these arguments. */
export function drawTrade(seed: number, index: number, options: TradeOptions = {}) {
  const drawsOf = (part: string) => drawsFor(seed, index, options.model ?? 'black-scholes', part);
  const setting = drawSetting(drawsOf, options);
  const { fields, forwardCurves, forwardAt } = drawCarry(drawsOf('carry'), setting);
  const { forwardVolatility, ...modelFields } = MODELS[setting.model](drawsOf('model'), setting, forwardAt);
  const market = { ...setting.clock.marketFields, spot: setting.spot, ...fields, ...modelFields };
  return {
    id: `${seed}:${index}`,
    setting,
    request: { contract: drawContract(drawsOf, setting), market },
    /** Market fields that say the same as the quoted curves. */
    forwardCurves: { ...forwardCurves, ...(forwardVolatility && { volatility: forwardVolatility }) },
  };
}

export type Trade = ReturnType<typeof drawTrade>;

export const drawTrades = (seed: number, count: number, options?: TradeOptions): Trade[] =>
  Array.from({ length: count }, (_, index) => drawTrade(seed, index, options));
