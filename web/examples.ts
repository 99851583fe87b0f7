import { type Example, PRICE_EXAMPLES } from '../openapi/examples.ts';
import type { Desk } from './desk.ts';
import type { JsonObject } from './draft.ts';

/** Made up, in the shape that brokers' screens have. */
const QUOTES = [
  ['1M', 0.072, -0.0035, 0.0018, -0.0062, 0.0055],
  ['3M', 0.0745, -0.005, 0.0022, -0.009, 0.0072],
  ['6M', 0.077, -0.0062, 0.0026, -0.0115, 0.0088],
  ['1Y', 0.08, -0.007, 0.003, -0.0132, 0.0105],
] as const;

export const SMILE_EXAMPLE: Example<JsonObject> = {
  summary: 'EURUSD reverse knock-out on a smile',
  value: {
    contract: {
      payoff: { type: 'vanilla', option: 'call', strike: 1.09 },
      maturity: '6M',
      barrier: { type: 'single', upper: 1.18 },
    },
    market: {
      spot: 1.085,
      rate: 0.04,
      dividendYield: 0.025,
      volatility: {
        type: 'fx-quotes',
        delta: 'spot',
        strangle: 'market',
        slices: QUOTES.map(([expiry, atm, riskReversal25, butterfly25, riskReversal10, butterfly10]) => ({
          expiry,
          atm,
          riskReversal25,
          butterfly25,
          riskReversal10,
          butterfly10,
        })),
      },
    },
  },
};

export const EXAMPLES: Readonly<Record<string, Example<JsonObject>>> = { ...PRICE_EXAMPLES, eurusd: SMILE_EXAMPLE };

export const FIRST_EXAMPLE = EXAMPLES.double.value;

/** The API knows no currencies, so only an example's summary tells that it is FX. */
export function settingsFor({ summary }: Example): Partial<Desk> {
  const isFx = /\b(?:FX|EURUSD)\b/.test(summary);
  return { asset: isFx ? 'fx' : 'equity', pair: isFx ? 'EURUSD' : '', name: '', product: '', strike: '', quantity: '' };
}
