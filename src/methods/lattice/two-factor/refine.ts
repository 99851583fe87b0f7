import { rateBound, spotBound } from './bound.ts';
import type { Ladder, Rung } from './ladder.ts';
import { firstSoundRung, LINE_COUNTS } from './plan/rate-grid.ts';

export interface Refinement {
  readonly rung: Rung;
  /** One for each spot. */
  readonly bounds: readonly number[];
}

export interface Goal {
  readonly tolerance: number;
  /** In steps of one node. */
  readonly workLimit: number;
}

export const FIRST_FINENESS = 8;

/** Where refinement is cut short the error may fall slowly, so what exceeds the tolerance counts this much more. */
const UNSETTLED = 2;

export const coarser = ({ fineness, lines }: Rung, times = 2): Rung => ({ fineness: fineness / times, lines });

const spotRungs = (rung: Rung): Rung[] => [1, 2, 4, 8].map((times) => coarser(rung, times));

/** The error along the rate hardly depends on the fineness, so it is measured where that is cheaper. */
function rateRungs({ fineness, lines }: Rung): Rung[] {
  return [lines, lines - 1, lines - 2]
    .filter((index) => index >= 0)
    .map((index) => ({ fineness: fineness / 2, lines: index }));
}

function boundsAt(ladder: Ladder, rung: Rung): { alongSpot: number[]; alongRate: number[] } {
  const american = ladder.timeline.exercise === 'american';
  // Near full correlation, nothing diffuses across one direction, and a barrier's corner stays sharp along it.
  const correlation = Math.abs(ladder.timeline.rateModel.correlation);
  const roughInRate = american || correlation > 0.8;
  const caution = correlation > 0.95 ? 1.5 : 1;
  const pricesOn = (rungs: Rung[], spot: number) => rungs.map((each) => ladder.readings(each)[spot].price);
  return {
    alongSpot: ladder
      .readings(rung)
      .map(({ doubt }, spot) => doubt + spotBound(pricesOn(spotRungs(rung), spot), american)),
    alongRate: ladder.spots.map(
      (_, spot) => caution * rateBound(pricesOn(rateRungs(rung), spot), rung.lines, roughInRate),
    ),
  };
}

/** Refines whichever direction errs more, until the two bounds together meet the tolerance or the work runs out. */
export function refine(ladder: Ladder, { tolerance, workLimit }: Goal): Refinement {
  const affordable = (rung: Rung) =>
    rung.lines < LINE_COUNTS.length &&
    ladder.workDone + ladder.workFor([...spotRungs(rung), ...rateRungs(rung)]) <= workLimit;
  // Only too few lines move a price this much, and no fineness cures that.
  const unstable = ladder.timeline.scale / 10;
  for (let rung = { fineness: FIRST_FINENESS, lines: firstSoundRung(ladder.timeline) }; ;) {
    const { alongSpot, alongRate } = boundsAt(ladder, rung);
    const bounds = alongSpot.map((bound, spot) => bound + alongRate[spot]);
    const worst = bounds.indexOf(Math.max(...bounds));
    if (!(bounds[worst] > tolerance)) return { rung, bounds };
    const finer = { ...rung, fineness: 2 * rung.fineness };
    const moreLines = { ...rung, lines: rung.lines + 1 };
    // On a coarse grid, part of the change with the lines is noise that a finer one removes.
    const linesFirst = alongRate[worst] > Math.max(0.4 * tolerance, Math.min(alongSpot[worst], unstable));
    const [first, second] = linesFirst ? [moreLines, finer] : [finer, moreLines];
    const secondHelps = (linesFirst ? alongSpot : alongRate)[worst] > 0.3 * bounds[worst];
    if (affordable(first)) rung = first;
    else if (secondHelps && affordable(second)) rung = second;
    else return { rung, bounds: bounds.map((bound) => bound + UNSETTLED * Math.max(bound - tolerance, 0)) };
  }
}
