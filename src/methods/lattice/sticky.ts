// Under sticky quotes the surface is calibrated anew at every spot. With V(S, s) the price at spot S on the surface
// of spot s, delta is V_S + V_s and gamma V_SS + 2V_Ss + V_ss. Only s is bumped, so no bump crosses a barrier.
import { NO_SHIFT, type Shift } from '../../market/interval.ts';
import type { SurfaceShift, SurfaceTerms } from '../../market/smile/terms.ts';
import { spotBump } from '../../market/smile/terms.ts';
import { once } from '../../numerics/once.ts';
import type { Change, Task } from '../method.ts';
import type { GridReading, Level, Scheme, Spend } from './scheme.ts';

/** Takes a scheme for one spot whose bumps can move the surface's spot. Its extra solves wait until they are read. */
export function withStickyQuotes(scheme: Scheme, { timeline, greeks }: Task, terms: SurfaceTerms): Scheme {
  const slopes = greeks.includes('delta') || greeks.includes('gamma');
  const vanna = greeks.includes('vanna');
  if (terms.sticky === 'model' || !(slopes || vanna)) return scheme;
  const share = spotBump(terms, timeline.exercise === 'european' ? 1 : 4);
  const step = share * timeline.spot;
  const pairs = new Map<Shift, SurfaceShift[]>();
  const around = (level: Level, shift: Shift, held: readonly GridReading[], spend: Spend): Change[] => {
    const pair = pairs.get(shift) ?? [share, -share].map((spot) => ({ ...shift, spot }));
    pairs.set(shift, pair);
    return scheme.changes(level, pair, held, spend).map(([change]) => change);
  };
  /** What each reading was made from: the scheme's own, and the changes either side of it. */
  const sources = new WeakMap<GridReading, { held: GridReading; sides: () => Change[] }>();
  const heldOf = (reading: GridReading) => sources.get(reading)?.held ?? reading;
  const slopeOf = ([up, down]: readonly Change[] = [], of: keyof Change) => (up[of] - down[of]) / (2 * step);
  return {
    ...scheme,
    cost: scheme.cost * (slopes ? 2 : 1),
    solve(level, spend) {
      const [held] = scheme.solve(level, spend);
      const sides = once(() => around(level, NO_SHIFT, [held], spend));
      const reading = {
        ...held,
        get delta() {
          return held.exercised || !slopes ? held.delta : held.delta + slopeOf(sides(), 'price');
        },
        get gamma() {
          if (held.exercised || !slopes) return held.gamma;
          const [up, down] = sides();
          return held.gamma + 2 * slopeOf(sides(), 'delta') + (up.price + down.price) / step ** 2;
        },
      };
      sources.set(reading, { held, sides });
      return [reading];
    },
    changes(level, bumps, [reading], spend) {
      const held = [heldOf(reading)];
      return scheme.changes(level, bumps, held, spend).map(([change], index) => {
        if (!vanna || bumps[index].volatility === 0) return [change];
        const before = slopeOf(sources.get(reading)?.sides(), 'price');
        const delta = change.delta + slopeOf(around(level, bumps[index], held, spend), 'price') - before;
        return [{ price: change.price, delta }];
      });
    },
    solvesFor: (bumps) =>
      (scheme.solvesFor?.(bumps) ?? bumps.length) + (vanna ? 2 * bumps.filter((bump) => bump.volatility).length : 0),
    doubts: (series, spot, level) => scheme.doubts(series.map(heldOf), spot, level),
  };
}
