import type { MarketBump } from '../../../market/interval.ts';
import type { BumpedSolution, BumpedTask } from '../../greeks/bumped-method.ts';
import type { ValueChange } from '../../method.ts';
import type { Setting, Tree } from './tree.ts';

/** A contract on one kind of tree. */
export interface Pricer {
  readonly setting: Setting;
  readonly strike: number | undefined;
  treeOf(setting: Setting): Tree;
  priceOf(setting: Setting): number;
}

type Point = readonly [at: number, value: number];

/** The value, slope and curvature at `x` of the parabola through three points. */
function parabola([[x0, y0], [x1, y1], [x2, y2]]: readonly Point[], x: number) {
  const chord = (y1 - y0) / (x1 - x0);
  const bend = ((y2 - y1) / (x2 - x1) - chord) / (x2 - x0);
  return { price: y0 + (x - x0) * (chord + bend * (x - x1)), delta: chord + bend * (2 * x - x0 - x1), gamma: 2 * bend };
}

/** Prices at a setting's spot and a whole column either side, where the strike keeps its place among the nodes. */
function acrossSpots(pricer: Pricer, setting: Setting, price = pricer.priceOf(setting)): Point[] {
  const { columnRise } = pricer.treeOf(setting);
  const neighbours = [-columnRise, columnRise].map((move): Point => {
    const spot = setting.spot * Math.exp(move);
    return [spot, pricer.priceOf({ ...setting, spot })];
  });
  return [[setting.spot, price], ...neighbours];
}

/** A price jumps about as nodes pass r = 0, so today's rate moves by whole nodes, and only upwards from near zero. */
function acrossRates(pricer: Pricer, price: number, bump: number): Point[] {
  const { setting } = pricer;
  const spacing = pricer.treeOf(setting).rootRateSpacing;
  const root = Math.sqrt(setting.rate);
  // Nodes crowd at zero, where the tree is least accurate, so there the moves are at least as wide as the bump.
  const upwards = spacing * Math.ceil((Math.sqrt(setting.rate + bump) - root) / spacing);
  const neighbours = (root > spacing ? [-spacing, spacing] : [upwards, 2 * upwards]).map((move): Point => {
    const rate = (root + move) ** 2;
    return [rate, pricer.priceOf({ ...setting, rate })];
  });
  return [[setting.rate, price], ...neighbours];
}

/** Volatility stretches the nodes. Stretching them about the strike keeps it in its place among them. */
function atVolatility(pricer: Pricer, volatility: number): ValueChange {
  const { setting, strike } = pricer;
  const spot = strike ? strike * (setting.spot / strike) ** (volatility / setting.volatility) : setting.spot;
  const withinReach = Math.abs(Math.log(spot / setting.spot)) < pricer.treeOf(setting).columnRise;
  return parabola(
    acrossSpots(pricer, { ...setting, volatility, spot: withinReach ? spot : setting.spot }),
    setting.spot,
  );
}

/** Two steps more or fewer of the same length end on the same nodes. */
function thetaOf(pricer: Pricer, price: number): number {
  const { setting } = pricer;
  const longer = pricer.priceOf({ ...setting, steps: setting.steps + 2 });
  if (setting.steps <= 2) return (price - longer) / (2 * setting.years);
  return (pricer.priceOf({ ...setting, steps: setting.steps - 2 }) - longer) / (4 * setting.years);
}

const movesVolatility = ({ volatility }: MarketBump): boolean => volatility !== 0;

/** How many trees `solveWithGreeks` rolls back. */
export function treeCount({ slopes, bumps }: Pick<BumpedTask, 'slopes' | 'bumps'>): number {
  return (
    1 + (slopes ? 4 : bumps.some(movesVolatility) ? 2 : 0) + bumps.length + 2 * bumps.filter(movesVolatility).length
  );
}

export function solveWithGreeks(
  pricer: Pricer,
  { slopes, bumps }: Pick<BumpedTask, 'slopes' | 'bumps'>,
): BumpedSolution {
  const { setting } = pricer;
  const price = pricer.priceOf(setting);
  const { delta, gamma } =
    slopes || bumps.some(movesVolatility)
      ? parabola(acrossSpots(pricer, setting, price), setting.spot)
      : { delta: 0, gamma: 0 };
  const rateBump = bumps.find(({ rate }) => rate > 0);
  const rates = rateBump ? acrossRates(pricer, price, rateBump.rate) : [];
  const bumped = (bump: MarketBump): ValueChange => {
    if (bump.volatility !== 0) return atVolatility(pricer, setting.volatility + bump.volatility);
    if (bump.rate !== 0) return { price: parabola(rates, setting.rate + bump.rate).price, delta };
    return { price: pricer.priceOf({ ...setting, dividendYield: setting.dividendYield + bump.dividendYield }), delta };
  };
  const changes = bumps.map(bumped).map((value) => ({ price: value.price - price, delta: value.delta - delta }));
  return { price, delta, gamma, theta: slopes ? thetaOf(pricer, price) : 0, changes };
}
