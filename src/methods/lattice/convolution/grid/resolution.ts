// How fine the grids and how long the filters are at each level of refinement, with the filters' tables.

export interface FilterResolution {
  /** The minimum of nodes to a standard deviation, wherever the values vary on that scale. */
  readonly density: number;
  /** The Gaussian is cut off this many standard deviations out. */
  readonly deviations: number;
  /** Nodes that an interpolation takes on each side. */
  readonly half: number;
  /** Nodes on each side of a jump whose weights it changes. */
  readonly jumpHalf: number;
  /** Nodes that each mesh has on each side of a singularity. */
  readonly radius: number;
}

/** Each level divides the error by about this much. */
export const GAIN = 15;
/** The last level's error is down to rounding. */
export const LEVELS = 8;

/** Sampling, cut-off and interpolation errors must fall together. The bench's `schedules-coverage` checks the bound. */
export function resolutionAt(level: number): FilterResolution {
  const [density, deviations] = [(19 + 3 * level) / 10, 5.4 + 0.45 * level];
  return { density, deviations, half: 5 + level, jumpHalf: 8 + 2 * level, radius: Math.ceil(2 * density * deviations) };
}

/** Each node's Lagrange polynomial, lowest power first, for nodes one apart and centred on 0. */
function lagrangePolynomials(points: number): number[][] {
  const nodes = Array.from({ length: points }, (_, index) => index - (points - 1) / 2);
  const times = (polynomial: number[], root: number, divisor: number) =>
    [...polynomial, 0].map((own, power) => ((power > 0 ? polynomial[power - 1] : 0) - root * own) / divisor);
  return nodes.map((node) =>
    nodes.reduce((product, other) => (other === node ? product : times(product, other, node - other)), [1]),
  );
}

/**
 * What to add to the trapezoid rule's weights of 0 and 1 for an integral that starts between two nodes, as polynomials
 * in the start's offset from their middle. The integrand must continue smoothly to the other side.
 */
function jumpPolynomials(half: number): number[][] {
  let later = 0;
  return lagrangePolynomials(2 * half).map((polynomial, node) => {
    const integral = polynomial.map((coefficient, power) => coefficient / (power + 1));
    const upTo = (x: number) => x * integral.reduceRight((sum, coefficient) => sum * x + coefficient);
    const constant = later + upTo(0.5) - Number(node >= half);
    later += upTo(0.5) - upTo(-0.5);
    return [constant, ...integral.map((coefficient) => -coefficient)];
  });
}

export interface FilterTables {
  /** Of 2·half + 1 nodes. */
  readonly lagrange: Float64Array;
  readonly jump: Float64Array;
  /** Weights for the value midway between the middle two of 2·half nodes. */
  readonly midpoint: Float64Array;
  /** The transpose of that interpolation: it halves the nodes, and keeps their sums against any polynomial. */
  readonly restriction: Float64Array;
}

function buildTables({ half, jumpHalf }: FilterResolution): FilterTables {
  const midpoint = Float64Array.from(lagrangePolynomials(2 * half), ([constant]) => constant);
  const restriction = new Float64Array(4 * half - 1);
  midpoint.forEach((weight, index) => (restriction[2 * index] = weight / 2));
  restriction[2 * half - 1] = 0.5;
  const lagrange = Float64Array.from(lagrangePolynomials(2 * half + 1).flat());
  return { lagrange, jump: Float64Array.from(jumpPolynomials(jumpHalf).flat()), midpoint, restriction };
}

const tables: (FilterTables | undefined)[] = [];

export const tablesAt = (level: number): FilterTables => (tables[level] ??= buildTables(resolutionAt(level)));
