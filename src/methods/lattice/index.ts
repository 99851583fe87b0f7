import type { Method } from '../method.ts';

export const latticeMethods: readonly Method[] = [];
