// Plain American puts and calls over a spread of strikes, maturities and markets, against QdFp.
import { price } from 'corridor-pricer';
import type { PriceRequest } from '../library.ts';
import { printTable, verdict } from '../report.ts';
import { cpuTimeOf } from '../timing.ts';
import type { QuantLib, Setting } from './peer.ts';
import { ACCURATE_FIXED_POINT, FAST_FIXED_POINT, fixedPoint } from './settings.ts';

const STRIKES = [80, 95, 110];
const DAYS = [30, 182, 365, 1095];
// All have a yield, without which a call is European.
const MARKETS = [
  { volatility: 0.15, rate: 0.02, dividendYield: 0.04 },
  { volatility: 0.25, rate: 0.05, dividendYield: 0.02 },
  { volatility: 0.3, rate: 0.06, dividendYield: 0.06 },
  { volatility: 0.4, rate: 0.1, dividendYield: 0.03 },
];

/** Gives the true prices, to a few units of 1e-7. */
const EXHAUSTIVE = fixedPoint(128, 16, 32, 301);

const TRADES = (['put', 'call'] as const).flatMap((option) =>
  STRIKES.flatMap((strike) =>
    DAYS.flatMap((days) =>
      MARKETS.map((market) => ({
        key: [`american-${option}`, strike, days, market.volatility, market.rate, market.dividendYield].join(),
        contract: { payoff: { type: 'vanilla', option, strike }, maturity: days / 365, exercise: 'american' } as const,
        market: { spot: 95, ...market },
      })),
    ),
  ),
);

const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value) / values.length;

function errorsOf(answers: readonly { price: number }[], truths: readonly { price: number }[]) {
  const errors = answers.map((answer, index) => Math.abs(answer.price - truths[index].price));
  return { rms: Math.sqrt(mean(errors.map((error) => error ** 2))), worst: Math.max(...errors) };
}

export function raceAmericans(quantLib: Pick<QuantLib, 'quotes'>): void {
  const quotesBy = (setting: Setting, budget: number) =>
    quantLib.quotes(
      TRADES.map(({ key }) => ({ key, setting })),
      budget,
    );
  const truths = quotesBy(EXHAUSTIVE, 0);

  /** Without a tolerance of its own, each of our prices is held to the scheme's root mean square error. */
  function race(setting: Setting, faster: number, asked?: number) {
    const quotes = quotesBy(setting, 10);
    const theirs = { ...errorsOf(quotes, truths), ms: mean(quotes.map(({ ms }) => ms)) };
    const method = { type: 'auto', tolerance: asked ?? theirs.rms } as const;
    const requests = TRADES.map(({ contract, market }): PriceRequest => ({ contract, market, method, greeks: [] }));
    const priceAll = () => requests.map((request) => price(request));
    const answers = priceAll();
    const ours = { ...errorsOf(answers, truths), ms: cpuTimeOf(priceAll, 2000) / requests.length };
    const bound = Math.max(...answers.map(({ errorEstimate = Infinity }) => errorEstimate));
    const met = Math.max(bound, ours.worst) <= method.tolerance && theirs.ms >= faster * ours.ms;
    const rowFor = (pricer: string, { rms, worst, ms }: typeof ours) => ({ pricer, 'RMS error': rms, worst, ms });
    return [
      { ...rowFor(setting.label, theirs), 'worst bound': '', 'times faster': '', target: '', verdict: '' },
      {
        ...rowFor(`Corridor, within ${method.tolerance.toExponential(1)}`, ours),
        'worst bound': bound,
        'times faster': theirs.ms / ours.ms,
        target: faster,
        verdict: verdict(met),
      },
    ];
  }

  printTable(`${TRADES.length} plain American puts and calls, mean time of one`, [
    ...race(FAST_FIXED_POINT, 1),
    ...race(ACCURATE_FIXED_POINT, 2, 2e-6),
  ]);
}
