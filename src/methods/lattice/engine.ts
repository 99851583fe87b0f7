import type { Method } from '../method.ts';

type Members = Required<Method<'lattice'>>;

/** The part of `lattice` that depends on the rate model. */
export type Engine = Pick<Members, 'cost' | 'solveSpots'> & Partial<Pick<Members, 'obstacle'>>;
