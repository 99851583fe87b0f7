// How often the bounds on a price and its Greeks cover their true errors, on seeded random contracts of any model.
import { type Greek, price, type PriceAnswer, type PriceRequest } from 'corridor-pricer';
import { GREEKS } from '../src/api/request.ts';
import { printTable, printTargets } from './report.ts';
import { median } from './timing.ts';
import { type Truth, truthOf, type TruthOptions, unlessRefused } from './truth.ts';

export interface Sweep extends TruthOptions {
  readonly title: string;
  readonly generator: (seed: number, index: number) => { kind: string; request: PriceRequest };
  readonly seed: number;
  readonly count: number;
  /** All eight by default, for which a truth takes thirteen solves. The price alone takes one. */
  readonly greeks?: readonly Greek[];
}

type Figure = Greek | 'price';

interface Trial {
  readonly index: number;
  readonly kind: string;
  readonly exercise: string;
  readonly answer: PriceAnswer;
  readonly truth: Truth;
}

const LEAST_TIGHTER = 10;
const TARGETS = { price: 99.9, greek: 99.5 };

/** Undefined for a contract that is settled, or whose price or truth is over the work limit. */
function trial(sweep: Sweep, index: number): Trial | undefined {
  const { kind, request: terms } = sweep.generator(sweep.seed, index);
  const request = { ...terms, greeks: [...(sweep.greeks ?? GREEKS)] };
  const answer = unlessRefused(() =>
    price({ ...request, method: { type: 'lattice' } }, { workLimit: sweep.workLimit }),
  );
  const tolerance = answer?.method.tolerance;
  if (tolerance === undefined) return undefined;
  // A coarser truth is better than leaving out just the contracts that are hard.
  const truth =
    unlessRefused(() => truthOf(request, tolerance, sweep)) ??
    unlessRefused(() => truthOf(request, tolerance, { ...sweep, tighter: LEAST_TIGHTER }));
  return truth && { index, kind, exercise: request.contract.exercise ?? 'european', answer, truth };
}

function judged({ index, answer, truth }: Trial, figure: Figure) {
  const [value, bound] =
    figure === 'price' ? [answer.price, answer.errorEstimate] : [answer.greeks[figure], answer.greekErrors[figure]];
  const { doubt } = truth[figure];
  const error = Math.abs(value - truth[figure].value);
  const warned = answer.warnings.some(({ code, message }) =>
    figure === 'price' ? code === 'tolerance-not-met' : message.startsWith(`The ${figure} `),
  );
  // Between the two, the truth is too coarse to tell.
  return {
    index,
    value,
    error,
    bound,
    warned,
    holds: error <= bound,
    fails: !(error <= bound + doubt),
    sharp: doubt < bound / 3,
  };
}

function summary(name: string, trials: readonly Trial[], figure: Figure) {
  const all = trials.map((each) => judged(each, figure));
  const count = (of: 'holds' | 'fails' | 'warned') => all.filter((each) => each[of]).length;
  const sharp = all.filter((each) => each.sharp && each.error > 0);
  return {
    figure: name,
    contracts: all.length,
    holds: count('holds'),
    fails: count('fails'),
    'truth too coarse': all.length - count('holds') - count('fails'),
    'median bound / error': median(sharp.map(({ bound, error }) => bound / error)) ?? '',
    'median bound / figure':
      median(all.filter(({ value }) => value !== 0).map(({ bound, value }) => bound / Math.abs(value))) ?? '',
    warned: count('warned'),
  };
}

/** Prices `count` contracts on the lattice at the default tolerance, and prints how their bounds fare. */
export function sweepCoverage(sweep: Sweep): void {
  const trials = Array.from({ length: sweep.count }, (_, index) => trial(sweep, index)).filter(
    (each) => each !== undefined,
  );
  const figures: Figure[] = ['price', ...(sweep.greeks ?? GREEKS)];
  const rows = figures.map((figure) => summary(figure, trials, figure));
  const styles = [...new Set(trials.map(({ exercise }) => exercise))].sort();
  printTable(`${sweep.title}, seed ${sweep.seed}; ${sweep.count - trials.length} of ${sweep.count} left out`, [
    ...rows,
    ...styles.map((style) =>
      summary(
        `price, ${style}`,
        trials.filter(({ exercise }) => exercise === style),
        'price',
      ),
    ),
    summary(
      'price, hard inputs',
      trials.filter(({ kind }) => kind !== 'ordinary'),
      'price',
    ),
  ]);
  for (const figure of figures) {
    for (const { index, error, bound } of trials.map((each) => judged(each, figure)).filter(({ fails }) => fails)) {
      console.log(`The ${figure} of contract ${index} errs by ${(error / bound).toPrecision(3)} times its bound.`);
    }
  }
  printTargets(
    'Bounds that hold, in % of those that the truth can judge',
    rows.map(({ figure, holds, fails }) => ({
      name: figure,
      measured: Math.floor((1000 * holds) / (holds + fails)) / 10,
      least: figure === 'price' ? TARGETS.price : TARGETS.greek,
    })),
  );
}
