// Far more accurate figures for a request than its own answer has, made without the lattice's bumps or bounds on them.
import { type Greek, price, type PriceRequest, Refusal } from 'corridor-pricer';

/** A figure, and how far off it may be itself. */
export interface Known {
  readonly value: number;
  readonly doubt: number;
}

export type Truth = Partial<Record<Greek | 'price', Known>>;

export type Field = 'volatility' | 'rate' | 'dividendYield';

export interface TruthOptions {
  /** How many times tighter the tolerance is. */
  readonly tighter?: number;
  /** A solve that is estimated at more microseconds is refused, and the truth with it. */
  readonly workLimit?: number;
  /** Moves a field's quotes in parallel. The default knows numbers and lists of `{until, value}`. */
  readonly shift?: (request: PriceRequest, field: Field, by: number) => PriceRequest;
  /** The lowest volatility quoted, which sizes the steps. */
  readonly volatilityOf?: (request: PriceRequest) => number;
}

// As shares of the distance over which the price bends.
const VOLATILITY_STEP = 0.01;
const RATE_STEP = 0.001;

export function shiftQuotes(request, field: Field, by: number) {
  const quotes = request.market[field] ?? 0;
  const moved = Array.isArray(quotes) ? quotes.map((each) => ({ ...each, value: each.value + by })) : quotes + by;
  return { ...request, market: { ...request.market, [field]: moved } };
}

const valuesOf = (quotes = 0): number[] => (Array.isArray(quotes) ? quotes.map(({ value }) => value) : [quotes]);

const lowestVolatility = ({ market }): number => Math.min(...valuesOf(market.volatility));

/** Early exercise bends the price over the rate, the yield and the gap between them, however small these are. */
function largestRateStep({ contract, market }): number {
  if ((contract.exercise ?? 'european') === 'european') return 0.01;
  const [rates, yields] = [valuesOf(market.rate), valuesOf(market.dividendYield)];
  const gaps = [...rates, ...yields, ...rates.flatMap((rate) => yields.map((each) => rate - each))];
  return Math.min(1e-4, ...gaps.filter((gap) => gap !== 0).map((gap) => Math.abs(gap) / 20));
}

/** Undefined if the work is refused. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const figuresOf = ({ price: value, errorEstimate, greeks, greekErrors }): Truth => ({
  price: { value, doubt: errorEstimate },
  ...Object.fromEntries(Object.keys(greeks).map((name) => [name, { value: greeks[name], doubt: greekErrors[name] }])),
});

/** Richardson's extrapolation of central differences over one and two steps. */
function extrapolated([narrow, wide]: number[], noise: number): Known {
  const correction = (narrow - wide) / 3;
  return { value: narrow + correction, doubt: Math.abs(correction) + noise };
}

/** From the formulas where they apply, and otherwise from differences of far tighter prices. */
export function truthOf(request: PriceRequest, tolerance: number, options: TruthOptions = {}): Truth {
  const { tighter = 100, workLimit, shift = shiftQuotes, volatilityOf = lowestVolatility } = options;
  const method = { type: 'auto', tolerance: tolerance / tighter } as const;
  const exact = unlessRefused(() => price({ ...request, method: { type: 'analytic' } }, { workLimit }));
  if (exact && exact.errorEstimate <= method.tolerance) return figuresOf(exact);
  const wanted = (...greeks: Greek[]) => greeks.filter((greek) => request.greeks.includes(greek));
  const base = price({ ...request, method, greeks: wanted('delta', 'gamma', 'theta') }, { workLimit });
  const truth = figuresOf(base);
  const volatility = volatilityOf(request);
  const { maturity } = request.contract as { maturity: number };
  const rateStep = Math.min(
    RATE_STEP * Math.min(volatility / Math.sqrt(maturity), 1 / maturity),
    largestRateStep(request),
  );
  // A price is typically ten times better than its bound.
  const noise = base.errorEstimate / 10;
  /** The answers one and two steps to either side. */
  const around = (field: Field, step: number, greeks: Greek[] = []) =>
    [1, 2].map((steps) => ({
      step: steps * step,
      up: price({ ...shift(request, field, steps * step), method, greeks }, { workLimit }),
      down: price({ ...shift(request, field, -steps * step), method, greeks }, { workLimit }),
    }));
  const slopeOf = ({ step, up, down }) => (up.price - down.price) / (2 * step);
  if (wanted('vega', 'vanna', 'volga').length > 0) {
    const pairs = around('volatility', VOLATILITY_STEP * volatility, ['delta']);
    const [{ step, up }] = pairs;
    const vannas = pairs.map((pair) => (pair.up.greeks.delta - pair.down.greeks.delta) / (2 * pair.step));
    const volgas = pairs.map((pair) => (pair.up.price + pair.down.price - 2 * base.price) / pair.step ** 2);
    truth.vega = extrapolated(pairs.map(slopeOf), noise / step);
    truth.vanna = extrapolated(vannas, up.greekErrors.delta / 10 / step);
    truth.volga = extrapolated(volgas, (4 * noise) / step ** 2);
  }
  for (const greek of wanted('rho', 'dividendRho')) {
    const pairs = around(greek === 'rho' ? 'rate' : 'dividendYield', rateStep);
    truth[greek] = extrapolated(pairs.map(slopeOf), noise / rateStep);
  }
  return truth;
}
