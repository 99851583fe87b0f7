import { it } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { expectAgreement } from '../allowance.ts';

const market = { spot: 100, rate: 0.06, volatility: 0.2 };
const plain = { payoff: { type: 'vanilla', option: 'put', strike: 105 }, maturity: 1 };

it.each(['auto', 'analytic', 'lattice'])('%s prices an American that starts at maturity as a European', (type) => {
  for (const contract of [plain, { ...plain, barrier: { type: 'single', lower: 88 } }]) {
    const european = price({ contract, market });
    const late = price({ contract: { ...contract, exercise: 'american', exerciseFrom: 1 }, market, method: { type } });
    expectAgreement(late, european);
  }
});
