import { type CalibrationAnswer, type CalibrationRequestInput, calibrationRequestSchema } from '../api/calibration.ts';
import { parse } from '../input/parse.ts';
import { Refusal } from '../input/refusal.ts';
import { fitCost, fitHeston, hestonVolatilities } from '../market/heston/fit.ts';
import { steadyFitCost } from '../market/heston/steady-fit.ts';
import { completed, quoteCounts } from '../market/models/stochastic-local.ts';
import { readMarket } from '../market/market.ts';
import { readDated } from '../market/dates/reader.ts';
import { calibrate, calibrationCost, type Quote } from '../market/smile/calibration.ts';
import { isSurface, SURFACE } from '../market/smile/quotes.ts';
import type { Surface } from '../market/smile/surface.ts';
import { checkWork, type PricingOptions } from './plan.ts';
import { guardedProgress } from './reentry.ts';

const PLOTTED_STRIKES = 101;
const PLOTTED_DEVIATIONS = 3;
/** Microseconds. */
const SMILE_COST = 200;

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

/** Checks a request, and gives what its calibration will cost in microseconds. It does no numerics. */
export function planCalibration(input: unknown, { workLimit }: PricingOptions = {}) {
  const { market } = parse(calibrationRequestSchema, input);
  const { model, spotDate, warnings } = readDated(market, undefined, (reader) => ({
    ...readMarket(reader, market),
    warnings: reader.warnings,
  }));
  if (!model.surface) {
    const detail = 'There is nothing to calibrate. Send a surface, of type grid, fx-quotes or svi.';
    throw new Refusal('unsupported', [{ pointer: SURFACE, detail }]);
  }
  const { slices } = model.surface;
  const maturity = slices[slices.length - 1].expiry;
  const terms = { ...model.surface, delivery: { spotDate, maturity, deliveryDate: spotDate + maturity } };
  const stochastic = isSurface(market.volatility) ? market.volatility.stochastic : undefined;
  const fits = fitCost(quoteCounts(terms)) + (stochastic ? steadyFitCost(quoteCounts(terms)) : 0);
  const cost = calibrationCost(terms) + fits + SMILE_COST * slices.length;
  checkWork(cost, workLimit, SURFACE);
  return { terms, stochastic, warnings, cost };
}

/** Fits a market's surface, and reports each quote beside it, with its implied and local volatility to plot. */
export function calibrateMarket(input: CalibrationRequestInput, options: PricingOptions = {}): CalibrationAnswer {
  const { terms, stochastic, warnings } = planCalibration(input, options);
  const progress = guardedProgress(options.progress).bind(undefined, 0);
  const calibration = calibrate(terms, progress);
  const { surface } = calibration;
  surface.check(terms.delivery.maturity);
  const points = calibration.points();
  const heston = fitHeston(points, progress);
  const volatilities = hestonVolatilities(heston, points, progress);
  const mixed = stochastic && completed(terms, stochastic, progress);
  const quotes = calibration.quotes().map((quote, at) => {
    const hestonError = volatilities[at] - quote.volatility;
    return { ...quote, error: quote.fitted - quote.volatility, hestonError };
  });
  return {
    quotes,
    heston: { ...heston, errors: summaryOf(quotes.map(({ hestonError }) => hestonError)) },
    ...(mixed && { stochastic: mixed.stochastic }),
    smiles: surface.expiries.map((expiry) => smileOf(surface, expiry, quotes)),
    warnings: [...warnings, ...calibration.warnings, ...(mixed?.warnings ?? [])],
  };
}
