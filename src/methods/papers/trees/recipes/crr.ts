// The Cox-Ross-Rubinstein tree: it grows from the spot, and a node on or beyond a barrier is a hit.
import { treeMethod } from '../tree.ts';

export const crr = treeMethod({
  type: 'crr',
  covers:
    'European and American contracts with any continuously monitored barrier, under piecewise-constant volatility, ' +
    'rate and yield.',
  limits: [],
  meshSpecs({ spot, maturity, intervals }, steps) {
    let taken = 0;
    return intervals.map(({ from, to, volatility }) => {
      const count = Math.max(Math.round((steps * to) / maturity) - Math.round((steps * from) / maturity), 1);
      const spacing = volatility * Math.sqrt((to - from) / count);
      taken += count;
      return { anchor: Math.log(spot) + (taken % 2) * spacing, spacing, branching: 'textbook' };
    });
  },
});
