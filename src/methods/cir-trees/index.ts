import type { Method } from '../method.ts';

export const cirTreeMethods: readonly Method[] = [];
