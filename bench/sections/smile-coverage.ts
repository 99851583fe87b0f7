// The coverage of the lattice's bounds under local volatility. A truth for the Greeks costs far more, so they get fewer.
import { sweepCoverage } from '../coverage.ts';
import { randomSurfaceRequest } from '../random-surfaces.ts';
import { shiftQuotes } from '../truth.ts';

const seed = Number(process.env.COVERAGE_SEED ?? 2026);
const count = Number(process.env.COVERAGE_CONTRACTS ?? 2100);
const workLimit = Number(process.env.COVERAGE_WORK_LIMIT ?? 3e6);

/** A request can write a shift of grids and FX quotes only, and only sticky quotes follow a written rate. */
function shiftable(from: number, index: number) {
  for (let tried = 0; ; tried++) {
    const drawn = randomSurfaceRequest(from + 1 + tried, index);
    const { volatility } = drawn.request.market;
    if (volatility.type !== 'svi' && volatility.sticky === 'quotes') return drawn;
  }
}

function shift(request, field, by: number) {
  if (field !== 'volatility') return shiftQuotes(request, field, by);
  const { market } = request;
  const slices = market.volatility.slices.map((slice) =>
    slice.values ? { ...slice, values: slice.values.map((value) => value + by) } : { ...slice, atm: slice.atm + by },
  );
  return { ...request, market: { ...market, volatility: { ...market.volatility, slices } } };
}

const volatilityOf = ({ market }): number =>
  Math.min(...market.volatility.slices.flatMap(({ values, atm }) => values ?? atm));

export function run(): void {
  const sweep = { seed, workLimit, tighter: 30 };
  sweepCoverage({ ...sweep, title: 'The price alone', generator: randomSurfaceRequest, count, greeks: [] });
  const greeks = { title: 'All eight Greeks', generator: shiftable, count: Math.ceil(count / 20) };
  sweepCoverage({ ...sweep, ...greeks, shift, volatilityOf });
}
