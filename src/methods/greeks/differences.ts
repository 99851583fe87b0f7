// Every Greek that takes bumps, as a finite difference on one discretisation, with the error that the bumps' size costs.
//
// Under sticky quotes the surface is calibrated anew at every spot. With V(S, s) the price at spot S on the surface of
// spot s, delta is V_S + V_s and gamma V_SS + 2V_Ss + V_ss. Only s is bumped, so no bump crosses a barrier.
import type { Greeks } from '../../api/answer.ts';
import type { Greek } from '../../api/request.ts';
import { type BumpParameter, type MarketBump, NO_BUMP } from '../../market/bump.ts';
import { derivativeWeights } from '../../numerics/finite-difference.ts';
import type { Valuation, ValueChange } from '../method.ts';

/** How a method wants one parameter bumped. */
export interface BumpSize {
  /** One for a forward difference, or else two. */
  readonly steps: readonly number[];
  /** The first step, as a fraction of the distance over which the price bends. */
  readonly fraction: number;
  /** The bound adds this multiple of what doubling the steps changes. */
  readonly doublingWeight?: number;
  /** And this multiple of the gap between the slopes on the two sides, which spans a kink between the bumps. */
  readonly kinkWeight?: number;
  /** Whether that kink lies midway, so that the part of the gap which doubles with the steps is only curvature. */
  readonly kinkIsCentred?: boolean;
  /** Of the spot: whether a change is that of the price at the moved spot, and not only on the moved surface. */
  readonly movesSpot?: boolean;
}

/** For a first or second derivative. There is none for the spot where a method's own delta and gamma are complete. */
export type BumpSizes = (parameter: BumpParameter, order: number) => BumpSize | undefined;

/** What one discretisation gives at one spot for a bump. */
export type ChangeFor = (bump: MarketBump) => ValueChange;

export type Slopes = Omit<Valuation, 'price'>;

interface DifferenceTerm {
  readonly bump: MarketBump;
  readonly of: keyof ValueChange;
  readonly weight: number;
}

const DERIVATIVES: Record<Greek, readonly [parameter: BumpParameter, order: number] | undefined> = {
  delta: ['spot', 1],
  gamma: ['spot', 2],
  theta: undefined,
  vega: ['volatility', 1],
  vanna: ['volatility', 1],
  volga: ['volatility', 2],
  rho: ['rate', 1],
  dividendRho: ['dividendYield', 1],
};

export const isSlope = (greek: Greek): greek is keyof Slopes =>
  greek === 'delta' || greek === 'gamma' || greek === 'theta';

/** Beyond this fraction the further derivatives cannot be presumed, and a method must have the bias measured. */
export const NARROW_BUMP = 0.002;

const PRICE: readonly DifferenceTerm[] = [{ bump: NO_BUMP, of: 'price', weight: 1 }];
const DELTA: readonly DifferenceTerm[] = [{ bump: NO_BUMP, of: 'delta', weight: 1 }];

function derivativeOf(
  inner: readonly DifferenceTerm[],
  parameter: BumpParameter,
  order: number,
  steps: readonly number[],
  factor: number,
) {
  const weights = derivativeWeights(order, steps);
  const unmoved = -weights.reduce((sum, weight) => sum + weight);
  const terms: DifferenceTerm[] = [];
  for (const { bump, of, weight } of inner) {
    for (let at = 0; at < steps.length; at++) {
      terms.push({ bump: bump.plus(parameter, steps[at]), of, weight: factor * weight * weights[at] });
    }
    if (unmoved !== 0) terms.push({ bump, of, weight: factor * weight * unmoved });
  }
  return terms;
}

const scaled = (terms: readonly DifferenceTerm[], factor: number): DifferenceTerm[] =>
  terms.map((term) => ({ ...term, weight: factor * term.weight }));

function sumOf(terms: readonly DifferenceTerm[], changeFor: ChangeFor): number {
  let sum = 0;
  for (const { bump, of, weight } of terms) if (bump !== NO_BUMP) sum += weight * changeFor(bump)[of];
  return sum;
}

export class Difference {
  readonly terms: readonly DifferenceTerm[] = [];
  /** The same with doubled steps, which only `bias` needs. */
  readonly doubled: readonly DifferenceTerm[] = [];
  readonly size: BumpSize | undefined;

  constructor(
    readonly greek: Greek,
    private readonly spot: number,
    private readonly sizes: BumpSizes,
  ) {
    const derivative = DERIVATIVES[greek];
    this.size = derivative && sizes(derivative[0], derivative[1]);
    this.terms = this.termsOf(1);
    if (this.size?.doublingWeight) this.doubled = this.termsOf(2);
    // Richardson's extrapolation from the doubled steps makes a five-point difference.
    if (this.size?.movesSpot) this.terms = [...scaled(this.terms, 4 / 3), ...scaled(this.doubled, -1 / 3)];
  }

  /** What is left of the Greek where no bump changes anything. */
  unbumped(own: Slopes): number {
    return isSlope(this.greek) ? own[this.greek] : 0;
  }

  value(own: Slopes, changeFor: ChangeFor): number {
    return (this.size?.movesSpot ? 0 : this.unbumped(own)) + sumOf(this.terms, changeFor);
  }

  /** What so much noise in each price and in each delta can add to the Greek. */
  noise(inPrice: number, inDelta: number): number {
    let sum = 0;
    for (const { of, weight } of this.terms) sum += Math.abs(weight) * (of === 'price' ? inPrice : inDelta);
    return sum;
  }

  /** The error that comes of the bumps' size. `atStake` is the Greek's size if all of the price is at stake. */
  bias(value: number, atStake: number, changeFor: ChangeFor): number {
    if (!this.size) return 0;
    const { steps, fraction, doublingWeight, kinkWeight, kinkIsCentred } = this.size;
    // The further derivatives, in natural units, are presumed no larger than this. The sweep of the bounds checks it.
    const further = 50 * Math.abs(value) + 2 * atStake;
    let bias = further * (steps.length === 1 ? fraction : Math.min(fraction, NARROW_BUMP) ** 2);
    if (doublingWeight)
      bias += doublingWeight * Math.abs(sumOf(this.doubled, changeFor) - sumOf(this.terms, changeFor));
    if (!kinkWeight) return bias;
    const step = steps[0] * (this.greek === 'delta' ? this.spot : 1);
    const gap = (multiple: number) => multiple * step * sumOf(this.termsOf(multiple, 1), changeFor);
    return bias + kinkWeight * Math.abs(kinkIsCentred ? 2 * gap(1) - gap(2) : gap(1));
  }

  /** With the steps multiplied, and for a derivative so many orders higher. */
  private termsOf(multiple: number, higher = 0): DifferenceTerm[] {
    const [{ greek, size, spot }, derivative] = [this, DERIVATIVES[this.greek]];
    if (!size || !derivative) return [];
    const [parameter, order] = [derivative[0], derivative[1] + higher];
    const steps = multiple === 1 ? size.steps : size.steps.map((step) => multiple * step);
    if (parameter === 'spot') {
      const ofPrice = derivativeOf(PRICE, 'spot', order, steps, spot ** -order);
      return greek === 'gamma' && !size.movesSpot
        ? [...ofPrice, ...derivativeOf(DELTA, 'spot', 1, steps, 2 / spot)]
        : ofPrice;
    }
    const inner = greek === 'vanna' ? [...DELTA, ...new Difference('delta', spot, this.sizes).terms] : PRICE;
    return derivativeOf(inner, parameter, order, steps, 1);
  }
}

export const differencesFor = (greeks: readonly Greek[], spot: number, sizes: BumpSizes): Difference[] =>
  greeks.map((greek) => new Difference(greek, spot, sizes));

/** The bumps of some differences, each once, up before down. */
export function bumpsOf(
  differences: readonly Difference[],
  which: readonly ('terms' | 'doubled')[] = ['terms'],
): MarketBump[] {
  const all: MarketBump[] = [];
  const add = ({ bump }: DifferenceTerm) => bump === NO_BUMP || all.some((each) => each.equals(bump)) || all.push(bump);
  for (const kind of which) for (const difference of differences) difference[kind].forEach(add);
  return all;
}

/** For changes that are listed in the order of their bumps. */
export const changeAmong =
  (bumps: readonly MarketBump[], changes: readonly ValueChange[]): ChangeFor =>
  (bump) =>
    changes[bumps.findIndex((each) => each.equals(bump))];

export function greeksFrom(differences: readonly Difference[], own: Slopes, changeFor: ChangeFor): Greeks {
  const greeks: Greeks = {};
  for (const difference of differences) greeks[difference.greek] = difference.value(own, changeFor);
  return greeks;
}
