// What is tried for QuantLib. A family is one engine at rising sizes.
import { ladder } from '../ladders.ts';
import type { Setting } from './peer.ts';

export type Family = readonly Setting[];

const count = (value: number) => value.toLocaleString('en-US');

export function tree(engine: string, steps: number, dermanKani: boolean): Setting {
  const label = `${engine} tree${dermanKani ? ', Derman-Kani' : ''}, ${count(steps)} steps`;
  return { label, engine, numbers: [steps, Number(dermanKani)] };
}

export function grid(engine: string, steps: number, nodes: number, damping = 0): Setting {
  const label = `${engine} grid, ${count(steps)} steps × ${count(nodes)} nodes${damping ? `, ${damping} damped` : ''}`;
  return { label, engine, numbers: [steps, nodes, damping] };
}

export function simulation(paths: number, steps: number, antithetic: boolean): Setting {
  const label = `${count(paths)}${antithetic ? ' antithetic' : ''} paths × ${steps}`;
  return { label, engine: 'monte-carlo', numbers: [paths, steps, Number(antithetic)] };
}

export const series = (engine: string, terms: number): Setting => ({
  label: `${engine}, ${terms} terms`,
  engine,
  numbers: [terms],
});

export const FAST_FIXED_POINT: Setting = { label: 'QdFp, fast scheme', engine: 'QdFp-fast', numbers: [] };
export const ACCURATE_FIXED_POINT: Setting = { label: 'QdFp, accurate scheme', engine: 'QdFp-accurate', numbers: [] };

/** Andersen, Lake and Offengenden's (l, m, n)-p scheme: points, iterations, nodes, and points for the price. */
export const fixedPoint = (...numbers: [number, number, number, number]): Setting => ({
  label: `QdFp, (${numbers.slice(0, 3).join(', ')})-${numbers[3]}`,
  engine: 'QdFp',
  numbers,
});

/** Only CRR puts a single barrier on a layer, by Boyle and Lau's step count, so only it can gain from more steps. */
export function trees(mostCrrSteps: number): Family[] {
  return ['CRR', 'Trigeorgis', 'Jarrow-Rudd', 'EQP', 'Tian', 'Leisen-Reimer', 'Joshi'].flatMap((engine) => {
    const sizes = engine === 'CRR' ? ladder(100, mostCrrSteps, 4) : ladder(100, 3200);
    return [false, true].map((dermanKani) => sizes.map((steps) => tree(engine, steps, dermanKani)));
  });
}

const SCHEMES = [
  ['Douglas', 0],
  ['Douglas', 1],
  ['Douglas', 2],
  ['Hundsdorfer', 0],
  ['ModifiedCraigSneyd', 0],
  ['TrBDF2', 0],
] as const;

export const GRIDS: Family[] = SCHEMES.flatMap(([scheme, damping]) =>
  [1, 2, 3, 4, 6].map((nodesToAStep) =>
    ladder(100, 1600, 3).map((nodes) => grid(scheme, Math.round(nodes / nodesToAStep), nodes, damping)),
  ),
);

export const SERIES: Family[] = ['Ikeda-Kunitomo', 'Suo-Wang'].map((engine) =>
  [1, 2, 3, 4, 5].map((terms) => series(engine, terms)),
);

/** By the number of iterations. */
export const FIXED_POINTS: Family[] = [1, 2, 3, 4].map((iterations) =>
  [3, 4, 5, 6, 7, 8, 10, 12].map((nodes) => fixedPoint(nodes, iterations, nodes, 4 * nodes - 1)),
);
