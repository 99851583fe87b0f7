// Smiles of each type, all read off Gatheral and Jacquier's SSVI surface, which is free of arbitrage at these parameters.
import type { Draws } from './draws.ts';
import type { Setting } from './setting.ts';

/** Total variance at ln(strike/forward), on a raw SVI slice. */
export const sviVariance = ({ a, b, rho, m, sigma }, k: number): number =>
  a + b * (rho * (k - m) + Math.hypot(k - m, sigma));

function drawSmiles(draw: Draws, { kind, isFx }: Setting, atTheMoney) {
  const live = isFx ? [-0.3, 0.3, 0.3, 0.6] : [-0.75, -0.3, 0.5, 1];
  const [minRho, maxRho, minEta, maxEta] = kind === 'live' ? live : [-0.8, 0.4, 0.2, 1.3];
  const [rho, eta] = [draw.between(minRho, maxRho), draw.between(minEta, maxEta)];
  return atTheMoney.map(({ expiry, years, variance }) => {
    const phi = eta / Math.sqrt(variance * (1 + variance));
    const [a, b] = [(variance * (1 - rho ** 2)) / 2, (variance * phi) / 2];
    const svi = { expiry, a, b, rho, m: -rho / phi, sigma: Math.sqrt(1 - rho ** 2) / phi };
    const deviation = Math.sqrt(variance);
    return { svi, years, deviation, volatilityAt: (z) => Math.sqrt(sviVariance(svi, z * deviation) / years) };
  });
}

/** Some grids are noisy, by up to a third of a percent of each volatility, which makes small arbitrages. */
function drawGrid(draw: Draws, { kind }: Setting, smiles, forwardAt) {
  const noise = draw.chance(kind === 'live' ? 0.25 : 0.5) ? draw.between(0, 0.003) : 0;
  const slices = smiles.map(({ svi: { expiry }, years, deviation, volatilityAt }) => {
    const count = draw.pick(kind === 'live' ? [5, 7, 11] : [2, 5, 9, 15, 30]);
    const [low, high] = [draw.between(-3.5, -1), draw.between(0.8, 2.5)];
    const zs = Array.from({ length: count }, (_, at) => low + ((high - low) * at) / (count - 1));
    return {
      expiry,
      strikes: zs.map((z) => forwardAt(years) * Math.exp(z * deviation)),
      values: zs.map((z) => volatilityAt(z) * (1 + draw.between(-noise, noise))),
    };
  });
  return { type: 'grid', slices };
}

function drawFxQuotes(draw: Draws, { kind }: Setting, smiles) {
  // The standard deviations out at which an option has each delta.
  const wings = Object.entries(draw.pick([{ 25: 0.674 }, { 25: 0.674, 10: 1.28 }]));
  const slices = smiles.map(({ svi: { expiry }, volatilityAt }) => {
    const atm = volatilityAt(0);
    // A broker's tenors are not quite in line with each other, and are rounded.
    const size = kind === 'live' ? draw.between(0.95, 1.05) : 1;
    const quoted = (value) => (kind === 'live' ? Number((size * value).toFixed(5)) : value);
    const quotes = wings.flatMap(([delta, z]) => [
      [`riskReversal${delta}`, quoted(volatilityAt(z) - volatilityAt(-z))],
      [`butterfly${delta}`, quoted((volatilityAt(z) + volatilityAt(-z)) / 2 - atm)],
    ]);
    return { expiry, atm, ...Object.fromEntries(quotes) };
  });
  const mixed = kind === 'live' ? [{ delta: 'spot', forwardDeltaAfter: 1.1 }] : [];
  return {
    type: 'fx-quotes',
    ...draw.pick([{ delta: 'spot' }, { delta: 'forward' }, ...mixed]),
    premiumAdjusted: draw.chance(0.5),
    atm: draw.pick(['delta-neutral', 'forward']),
    strangle: draw.pick(['market', 'smile']),
    slices,
  };
}

const drawSvi = (_draw, _setting, smiles) => ({ type: 'svi', slices: smiles.map(({ svi }) => svi) });

export function drawSurface(draw: Draws, setting: Setting, atTheMoney, forwardAt) {
  const drawQuotes = draw.pick(
    setting.isFx ? [drawFxQuotes, drawFxQuotes, drawFxQuotes, drawGrid, drawSvi] : [drawGrid, drawSvi],
  );
  return {
    ...drawQuotes(draw, setting, drawSmiles(draw, setting, atTheMoney), forwardAt),
    sticky: draw.pick(['quotes', 'quotes', 'model']),
  };
}
