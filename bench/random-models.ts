// The random contracts under each two-factor model. One model in six is made hard, apart from its contract.
import { drawing, randomRequest } from './random-contracts.ts';

const HARD_SHARE = 1 / 6;

/** With `hard`, one parameter takes an extreme. */
function drawHeston(draw, volatility, hard) {
  const variance = volatility ** 2;
  const longRunVariance = variance * draw.logBetween(0.6, 1.7);
  const meanReversion = draw.logBetween(0.4, 6);
  const atFeller = (ratio) => Math.min(Math.sqrt((2 * meanReversion * longRunVariance) / ratio), 10);
  const extremes = [
    { correlation: draw.pick([-1, 1]) },
    { volatilityOfVariance: draw.pick([0, 1e-3 * volatility]) },
    { volatilityOfVariance: atFeller(draw.logBetween(0.04, 0.2)) },
    { variance: variance * draw.pick([0.01, 6]) },
    { meanReversion: draw.pick([0, 30]) },
  ];
  return {
    variance,
    meanReversion,
    longRunVariance,
    volatilityOfVariance: atFeller(draw.logBetween(0.3, 5)),
    correlation: draw.between(-0.85, 0.4),
    ...(hard && draw.pick(extremes)),
  };
}

/** Slices of Gatheral and Jacquier's SSVI surface, which is free of arbitrage at these parameters. */
function drawSlices(draw, volatility, maturity) {
  const [rho, eta, rise] = [draw.between(-0.7, 0.3), draw.between(0.3, 0.9), draw.between(-0.05, 0.1)];
  return [0.1, 0.35, 1.2].map((share) => {
    const total = volatility ** 2 * maturity * share ** (1 + rise);
    const phi = eta / Math.sqrt(total * (1 + total));
    const [a, b] = [(total * (1 - rho ** 2)) / 2, (total * phi) / 2];
    return { expiry: share * maturity, a, b, rho, m: -rho / phi, sigma: Math.sqrt(1 - rho ** 2) / phi };
  });
}

const firstOf = (curve) => (Array.isArray(curve) ? curve[0].value : curve);

const MARKETS = {
  cir: (draw, { rate }, _, hard) => ({
    rate: Math.max(firstOf(rate), 0),
    rateModel: {
      type: 'cir',
      meanReversion: draw.pick([0, 0.1, 0.3, 0.5, 1, 2, 4]),
      longRunRate: draw.between(0.005, 0.1),
      volatility: hard ? draw.pick([0, 0.5, 1]) : draw.logBetween(0.02, 0.35),
      correlation: hard && draw.chance(0.4) ? draw.pick([-1, 1]) : draw.between(-0.9, 0.9),
    },
  }),
  heston: (draw, { volatility }, _, hard) => ({
    volatility: { type: 'heston', ...drawHeston(draw, firstOf(volatility), hard) },
  }),
  'stochastic-local': (draw, { volatility }, { maturity }, hard) => ({
    volatility: {
      type: 'svi',
      slices: drawSlices(draw, firstOf(volatility), maturity),
      stochastic: { ...drawHeston(draw, firstOf(volatility), false), mixing: hard ? 1 : draw.between(0.2, 0.9) },
    },
  }),
};

export const TWO_FACTOR_MODELS = Object.keys(MARKETS);

/** A generator like `randomRequest`, for one of TWO_FACTOR_MODELS. */
export const randomRequestUnder = (model) => (seed, index) => {
  const { kind, request } = randomRequest(seed, index);
  const draw = drawing(seed + 1e6, index);
  const hard = draw.chance(HARD_SHARE);
  const market = { ...request.market, ...MARKETS[model](draw, request.market, request.contract, hard) };
  return { kind: hard && kind === 'ordinary' ? 'extreme-model' : kind, request: { ...request, market } };
};
