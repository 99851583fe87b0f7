import type { CalibrationRequestInput } from '../src/api/calibration.ts';
import type { Example } from './examples.ts';

export const CALIBRATION_EXAMPLES = {
  grid: {
    summary: 'An equity skew by strike',
    value: {
      market: {
        spot: 100,
        rate: 0.03,
        dividendYield: 0.01,
        volatility: {
          type: 'grid',
          slices: [
            { expiry: '3M', strikes: [80, 90, 100, 110, 120], values: [0.305, 0.25, 0.2, 0.168, 0.162] },
            { expiry: '1Y', strikes: [70, 85, 100, 115, 130], values: [0.295, 0.248, 0.21, 0.182, 0.17] },
          ],
        },
      },
    },
  },
  fx: {
    summary: 'FX quotes by delta, with market strangles',
    value: {
      market: {
        spot: 1.1,
        rate: 0.04,
        dividendYield: 0.025,
        volatility: {
          type: 'fx-quotes',
          delta: 'spot',
          strangle: 'market',
          slices: [
            { expiry: '1M', atm: 0.07, riskReversal25: -0.004, butterfly25: 0.0018 },
            { expiry: '6M', atm: 0.076, riskReversal25: -0.008, butterfly25: 0.0026 },
          ],
        },
      },
    },
  },
  chain: {
    summary: 'A listed chain of bids and asks',
    value: {
      market: { spot: 100, valuationDate: '2027-01-04', rate: 0.04 },
      chain: {
        exercise: 'european',
        quotes: [
          { expiry: '2027-03-19', strike: 90, option: 'put', bid: 1.05, ask: 1.1 },
          { expiry: '2027-03-19', strike: 100, option: 'put', bid: 4.0, ask: 4.1 },
          { expiry: '2027-03-19', strike: 100, option: 'call', bid: 4.5, ask: 4.6 },
          { expiry: '2027-03-19', strike: 110, option: 'call', bid: 0.95, ask: 1.0 },
          { expiry: '2027-03-19', strike: 130, option: 'call', bid: 0, ask: 0.05 },
        ],
      },
    },
  },
} satisfies Record<string, Example<CalibrationRequestInput>>;
