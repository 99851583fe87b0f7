// Seeded random numbers. A stream depends only on its name, so a new part of a trade leaves the others as they were.
import { createHash } from 'node:crypto';

export function drawsFor(...name: (string | number)[]) {
  let count = 0;
  const uniform = () =>
    createHash('sha256')
      .update(`${name.join('/')}/${count++}`)
      .digest()
      .readUIntBE(0, 6) /
    2 ** 48;
  const between = (low: number, high: number) => low + (high - low) * uniform();
  return {
    between,
    logBetween: (low: number, high: number) => low * (high / low) ** uniform(),
    chance: (probability: number) => uniform() < probability,
    /** A choice that is listed twice is twice as likely. */
    pick: <Choice>(choices: readonly Choice[]): Choice => choices[Math.floor(between(0, choices.length))],
  };
}

export type Draws = ReturnType<typeof drawsFor>;
