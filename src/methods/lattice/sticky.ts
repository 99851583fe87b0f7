// Under sticky quotes the surface is calibrated anew at every spot. With V(S, s) the price at spot S on the surface
// of spot s, delta is V_S + V_s and gamma V_SS + 2V_Ss + V_ss. Only s is bumped, so no bump crosses a barrier.
import { NO_BUMP, type MarketBump } from '../../market/interval.ts';
import { spotBump, type SurfaceShift, type SurfaceTerms } from '../../market/smile/terms.ts';
import { once } from '../../numerics/once.ts';
import type { ValueChange, Task } from '../method.ts';
import type { GridValuation, GridLevel, Scheme, WorkMeter } from './scheme.ts';

/** Takes a scheme at or beside the task's spot, whose bumps can move the surface's. Its extra solves wait until they are read. */
export function withStickyQuotes(scheme: Scheme, { timeline, greeks }: Task, terms: SurfaceTerms): Scheme {
  const slopes = greeks.includes('delta') || greeks.includes('gamma');
  const vanna = greeks.includes('vanna');
  if (terms.sticky === 'model' || !(slopes || vanna)) return scheme;
  // A second difference must span many hops of an exercise boundary, and many cells of a leverage's table.
  const widening = timeline.exercise !== 'european' ? 16 : timeline.model.type === 'stochastic-local' ? 8 : 1;
  const fraction = spotBump(terms, widening);
  const step = fraction * timeline.spot;
  const pairs = new Map<MarketBump, SurfaceShift[]>();
  /** For each spot, the changes from moving the surface's spot up and down, on top of a shift. */
  const around = (
    level: GridLevel,
    shift: MarketBump,
    held: readonly GridValuation[],
    spend: WorkMeter,
  ): ValueChange[][] => {
    const pair = pairs.get(shift) ?? [fraction, -fraction].map((spot) => ({ ...shift, spot }));
    pairs.set(shift, pair);
    const [ups, downs] = scheme.changes(level, pair, held, spend);
    return ups.map((up, at) => [up, downs[at]]);
  };
  /** What each reading was made from: the scheme's own, and the changes either side of it. */
  const sources = new WeakMap<GridValuation, { held: GridValuation; sides: () => ValueChange[] }>();
  const heldOf = (valuation: GridValuation) => sources.get(valuation)?.held ?? valuation;
  const slopeOf = ([up, down]: readonly ValueChange[] = [], of: keyof ValueChange) => (up[of] - down[of]) / (2 * step);
  const readingOf = (held: GridValuation, sides: () => ValueChange[]): GridValuation => {
    const moves = slopes && !held.exercised;
    const valuation = {
      ...held,
      get delta() {
        return moves ? held.delta + slopeOf(sides(), 'price') : held.delta;
      },
      get gamma() {
        if (!moves) return held.gamma;
        const [up, down] = sides();
        return held.gamma + 2 * slopeOf(sides(), 'delta') + (up.price + down.price) / step ** 2;
      },
    };
    sources.set(valuation, { held, sides });
    return valuation;
  };
  return {
    ...scheme,
    cost: scheme.cost * (slopes ? 2 : 1),
    solve(level, spend) {
      const held = scheme.solve(level, spend);
      const sides = once(() => around(level, NO_BUMP, held, spend));
      return held.map((each, at) => readingOf(each, () => sides()[at]));
    },
    changes(level, bumps, valuations, spend) {
      const held = valuations.map(heldOf);
      return scheme.changes(level, bumps, held, spend).map((changes, index) => {
        if (!vanna || bumps[index].volatility === 0) return changes;
        return around(level, bumps[index], held, spend).map((sides, at) => {
          const before = slopeOf(sources.get(valuations[at])?.sides(), 'price');
          return { price: changes[at].price, delta: changes[at].delta + slopeOf(sides, 'price') - before };
        });
      });
    },
    solvesFor: (bumps) =>
      (scheme.solvesFor?.(bumps) ?? bumps.length) + (vanna ? 2 * bumps.filter((bump) => bump.volatility).length : 0),
    residualErrors: (series, spot, level) => scheme.residualErrors(series.map(heldOf), spot, level),
  };
}
