// The random contracts, each on a random surface of one of the three types.
import { forwardPrice, marketTerms } from '../src/market/market.ts';
import { marketSchema } from '../src/market/schema.ts';
import { drawing, randomRequest } from './random-contracts.ts';

/** Gatheral and Jacquier's SSVI surface, which is free of arbitrage at these parameters, as raw SVI by expiry. */
function drawSmiles(draw, volatility, maturity) {
  const [rho, eta, rise] = [draw.between(-0.8, 0.4), draw.between(0.2, 1.3), draw.between(-0.15, 0.15)];
  return (expiry) => {
    const total = volatility ** 2 * maturity * (expiry / maturity) ** (1 + rise);
    const phi = eta / Math.sqrt(total * (1 + total));
    const [a, b] = [(total * (1 - rho ** 2)) / 2, (total * phi) / 2];
    return { expiry, a, b, rho, m: -rho / phi, sigma: Math.sqrt(1 - rho ** 2) / phi };
  };
}

const volatilityOn = ({ expiry, a, b, rho, m, sigma }, k) =>
  Math.sqrt((a + b * (rho * (k - m) + Math.hypot(k - m, sigma))) / expiry);

/** Half of the grids are noisy, by up to a third of a percent of each volatility, which makes small arbitrages. */
function drawGrid(draw, smiles, market) {
  const carry = marketTerms(marketSchema.parse(market));
  const noise = draw.pick([0, draw.between(0, 0.003)]);
  const slices = smiles.map((smile) => {
    const { expiry } = smile;
    const deviation = volatilityOn(smile, 0) * Math.sqrt(expiry);
    const [count, low, high] = [draw.pick([2, 5, 9, 15, 30]), draw.between(-3.5, -1), draw.between(0.8, 2.5)];
    const ks = Array.from({ length: count }, (_, at) => deviation * (low + ((high - low) * at) / (count - 1)));
    const strikes = ks.map((k) => forwardPrice(carry, expiry) * Math.exp(k));
    return { expiry, strikes, values: ks.map((k) => volatilityOn(smile, k) * (1 + draw.between(-noise, noise))) };
  });
  return { type: 'grid', slices };
}

function drawFxQuotes(draw, smiles) {
  const deltas = draw.chance(0.5) ? { 25: 0.674 } : { 25: 0.674, 10: 1.28 };
  const slices = smiles.map((smile) => {
    const atm = volatilityOn(smile, 0);
    const wings = Object.entries(deltas).flatMap(([delta, out]) => {
      const [put, call] = [-out, out].map((z) => volatilityOn(smile, z * atm * Math.sqrt(smile.expiry)));
      return [
        [`riskReversal${delta}`, call - put],
        [`butterfly${delta}`, (call + put) / 2 - atm],
      ];
    });
    return { expiry: smile.expiry, atm, ...Object.fromEntries(wings) };
  });
  return {
    type: 'fx-quotes',
    delta: draw.pick(['spot', 'forward']),
    premiumAdjusted: draw.chance(0.5),
    atm: draw.pick(['delta-neutral', 'forward']),
    strangle: draw.pick(['market', 'smile']),
    slices,
  };
}

/** A generator like `randomRequest`. One contract in six outlives its surface. */
export function randomSurfaceRequest(seed, index) {
  const { kind, request } = randomRequest(seed, index);
  const [{ market, contract }, draw] = [request, drawing(seed + 2e6, index)];
  const level = Array.isArray(market.volatility) ? market.volatility[0].value : market.volatility;
  const smileAt = drawSmiles(draw, level, contract.maturity);
  const last = contract.maturity * (draw.chance(1 / 6) ? draw.between(0.75, 1) : draw.pick([1, draw.between(1, 2.5)]));
  const ratio = draw.between(1.3, 3);
  const count = draw.pick([1, 2, 4, 6, 8]);
  const smiles = Array.from({ length: count }, (_, at) => smileAt(last / ratio ** (count - 1 - at)));
  const surface = draw.pick([
    () => ({ type: 'svi', slices: smiles }),
    () => drawGrid(draw, smiles, market),
    () => drawFxQuotes(draw, smiles),
  ])();
  const volatility = { ...surface, sticky: draw.pick(['quotes', 'quotes', 'model']) };
  return { kind, request: { contract, market: { ...market, volatility } } };
}
