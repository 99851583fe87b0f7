/** dx = meanReversion·(longRun − x)dt + volatility·√x dZ: a CIR short rate, or Heston's variance. */
export interface SquareRootProcess {
  readonly today: number;
  readonly meanReversion: number;
  readonly longRun: number;
  readonly volatility: number;
  /** Of dZ with the spot's shock. */
  readonly correlation: number;
}

/** ∫ e^(−speed·t) dt from 0 to `time`. */
export const decayTime = (speed: number, time: number): number =>
  Math.abs(speed * time) < 1e-12 ? time : -Math.expm1(-speed * time) / speed;

export const meanAt = ({ today, meanReversion, longRun }: SquareRootProcess, time: number): number =>
  today * Math.exp(-meanReversion * time) - longRun * Math.expm1(-meanReversion * time);

const MAX_DISPERSION = 100;

/** The process's variance over its squared mean. In the long run it is above 1 where Feller's condition fails. */
export function dispersionAt(process: SquareRootProcess, time: number): number {
  const { today, meanReversion, volatility } = process;
  const [mean, kept] = [meanAt(process, time), today * Math.exp(-meanReversion * time)];
  const variance = (volatility ** 2 * decayTime(meanReversion, time) * (mean + kept)) / 2;
  return Math.min(variance / mean ** 2, MAX_DISPERSION) || 0;
}

/** The mean of the process's average from one time to another. */
export function meanOver(process: SquareRootProcess, from: number, to: number): number {
  const kept = to > from ? decayTime(process.meanReversion, to - from) / (to - from) : 1;
  return kept * meanAt(process, from) + (1 - kept) * process.longRun;
}
