import type { Method } from '../method.ts';

export const treeMethods: readonly Method[] = [];
