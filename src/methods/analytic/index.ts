import type { Method } from '../method.ts';

export const analyticMethods: readonly Method[] = [];
