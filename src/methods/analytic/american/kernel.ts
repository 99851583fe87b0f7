// The kernel, with the tables that it reads.
import { gaussLegendre } from '../../../numerics/gauss-legendre.ts';
import { Kernel } from '../../../numerics/kernel.ts';

/** The exports of assembly/american.ts, which documents them. Addresses are in bytes. */
interface AmericanExports {
  setMarket(spread: number, rate: number, dividendYield: number): void;
  setBarrier(side: number, place: number, edge: number, edgeRate: number): void;
  setCurve(start: number, settling: number, terms: number): number;
  fit(nodes: number, rule: number, points: number, lastStep: number): number;
  boundaryToday(): number;
  valueAt(target: number, place: number, boundary: number, rule: number, points: number): void;
}

/** Doubles at the start of the free memory, for what `valueAt` writes. */
const RESULTS = 4;

let kernel: Kernel<AmericanExports> | undefined;
let used = RESULTS;

export const americanKernel = (): Kernel<AmericanExports> => (kernel ??= new Kernel('american'));

/** Gives the address of the table for a count, which is built once. */
function tables(build: (count: number) => number[]): (count: number) => number {
  const addresses: (number | undefined)[] = [];
  const store = (table: readonly number[]) => {
    const index = americanKernel().firstFree + used;
    used += table.length + (table.length % 2);
    americanKernel()
      .reserve(index + table.length)
      .set(table, index);
    return 8 * index;
  };
  return (count) => (addresses[count] ??= store(build(count)));
}

/** Gauss-Legendre on [0, 1] after a change of variable, as two places and their two weights in turn. */
function rule(count: number, place: (t: number) => number, slope: (t: number) => number): number[] {
  const { nodes, weights } = gaussLegendre(count);
  const table: number[] = [];
  for (let index = 0; index < count; index += 2) {
    const [one, other] = [(1 + nodes[index]) / 2, (1 + nodes[index + 1]) / 2];
    table.push(place(one), place(other), (weights[index] * slope(one)) / 2, (weights[index + 1] * slope(other)) / 2);
  }
  return table;
}

export const plainRule = tables((count) =>
  rule(
    count,
    (t) => t,
    () => 1,
  ),
);

/** For an integrand with a square root at both ends. */
export const rootRule = tables((count) =>
  rule(
    count,
    (t) => Math.sin((Math.PI * t) / 2) ** 2,
    (t) => (Math.PI / 2) * Math.sin(Math.PI * t),
  ),
);

/**
 * Chebyshev points on (0, 1] without the first few, since the last moments before expiry hardly count. That gains a
 * digit with few points; with many, it would let the series run wild in the gap.
 */
export const nodesFor = tables((count) => {
  const skipped = Math.min(2, 0.75 + 10 / count);
  const angle = Math.PI / (count + skipped);
  return Array.from({ length: count }, (_, index) => (1 - Math.cos(angle * (index + 1 + skipped))) / 2);
});
