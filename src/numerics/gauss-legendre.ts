/** A quadrature rule on [−1, 1], with its nodes rising. It is shared, so it must not be written to. */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const rules = new Map<number, Rule>();

/** The Legendre polynomial of this degree and its slope, by the three-term recurrence. */
function legendre(degree: number, x: number): { value: number; slope: number } {
  let before = 1;
  let value = x;
  for (let k = 2; k <= degree; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
  return { value, slope: (degree * (before - x * value)) / ((1 - x) * (1 + x)) };
}

// Newton's method doubles the two or three digits of the first guess each time.
const NEWTON_STEPS = 5;

function buildRule(count: number): Rule {
  const nodes = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let index = 0; 2 * index < count; index++) {
    let x = 2 * index + 1 === count ? 0 : Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, slope } = legendre(count, x);
      x -= value / slope;
    }
    nodes[index] = -x;
    nodes[count - 1 - index] = x;
    weights[index] = weights[count - 1 - index] = 2 / ((1 - x) * (1 + x) * legendre(count, x).slope ** 2);
  }
  return { nodes, weights };
}

/** The rule with `count` nodes, exact for polynomials of degree below 2·count. Built once for each count. */
export function gaussLegendre(count: number): Rule {
  let rule = rules.get(count);
  if (!rule) rules.set(count, (rule = buildRule(count)));
  return rule;
}
