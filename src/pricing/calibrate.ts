import { type CalibrationAnswer, type CalibrationRequestInput, calibrationRequestSchema } from '../api/calibration.ts';
import { parse } from '../input/parse.ts';
import { Refusal } from '../input/refusal.ts';
import { fitCost, fitHeston, hestonVolatilities } from '../market/heston/fit.ts';
import { steadyFitCost } from '../market/heston/steady-fit.ts';
import { completed, quoteCounts } from '../market/models/stochastic-local.ts';
import { calibrate, type Quote } from '../market/smile/calibration.ts';
import { calibrationCost } from '../market/smile/cost.ts';
import { isSurface, SURFACE } from '../market/smile/quotes.ts';
import type { Surface } from '../market/smile/surface.ts';
import type { SurfaceTerms } from '../market/smile/terms.ts';
import { QUOTES, readChain } from './chain/expiries.ts';
import { marketOfChain, planChain } from './chain/index.ts';
import type { ChainQuote } from './chain/repricing.ts';
import type { PricingOptions } from './plan.ts';
import { guardedProgress } from './reentry.ts';
import { readSurface } from './surface-terms.ts';
import { checkWork, withinWorkLimit } from './work-limit.ts';

const PLOTTED_STRIKES = 101;
const PLOTTED_DEVIATIONS = 3;
/** Microseconds. */
const SMILE_COST = 200;
const QUOTE_COST = 5;
/** On listed quotes, which Heston's model fits badly, its search takes this many times its usual steps. */
const HESTON_SEARCHES = 2;

function smileOf(surface: Surface, expiry: number, quotes: readonly Quote[]): CalibrationAnswer['smiles'][number] {
  const { scale, floor } = surface.dividends.at(expiry);
  const forward = scale + floor;
  const atTheMoney = surface.impliedVolatility(expiry, forward);
  const unit = atTheMoney * Math.sqrt(expiry);
  const quoted = quotes
    .filter((quote) => quote.expiry === expiry)
    .map(({ strike }) => Math.log(strike / forward) / unit);
  // The strikes lie closest near the money.
  const low = Math.asinh(Math.min(-PLOTTED_DEVIATIONS, ...quoted) / 2);
  const high = Math.asinh(Math.max(PLOTTED_DEVIATIONS, ...quoted) / 2);
  const strikes = Array.from(
    { length: PLOTTED_STRIKES },
    (_, at) => forward * Math.exp(2 * unit * Math.sinh(low + ((high - low) * at) / (PLOTTED_STRIKES - 1))),
  );
  const variances = new Float64Array(PLOTTED_STRIKES);
  surface.localVariances(expiry, Float64Array.from(strikes, Math.log), variances);
  return {
    expiry,
    forward,
    atTheMoney,
    strikes,
    impliedVolatilities: strikes.map((strike) => surface.impliedVolatility(expiry, strike)),
    localVolatilities: Array.from(variances, Math.sqrt),
  };
}

function summaryOf(errors: readonly number[]): CalibrationAnswer['heston']['errors'] {
  const sumOfSquares = errors.reduce((sum, error) => sum + error * error, 0);
  const largest = errors.reduce((max, error) => Math.max(max, Math.abs(error)), 0);
  return { rootMeanSquare: Math.sqrt(sumOfSquares / errors.length), largest, sumOfSquares };
}

const reportCost = (terms: SurfaceTerms, quotes: number): number =>
  HESTON_SEARCHES * fitCost(quoteCounts(terms)) + SMILE_COST * terms.slices.length + QUOTE_COST * quotes;

/** Checks a request, and gives what its calibration will cost in microseconds. It does no numerics. */
export function planCalibration(input: unknown, { workLimit }: PricingOptions = {}) {
  const request = parse(calibrationRequestSchema, input);
  const { volatility, ...market } = request.market;
  if (request.chain && volatility === undefined) {
    const chain = readChain(market, request.chain);
    const { terms, quotes, cost: chainCost } = planChain(chain);
    const cost = chainCost + calibrationCost(terms) + reportCost(terms, quotes);
    checkWork(cost, workLimit, QUOTES);
    return { request, chain, cost, quotes: request.chain.quotes.length, slices: terms.slices.length };
  }
  if (request.chain || volatility === undefined) {
    const detail = request.chain
      ? 'Leave this out: the chain gives it.'
      : 'This is required. Send a surface, or a chain.';
    throw new Refusal('invalid', [{ pointer: SURFACE, detail }]);
  }
  const { terms, warnings } = readSurface({ ...market, volatility });
  const stochastic = isSurface(volatility) ? volatility.stochastic : undefined;
  const counts = quoteCounts(terms);
  const quotes = counts.reduce((sum, count) => sum + count);
  const cost = calibrationCost(terms) + reportCost(terms, quotes) + (stochastic ? steadyFitCost(counts) : 0);
  checkWork(cost, workLimit, SURFACE);
  return { request, written: { terms, stochastic, warnings }, cost, quotes, slices: counts.length };
}

/** `listed` are the quotes of a chain, which then stand in place of the surface's own. */
function reportOn(terms: SurfaceTerms, progress: () => void, listed?: readonly ChainQuote[]): CalibrationAnswer {
  const calibration = calibrate(terms, progress);
  const { surface } = calibration;
  surface.check(terms.delivery.maturity);
  const heston = fitHeston(calibration.points(), progress);
  const points =
    listed?.map(({ expiry, strike, forward, volatility }) => ({
      expiry,
      logStrike: Math.log(strike / forward),
      volatility,
    })) ?? calibration.points();
  const volatilities = hestonVolatilities(heston, points, progress);
  const quotes = (listed ?? calibration.quotes()).map((quote, at) => ({
    ...quote,
    error: quote.fitted - quote.volatility,
    hestonError: volatilities[at] - quote.volatility,
  }));
  return {
    quotes,
    dropped: calibration.dropped(),
    heston: { ...heston, errors: summaryOf(quotes.map(({ hestonError }) => hestonError)) },
    smiles: surface.expiries.map((expiry) => smileOf(surface, expiry, quotes)),
    warnings: [...calibration.warnings()],
  };
}

/**
 * Fits a market's surface, or makes a market of a chain. It reports each quote beside the surface, with its implied
 * and local volatility to plot.
 */
export function calibrateMarket(input: CalibrationRequestInput, options: PricingOptions = {}): CalibrationAnswer {
  const plan = planCalibration(input, options);
  const progress = guardedProgress(options.progress).bind(undefined, 0);
  return withinWorkLimit(options.workLimit, () => runCalibration(plan, progress), {
    pointer: plan.written ? SURFACE : QUOTES,
  });
}

function runCalibration(plan: ReturnType<typeof planCalibration>, progress: () => void): CalibrationAnswer {
  if (plan.written) {
    const { terms, stochastic, warnings } = plan.written;
    const report = reportOn(terms, progress);
    const mixed = stochastic && completed(terms, stochastic, progress);
    const all = [...warnings, ...report.warnings, ...(mixed?.warnings ?? [])];
    return { ...report, ...(mixed && { stochastic: mixed.stochastic }), warnings: all };
  }
  const { market, terms, quotes, dropped, warnings } = marketOfChain(plan.chain, progress);
  return { market, ...reportOn(terms, progress, quotes), dropped, warnings };
}
