import type { MarketBump } from '../../../market/bump.ts';
import type { BumpedSolution, BumpedTask } from '../../greeks/bumped-method.ts';
import type { ValueChange } from '../../method.ts';
import { changeBetween } from '../../valuation.ts';
import type { CirInputs, CirTree } from './tree.ts';

/** A contract on one kind of tree. */
export interface CirPricer {
  readonly inputs: CirInputs;
  readonly strike: number | undefined;
  treeOf(inputs: CirInputs): CirTree;
  priceOf(inputs: CirInputs): number;
}

type PricePoint = readonly [at: number, value: number];

/** The value, slope and curvature at `x` of the parabola through three points. */
function parabola([[x0, y0], [x1, y1], [x2, y2]]: readonly PricePoint[], x: number) {
  const chord = (y1 - y0) / (x1 - x0);
  const second = ((y2 - y1) / (x2 - x1) - chord) / (x2 - x0);
  return {
    price: y0 + (x - x0) * (chord + second * (x - x1)),
    delta: chord + second * (2 * x - x0 - x1),
    gamma: 2 * second,
  };
}

/** Prices at the inputs' spot and a whole column either side, where the strike keeps its place among the nodes. */
function acrossSpots(pricer: CirPricer, inputs: CirInputs, price = pricer.priceOf(inputs)): PricePoint[] {
  const { columnRise } = pricer.treeOf(inputs);
  const neighbours = [-columnRise, columnRise].map((move): PricePoint => {
    const spot = inputs.spot * Math.exp(move);
    return [spot, pricer.priceOf({ ...inputs, spot })];
  });
  return [[inputs.spot, price], ...neighbours];
}

/** A price jumps about as nodes pass r = 0, so today's rate moves by whole nodes, and only upwards from near zero. */
function acrossRates(pricer: CirPricer, price: number, bump: number): PricePoint[] {
  const { inputs } = pricer;
  const spacing = pricer.treeOf(inputs).rootRateSpacing;
  const root = Math.sqrt(inputs.rate);
  // Nodes crowd at zero, where the tree is least accurate, so there the moves are at least as wide as the bump.
  const upwards = spacing * Math.ceil((Math.sqrt(inputs.rate + bump) - root) / spacing);
  const neighbours = (root > spacing ? [-spacing, spacing] : [upwards, 2 * upwards]).map((move): PricePoint => {
    const rate = (root + move) ** 2;
    return [rate, pricer.priceOf({ ...inputs, rate })];
  });
  return [[inputs.rate, price], ...neighbours];
}

/** Volatility stretches the nodes. Stretching them about the strike keeps it in its place among them. */
function atVolatility(pricer: CirPricer, volatility: number): ValueChange {
  const { inputs, strike } = pricer;
  const spot = strike ? strike * (inputs.spot / strike) ** (volatility / inputs.volatility) : inputs.spot;
  const withinColumn = Math.abs(Math.log(spot / inputs.spot)) < pricer.treeOf(inputs).columnRise;
  const bumped = { ...inputs, volatility, spot: withinColumn ? spot : inputs.spot };
  return parabola(acrossSpots(pricer, bumped), inputs.spot);
}

/** Two steps more or fewer of the same length end on the same nodes. */
function thetaOf(pricer: CirPricer, price: number): number {
  const { inputs } = pricer;
  const longer = pricer.priceOf({ ...inputs, steps: inputs.steps + 2 });
  if (inputs.steps <= 2) return (price - longer) / (2 * inputs.years);
  return (pricer.priceOf({ ...inputs, steps: inputs.steps - 2 }) - longer) / (4 * inputs.years);
}

const movesVolatility = ({ volatility }: MarketBump): boolean => volatility !== 0;

type GreeksWanted = Pick<BumpedTask, 'slopes' | 'bumps'>;

/** How many trees `solveWithGreeks` rolls back. */
export function treeCount({ slopes, bumps }: GreeksWanted): number {
  const volatilities = bumps.filter(movesVolatility).length;
  return 1 + (slopes ? 4 : volatilities > 0 ? 2 : 0) + bumps.length + 2 * volatilities;
}

export function solveWithGreeks(pricer: CirPricer, { slopes, bumps }: GreeksWanted): BumpedSolution {
  const { inputs } = pricer;
  const price = pricer.priceOf(inputs);
  const { delta, gamma } =
    slopes || bumps.some(movesVolatility)
      ? parabola(acrossSpots(pricer, inputs, price), inputs.spot)
      : { delta: 0, gamma: 0 };
  const rateBump = bumps.find(({ rate }) => rate > 0);
  const rates = rateBump ? acrossRates(pricer, price, rateBump.rate) : [];
  const bumped = (bump: MarketBump): ValueChange => {
    if (bump.volatility !== 0) return atVolatility(pricer, inputs.volatility + bump.volatility);
    if (bump.rate !== 0) return { price: parabola(rates, inputs.rate + bump.rate).price, delta };
    return { price: pricer.priceOf({ ...inputs, dividendYield: inputs.dividendYield + bump.dividendYield }), delta };
  };
  const changes = bumps.map(bumped).map((moved) => changeBetween({ price, delta }, moved));
  return { price, delta, gamma, theta: slopes ? thetaOf(pricer, price) : 0, changes };
}
