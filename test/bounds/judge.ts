// Judges the bounds of a trade's price and Greeks against truths from outside its answer. Tests and bench share it.
import { Refusal } from 'corridor-pricer';
import type { Trade } from '../trades/index.ts';
import { DIFFERENCES } from './differences.ts';
import {
  defaultTolerance,
  type Estimate,
  type Estimates,
  estimatesOf,
  type Figure,
  FIGURES,
  GREEKS,
  unlessRefused,
  usefulUncertainty,
  weightedSum,
} from './figures.ts';
import { IDENTITIES, type Identity, plainEuropean } from './identities.ts';
import { type Effort, type Pricer, pricerWith } from './pricer.ts';

export interface Judging extends Effort {
  /** How many of the differences, and of the identities that apply, each trade gets. Trades take them in turn. */
  readonly differences: number;
  readonly identities: number;
}

export interface Verdict {
  readonly id: string;
  readonly figure: Figure;
  /** Where the truth came from. */
  readonly source: string;
  readonly request: object;
  readonly value: number;
  readonly bound: number;
  readonly truth: Estimate;
  readonly error: number;
  /** The truth is sharp enough to count. The bound has no say in this. */
  readonly judged: boolean;
  /** The error is over the bound, or with no warning is over what is of use, by more than the truth's uncertainty. */
  readonly missed: boolean;
  readonly warned: boolean;
  /** The bound is too wide to be of use. */
  readonly wide: boolean;
}

/** The lattice again. It can find a miss, but it is no truth from outside. */
export const TIGHTER_SOLVE = 'tighterSolve';

const warnsOf = ({ warnings }, figure: Figure): boolean =>
  warnings.some(({ code, message }) => code === 'tolerance-not-met' || message.startsWith(`The ${figure} `));

function verdictsOn(trade: Trade, source: string, request, answer, truths: Estimates, isFloor = false): Verdict[] {
  const estimates = estimatesOf(answer);
  return FIGURES.filter((figure) => truths[figure] && estimates[figure]).map((figure) => {
    const [{ value, uncertainty: bound }, truth] = [estimates[figure], truths[figure]];
    const useful = usefulUncertainty(trade, request, figure, truth.value);
    const error = isFloor ? Math.max(0, truth.value - value) : Math.abs(value - truth.value);
    const warned = warnsOf(answer, figure);
    return {
      ...{ id: trade.id, figure, source, request: { ...request, method: { type: answer.method.type } } },
      ...{ value, bound, truth, error, warned },
      judged: !isFloor && truth.uncertainty <= useful,
      missed: !(error <= (warned ? bound : Math.min(bound, useful)) + truth.uncertainty),
      wide: !(bound <= useful * (1 + 1e-9)),
    };
  });
}

function byIdentity(trade: Trade, pricer: Pricer, name: string, { request, terms, withGreeks, isFloor }: Identity) {
  const greeks = withGreeks ? GREEKS : [];
  const parts = terms.map(([weight, each]) => pricer.tight(each, greeks, defaultTolerance(request) / Math.abs(weight)));
  const sumOf = (figure) => weightedSum(terms.map(([weight], at) => [weight, parts[at][figure]]));
  const truths = Object.fromEntries(['price', ...greeks].map((figure) => [figure, sumOf(figure)]));
  return verdictsOn(trade, name, request, pricer.answer(request, 'lattice', greeks), truths, isFloor);
}

/** A formula judges the lattice on the trade itself, or failing that on its plain European. */
function byFormula(trade: Trade, pricer: Pricer): Verdict[] {
  for (const request of [trade.request, plainEuropean(trade.request)]) {
    const exact = unlessRefused(() => pricer.answer(request, 'analytic', GREEKS));
    if (exact?.method.type !== 'analytic') continue;
    // On a surface these have no formula, and `analytic` takes them from the lattice.
    const { slices, sticky } = request.market.volatility;
    const borrowed = !slices
      ? []
      : sticky === 'model'
        ? ['theta', 'delta', 'gamma', 'rho', 'dividendRho', 'vanna']
        : ['theta'];
    const truths = Object.entries(estimatesOf(exact)).filter(([figure]) => !borrowed.includes(figure));
    return verdictsOn(trade, 'formula', request, pricer.answer(request, 'lattice', GREEKS), Object.fromEntries(truths));
  }
  return [];
}

const inTurn = <Item>(items: Item[], turn: number, count: number): Item[] =>
  items.filter((_, at) => (at + turn) % items.length < count);

/** The verdicts, or the refusal of the trade itself. A truth that is refused gives no verdict. */
export function judge(trade: Trade, judging: Judging, turn: number): Verdict[] | Refusal {
  const { request } = trade;
  const pricer = pricerWith(judging);
  const against = (source, truths: Estimates) => {
    const greeks = GREEKS.filter((greek) => truths[greek]);
    const asked = judging.differences < DIFFERENCES.length ? greeks : GREEKS;
    return verdictsOn(trade, source, request, pricer.answer(request, 'auto', asked), truths);
  };
  try {
    pricer.answer(request, 'auto', []);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  const identities = IDENTITIES.flatMap((of) => {
    const identity = unlessRefused(() => of(trade, pricer));
    return identity ? [() => byIdentity(trade, pricer, of.name, identity)] : [];
  });
  const differences = DIFFERENCES.map((of) => () => {
    const withStep = (shrink) => against(of.name, of(trade, pricer, shrink));
    // Two steps can agree by chance and make a truth look sharper than it is, so a miss must show at half the step too.
    return withStep(1).map((verdict, at) => (verdict.missed ? withStep(0.5)[at] : verdict));
  });
  return [
    () => against(TIGHTER_SOLVE, pricer.tight(request)),
    ...inTurn([() => byFormula(trade, pricer), ...identities], turn, judging.identities),
    ...inTurn(differences, turn, judging.differences),
  ].flatMap((check) => unlessRefused(check) ?? []);
}
