/** Whole numbers from `first` to `last`, with `rungs` to each doubling. */
export function ladder(first: number, last: number, rungs = 1): number[] {
  const length = Math.floor(rungs * Math.log2(last / first) + 1e-9) + 1;
  return Array.from({ length }, (_, rung) => Math.round(first * 2 ** (rung / rungs)));
}

/** The first rung from which every later one is within the target: an error that oscillates may dip there by luck. */
export function staysWithin<Rung extends { error: number }>(rungs: readonly Rung[], target: number): Rung | undefined {
  return rungs[rungs.findLastIndex(({ error }) => !(error <= target)) + 1];
}
