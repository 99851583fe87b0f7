// What each model adds to a market. A new model is a new entry of MODELS.
import { integralOf } from './carry.ts';
import type { Draws } from './draws.ts';
import type { Model, Setting } from './setting.ts';
import { drawSurface } from './surfaces.ts';

/** Forward volatilities between the quoted expiries, and the total variance that they give at each. */
function drawTermStructure(draw: Draws, { clock, volatility }: Setting, spread: number) {
  const shortEnd = draw.between(-0.2, 0.3);
  const forward = clock.expiries.map((until) => {
    const trend = 1 + shortEnd * Math.exp(-4 * clock.yearsTo(until));
    return { until, value: volatility * trend * (1 + draw.between(-spread, spread)) };
  });
  const squared = forward.map(({ until, value }) => ({ until, value: value ** 2 }));
  const atTheMoney = clock.expiries.map((expiry) => {
    const years = clock.yearsTo(expiry);
    return { expiry, years, variance: integralOf(squared, years, clock) };
  });
  return { forward, atTheMoney };
}

function drawBlackScholes(draw: Draws, setting: Setting) {
  const style = draw.pick(setting.kind === 'live' ? ['flat', 'implied'] : ['flat', 'flat', 'flat', 'forward']);
  if (style === 'flat') return { volatility: setting.volatility };
  const { forward, atTheMoney } = drawTermStructure(draw, setting, style === 'implied' ? 0.1 : 0.3);
  if (style === 'forward') return { volatility: forward };
  // The last forward volatility would run on, where the last implied one stays flat.
  const points = atTheMoney.map(({ expiry, years, variance }) => ({ expiry, value: Math.sqrt(variance / years) }));
  const forwardVolatility = [...forward, { until: setting.clock.near(5), value: points.at(-1).value }];
  return { volatility: { type: 'implied', points }, forwardVolatility };
}

function drawHeston(draw: Draws, { volatility, isFx, kind }: Setting, isExtreme: boolean) {
  const variance = volatility ** 2;
  const [longRunVariance, meanReversion] = [variance * draw.logBetween(0.6, 1.7), draw.logBetween(0.4, 6)];
  const atFellerRatio = (ratio) => Math.min(Math.sqrt((2 * meanReversion * longRunVariance) / ratio), 10);
  const correlations = kind !== 'live' ? [-0.85, 0.4] : isFx ? [-0.4, 0.4] : [-0.85, -0.3];
  const extremes = [
    { correlation: draw.pick([-1, 1]) },
    { volatilityOfVariance: draw.pick([0, 1e-3 * volatility]) },
    { volatilityOfVariance: atFellerRatio(draw.logBetween(0.04, 0.2)) },
    { variance: variance * draw.pick([0.01, 6]) },
    { meanReversion: draw.pick([0, 30]) },
  ];
  return {
    variance,
    meanReversion,
    longRunVariance,
    volatilityOfVariance: atFellerRatio(draw.logBetween(0.3, 5)),
    correlation: draw.between(correlations[0], correlations[1]),
    ...(isExtreme && draw.pick(extremes)),
  };
}

const drawSmile = (draw: Draws, setting: Setting, forwardAt) =>
  drawSurface(draw, setting, drawTermStructure(draw, setting, 0.05).atTheMoney, forwardAt);

/** One in six of the other hard kinds has an extreme model as well. */
const drawIsExtreme = (draw: Draws, { kind }: Setting) =>
  kind === 'extreme-model' || (kind !== 'live' && draw.chance(1 / 6));

function drawStochasticLocal(draw: Draws, setting: Setting, forwardAt) {
  const mixing = drawIsExtreme(draw, setting) ? 1 : draw.between(0.2, 0.9);
  const stochastic = { ...drawHeston(draw, setting, false), mixing };
  return { volatility: { ...drawSmile(draw, setting, forwardAt), stochastic } };
}

function drawCir(draw: Draws, setting: Setting) {
  const [isLive, isExtreme] = [setting.kind === 'live', drawIsExtreme(draw, setting)];
  const rateModel = {
    type: 'cir',
    meanReversion: isLive ? draw.logBetween(0.1, 1.5) : draw.pick([0, 0.1, 0.3, 0.5, 1, 2, 4]),
    longRunRate: draw.between(0.005, isLive ? 0.06 : 0.1),
    volatility: isExtreme ? draw.pick([0, 0.5, 1]) : draw.logBetween(0.02, isLive ? 0.15 : 0.35),
    correlation: isExtreme && draw.chance(0.4) ? draw.pick([-1, 1]) : draw.between(-0.9, 0.9),
  };
  return { volatility: setting.volatility, rateModel };
}

export const MODELS = {
  'black-scholes': drawBlackScholes,
  local: (draw, setting, forwardAt) => ({ volatility: drawSmile(draw, setting, forwardAt) }),
  heston: (draw, setting) => ({
    volatility: { type: 'heston', ...drawHeston(draw, setting, drawIsExtreme(draw, setting)) },
  }),
  'stochastic-local': drawStochasticLocal,
  cir: drawCir,
} satisfies Record<Model, unknown>;
