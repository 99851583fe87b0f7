import type uPlot from 'uplot';
import { SIDES } from '../../src/contract/rebates.ts';
import { Draft } from '../draft.ts';
import { type Touch, touchOf } from '../form/products.ts';
import { formatCount, formatShort, inWords } from '../format.ts';
import type { Priced } from '../panel.ts';
import { axis, colour, readout, verticalAxis } from './chart.ts';
import { marking } from './marks.ts';
import { type BarrierOutline, type Outline, outlineOf, type Side } from './outline.ts';
import { Plot } from './plot.ts';

const SAMPLES = 100;
const WATCHES = { always: '', 'before-knock-in': ' until it knocks in', 'after-knock-in': ' once it has knocked in' };
const NOTE_LEVELS = [
  ['callLevel', 'Autocall', 'series-2'],
  ['couponLevel', 'Coupon barrier', 'series-4'],
] as const;

/** Where a period ends there are two samples at one time, the second just `after` it, which draws the step upright. */
interface Sample {
  readonly time: number;
  readonly after: boolean;
}

function samplesOf({ barriers, maturity, observations }: Outline): Sample[] {
  const ends = new Set(barriers.flatMap(({ periods }) => periods.map(({ until }) => until)));
  const even = Array.from({ length: SAMPLES + 1 }, (_, index) => maturity * (index / SAMPLES));
  const times = new Set([
    ...even,
    ...ends,
    ...barriers.flatMap(({ fixings = [] }) => fixings),
    ...observations.map(({ time }) => time),
  ]);
  return [...times]
    .sort((a, b) => a - b)
    .flatMap((time) => (ends.has(time) && time < maturity ? [false, true] : [false]).map((after) => ({ time, after })));
}

function levelsOf({ periods, fixings }: BarrierOutline, side: Side, samples: readonly Sample[]): (number | null)[] {
  const dates = fixings && new Set(fixings);
  let index = 0;
  return samples.map(({ time, after }) => {
    const isOver = (until: number) => (after ? until <= time : until < time * (1 - 1e-12));
    while (index < periods.length && isOver(periods[index].until)) index++;
    return dates && (after || !dates.has(time)) ? null : (periods.at(index)?.levelAt(side, time) ?? null);
  });
}

const value = readout((level) => formatShort(Number(level.toPrecision(6))));

function barrierSeries(label: string, side: Side, ink: string, discrete: boolean): uPlot.Series {
  const common = { label, stroke: colour(ink), value };
  if (discrete) return { ...common, paths: () => null, points: { show: true, size: 5, fill: colour(ink) } };
  const fillTo = ({ scales: { y } }: uPlot) => (side === 'lower' ? y.min : y.max) ?? 0;
  return { ...common, width: 2, pxAlign: 0, fill: colour(`${ink}-zone`), fillTo, points: { show: false } };
}

const levelSeries = (label: string, ink: string, dash?: number[]): uPlot.Series => ({
  label,
  value,
  stroke: colour(ink),
  width: 1.5,
  dash,
  points: { show: false },
});

function captionOf(
  { knock, watched, touched, strict, periods, fixings }: BarrierOutline,
  touch: Touch | undefined,
  isPair: boolean,
  noun: string,
): string {
  const name = isPair ? `knock-${knock}` : 'barrier';
  if (touched) return `The ${name} was hit before today.`;
  if (periods.length === 0) return `The ${name} has ended.`;
  const effect = touch
    ? `${touch.knock === 'in' ? 'earns' : 'loses'} the payout`
    : `knocks the ${noun} ${knock}${WATCHES[watched]}`;
  if (!fixings) return `Touching the ${isPair ? name : 'shaded'} area ${effect}.`;
  return `A spot ${strict ? '' : 'on or '}beyond a ${isPair ? `${name} ` : ''}dot ${effect}. Fixings left: ${formatCount(fixings.length)}.`;
}

export class CorridorPlot extends Plot<Outline> {
  constructor() {
    super('corridor', 0);
  }

  protected ask({ request }: Priced): Promise<Outline> {
    return Promise.resolve(outlineOf(request));
  }

  protected show(outline: Outline, { request }: Priced): void {
    const { spot, strike, maturity, exerciseFrom, spread, barriers } = outline;
    if (maturity <= 0) {
      this.showNothing(maturity < 0 ? 'The contract has expired.' : 'The contract expires now.');
      return;
    }
    const samples = samplesOf(outline);
    const [touch, isPair] = [touchOf(new Draft(request)), barriers.length > 1];
    const { type } = request.contract.payoff;
    const noun = type === 'note' || type === 'accumulator' ? type : 'option';
    const observed = new Map(outline.observations.map((each) => [each.time, each]));
    const lines = [
      ...barriers.flatMap((barrier) =>
        SIDES.map((side) => {
          const label = inWords(isPair ? `${side} ${barrier.knock}` : side);
          const series = barrierSeries(label, side, `knock-${(touch ?? barrier).knock}`, barrier.fixings !== undefined);
          return { series, levels: levelsOf(barrier, side, samples) };
        }),
      ),
      ...NOTE_LEVELS.map(([key, label, ink]) => ({
        series: barrierSeries(label, 'upper', ink, true),
        levels: samples.map(({ time }) => observed.get(time)?.[key] ?? null),
      })),
      { series: levelSeries('Spot', 'accent'), levels: samples.map(() => spot) },
      { series: levelSeries('Strike', 'text', [4, 5]), levels: samples.map(() => strike ?? null) },
    ].filter(({ levels }) => levels.some((level) => level !== null));
    const range = (_plot: uPlot, least: number, most: number): uPlot.Range.MinMax => {
      const margin = Math.max(0.18 * (most - least), 0.3 * spread * spot);
      return [Math.max(0, least - margin), most + margin];
    };
    const names = lines.map(({ series }) => series.label as string).join(', ');
    this.chart.draw(
      {
        description: `${names} over ${formatShort(maturity)} years`,
        data: [samples.map(({ time }) => time), ...lines.map(({ levels }) => levels)],
        series: [{ label: 'Years', value: readout((time) => time.toFixed(3)) }, ...lines.map(({ series }) => series)],
        scales: { x: { time: false }, y: { range } },
        axes: [axis(), verticalAxis()],
        hooks: marking(exerciseFrom > 0 ? [{ label: 'first exercise', at: exerciseFrom }] : []),
      },
      barriers.map((barrier) => captionOf(barrier, touch, isPair, noun)).join(' ') || 'There is no barrier.',
    );
  }
}
