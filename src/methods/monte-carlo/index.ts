import type { Method } from '../method.ts';

export const monteCarloMethods: readonly Method[] = [];
