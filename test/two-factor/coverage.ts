// Measures how often the two-factor lattice's error bound holds. Too slow for the test run:
//   npx tsx test/two-factor/coverage.ts [contracts] [seed]
import { printTable } from '../../bench/report.ts';
import { median } from '../../bench/timing.ts';
import { price } from '../../src/pricing/index.ts';
import { sampleRequests } from './requests.ts';

const [count = 200, seed = 1] = process.argv.slice(2).map(Number);
const TOLERANCES = [1e-2, 1e-3];
const TIGHT = 1e-4;

const solve = (request, tolerance) => price({ ...request, method: { type: 'auto', tolerance }, greeks: [] });

/** The contract under a rate that stays put, with the constant-rate methods as the judge. */
function frozen({ contract, market }) {
  const rateModel = { ...market.rateModel, volatility: 0, meanReversion: 0 };
  const truth = solve({ contract, market: { ...market, rateModel: undefined } }, TIGHT / 10);
  return { request: { contract, market: { ...market, rateModel } }, truth };
}

function coverageOf(judge, cases) {
  return TOLERANCES.map((tolerance) => {
    const answers = cases.map(({ request }) => solve(request, tolerance));
    const shares = answers.map(
      ({ price, errorEstimate }, index) => Math.abs(price - cases[index].truth.price) / errorEstimate,
    );
    shares.forEach(
      (share, index) => share > 1 && console.error(judge, tolerance, share, JSON.stringify(cases[index].request)),
    );
    return {
      judge,
      tolerance,
      contracts: cases.length,
      'tolerance met': answers.filter(({ errorEstimate }) => errorEstimate <= tolerance).length,
      'bound held': shares.filter((share) => share <= 1).length,
      'median error / bound': median(shares),
      'worst error / bound': Math.max(...shares),
    };
  });
}

const requests = sampleRequests(count, seed);
const tighter = requests.map((request) => ({ request, truth: solve(request, TIGHT) }));
printTable('Coverage of the error bound under a CIR rate, at a scale of 100', [
  ...coverageOf(`the same lattice at ${TIGHT}`, tighter),
  ...coverageOf('constant-rate methods', requests.map(frozen)),
]);
