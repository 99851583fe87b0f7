// The kernel, with the tables that it reads.
import { gaussLegendre } from '../../../numerics/gauss-legendre.ts';
import { Kernel } from '../../../numerics/kernel.ts';

/** The exports of assembly/american.ts, which documents them. Addresses are in bytes. */
interface AmericanExports {
  setMarket(deviation: number, rate: number, dividendYield: number): void;
  setBarrier(side: number, logSpot: number, hitValue: number, hitRate: number): void;
  setCurve(start: number, settling: number, terms: number): number;
  fit(nodes: number, rule: number, points: number, lastStep: number): number;
  boundaryToday(): number;
  valueAt(target: number, logSpot: number, boundary: number, rule: number, points: number): void;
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
    const loaded = americanKernel();
    const index = loaded.firstFree + used;
    used += table.length + (table.length % 2);
    loaded.reserve(index + table.length).set(table, index);
    return 8 * index;
  };
  return (count) => (addresses[count] ??= store(build(count)));
}

/** Gauss-Legendre rules on [0, 1] after a change of variable t → [x, dx/dt], as two nodes and two weights in turn. */
const rules = (change: (t: number) => [number, number]) =>
  tables((count) => {
    const { nodes, weights } = gaussLegendre(count);
    const table: number[] = [];
    for (let i = 0; i < count; i += 2) {
      const [[x, slope], [next, nextSlope]] = [change((1 + nodes[i]) / 2), change((1 + nodes[i + 1]) / 2)];
      table.push(x, next, (weights[i] * slope) / 2, (weights[i + 1] * nextSlope) / 2);
    }
    return table;
  });

export const plainRule = rules((t) => [t, 1]);

/** For an integrand with a square root at both ends. */
export const rootRule = rules((t) => [Math.sin((Math.PI * t) / 2) ** 2, (Math.PI / 2) * Math.sin(Math.PI * t)]);

/**
 * Chebyshev points on (0, 1] without the first few, since the last moments before expiry hardly count. That gains a
 * digit with few points; with many, it would let the series run wild in the gap.
 */
export const nodesFor = tables((count) => {
  const skipped = Math.min(2, 0.75 + 10 / count);
  const angle = Math.PI / (count + skipped);
  return Array.from({ length: count }, (_, index) => (1 - Math.cos(angle * (index + 1 + skipped))) / 2);
});
