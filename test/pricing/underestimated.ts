import { priceRequestSchema } from '../../src/api/request.ts';
import { planPrice } from '../../src/pricing/plan.ts';
import { american, single } from '../american/requests.ts';

/** A strong drift beside its barrier makes the lattice refine to some 70 times its estimate. */
export const UNDERESTIMATED = {
  ...american(
    'call',
    { payoff: { type: 'vanilla', option: 'call', strike: 110 }, maturity: 10, ...single('lower', 98) },
    { spot: 100, volatility: 0.1, rate: 0.12, dividendYield: -0.04 },
  ),
  method: { type: 'lattice' },
  greeks: [],
};

/** In microseconds. */
export const ESTIMATE = planPrice(priceRequestSchema.parse(UNDERESTIMATED)).cost;

export const STOPPED = /stopped after 3 times the limit/;
