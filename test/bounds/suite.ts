// What every model's sweep must show.
import { beforeAll, expect, it } from 'vitest';
import { type Figure, FIGURES } from './figures.ts';
import { namesOf, runSweep, type Sweep, tally } from './sweep.ts';

interface Expected {
  /** The fewest trades on which each figure is judged by a sharp truth from outside. */
  readonly minJudged: Record<'price' | 'greek', number> & Partial<Record<Figure, number>>;
  /** The most figures that draw a warning, or whose bound is too wide to be of use. */
  readonly maxLoose: number;
  /** The most trades that are refused, as for the sweep's work limit. */
  readonly maxRefused?: number;
  /** Faults that are still to mend, as `seed:index figure`. Mending one fails the test until it is struck off. */
  readonly knownMisses?: readonly string[];
}

const SWEEP_TIMEOUT = 600_000;

export function itHoldsItsBounds(sweep: Sweep, { minJudged, maxLoose, maxRefused = 0, knownMisses = [] }: Expected) {
  let outcome: ReturnType<typeof runSweep>;
  beforeAll(() => void (outcome = runSweep(sweep)), SWEEP_TIMEOUT);

  it('prices the trades', () => {
    expect(outcome.refused.length, JSON.stringify(outcome.refused)).toBeLessThanOrEqual(maxRefused);
  });

  it.each(FIGURES)('judges enough of the %s', (figure) => {
    const fewest = minJudged[figure] ?? minJudged.greek;
    expect(tally(outcome.verdicts, figure).judged).toBeGreaterThanOrEqual(fewest);
  });

  it('has every error within its bound, but for the known misses', () => {
    const misses = outcome.verdicts.filter(({ missed }) => missed);
    expect(namesOf(misses), misses.map((miss) => JSON.stringify(miss)).join('\n')).toEqual(knownMisses);
  });

  it('has bounds that are narrow enough to be of use, and warns of any that is not', () => {
    const loose = namesOf(outcome.verdicts.filter(({ warned, wide }) => warned || wide));
    expect(loose.length, loose.join(', ')).toBeLessThanOrEqual(maxLoose);
    expect(namesOf(outcome.verdicts.filter(({ warned, wide }) => wide && !warned))).toEqual([]);
  });
}
