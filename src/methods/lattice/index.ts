import type { Method } from '../method.ts';
import { twoFactorLattice } from './two-factor/index.ts';

export const latticeMethods: readonly Method[] = [twoFactorLattice as Method];
