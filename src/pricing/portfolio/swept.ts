// Under local volatility, the slopes of one price in any number of quotes, from one gradient.
import type { Terms } from '../../contract/terms.ts';
import type { Timeline } from '../../contract/timeline.ts';
import type { Carry } from '../../market/curves/forwards.ts';
import { readDated } from '../../market/dates/reader.ts';
import type { Interval } from '../../market/interval.ts';
import { readCarry } from '../../market/carry.ts';
import { jacobianOf, logGainsOf, movesSmiles, sizeOf, withQuoteMoved } from '../../market/quote-jacobian.ts';
import type { Market } from '../../market/schema.ts';
import { cached, shortKey } from '../../market/smile/cache.ts';
import { calibrate } from '../../market/smile/calibration.ts';
import { SurfaceGradient } from '../../market/smile/gradient/surface-gradient.ts';
import type { SurfaceTerms } from '../../market/smile/terms.ts';
import { addGradient } from '../../methods/analytic/smile.ts';
import { type Settling, sweptSlopes } from '../../methods/lattice/buckets.ts';
import type { Progress } from '../../methods/method.ts';
import { toleranceOf } from '../../methods/valuation.ts';
import type { SolvingPlan } from '../plan.ts';
import type { LiveQuote } from './quotes.ts';

const SEGMENT_BYTES = 100;

const marketKeys = new WeakMap<Market, string>();

/** The carry with each of these quotes moved. Positions that read their market's carry alike share them. */
function movedCarries({ request: { market, contract }, terms }: SolvingPlan): (quote: LiveQuote) => Carry {
  const { rate, dividendYield, dividends } = terms.market;
  const ofMarket = marketKeys.get(market) ?? shortKey(JSON.stringify(market));
  marketKeys.set(market, ofMarket);
  const key = `carry${ofMarket}${shortKey(JSON.stringify([rate, dividendYield, dividends]))}`;
  const read = (moved: Market) =>
    readDated(moved, contract.maturity, (reader) => readCarry(reader, moved, terms.delivery));
  const bytes = SEGMENT_BYTES * (rate.length + dividendYield.length + dividends.length);
  return (quote) =>
    cached(
      key + quote.pointer,
      () => read(withQuoteMoved(market, quote)),
      () => bytes,
    );
}

export interface WantedSweep {
  readonly surface: SurfaceTerms;
  readonly live: readonly LiveQuote[];
  /** The part of the contract that a method prices, cut at every date of the market. */
  timelineOf(terms: Terms): Timeline;
  readonly byFormula: boolean;
  readonly isSettled: Settling;
  readonly progress: Progress;
}

/** A string says why there is no grid. */
export function slopesBySweep(plan: SolvingPlan, wanted: WantedSweep): number[] | string {
  const [{ terms, request }, { live, progress }] = [plan, wanted];
  const report = () => {
    progress(0);
  };
  const timeline = wanted.timelineOf(terms);
  const { surface } = calibrate(wanted.surface, report);
  const ofCurves = live.filter((quote) => !movesSmiles(quote));
  const jacobian = jacobianOf(request.market, wanted.surface, ofCurves.length, report);
  const isGrid = wanted.surface.slices[0].type === 'grid';
  const carryWith = movedCarries(plan);
  const moves = new Map(
    ofCurves.map((quote) => {
      const carry = carryWith(quote);
      const { intervals } = wanted.timelineOf({ ...terms, market: { ...terms.market, ...carry } });
      const forwards = surface.dividends.withCarry(carry);
      // A grid's smiles keep their strikes, and so move against the forwards.
      const shifts = isGrid ? logGainsOf(surface, forwards) : [];
      return [quote, { intervals, forwards, shifts }];
    }),
  );
  // A grid is fitted at the usual delivery's forwards, which the contract's own may differ from.
  const offsets = isGrid ? logGainsOf(jacobian.surface, surface.dividends) : [];
  const emptyGradient = () => new SurfaceGradient(surface, jacobian.samples, offsets);
  const inQuotes = (gradient: SurfaceGradient, changeTo: (intervals: readonly Interval[]) => number) => {
    const hasValues = isGrid && live.some(({ pointer }) => pointer.includes('/values/'));
    const ofGrid = hasValues ? jacobian.ofGrid(report).slopesOf(gradient) : undefined;
    const byShift = gradient.shiftSlopes();
    return live.map((quote) => {
      const move = moves.get(quote);
      const ofSmiles = () => gradient.along(jacobian.slopesIn(quote, report));
      if (!move) return ofGrid ? (ofGrid.get(quote.pointer) ?? 0) : ofSmiles();
      const held = changeTo(move.intervals) / sizeOf(quote);
      if (wanted.surface.sticky === 'model') return held;
      const ofShifts = move.shifts.reduce((sum, shift, slice) => sum + shift * byShift[slice], 0);
      return held + (gradient.toForwards(move.forwards) + ofShifts) / sizeOf(quote) + ofSmiles();
    });
  };
  if (wanted.byFormula) {
    const gradient = emptyGradient();
    return inQuotes(gradient, addGradient(timeline, gradient));
  }
  const movedIntervals = Array.from(moves.values(), ({ intervals }) => intervals);
  const wantsDividend = (index: number) => {
    const { dividend, dividendProportion } = timeline.intervals[index];
    return movedIntervals.some(
      (each) => each.at(index)?.dividend !== dividend || each[index].dividendProportion !== dividendProportion,
    );
  };
  const options = { type: 'lattice', tolerance: toleranceOf(timeline, undefined) } as const;
  return sweptSlopes(
    { timeline, options, greeks: [], progress },
    (sweep) => {
      const surfaceGradient = emptyGradient();
      const gradient = sweep({ surfaceGradient, wantsDividend });
      return inQuotes(surfaceGradient, (intervals) => gradient.changeTo(intervals));
    },
    wanted.isSettled,
  );
}
