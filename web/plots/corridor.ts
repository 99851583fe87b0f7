import type uPlot from 'uplot';
import type { PriceRequestInput } from '../../src/contract/schemas/request.ts';
import { formatCount, formatShort, inWords } from '../format.ts';
import { axis, colour, readout, verticalAxis } from './chart.ts';
import { type Outline, outlineOf, type Period, type Side, SIDES } from './outline.ts';
import { Plot } from './plot.ts';

const SAMPLES = 100;

interface Sample {
  readonly time: number;
  readonly period?: Period;
}

/** A period's end and the next one's start are two samples at one time, which draws the step upright. */
function samplesOf({ periods, fixings, maturity }: Outline): Sample[] {
  const periodAt = (time: number) => periods.find(({ until }) => time <= until + 1e-12 * maturity);
  const inside =
    fixings?.map((time) => ({ time, period: periodAt(time) })) ??
    periods.flatMap((period) => {
      const { from, until } = period;
      const count = Math.max(1, Math.ceil((SAMPLES * (until - from)) / maturity));
      return Array.from({ length: count + 1 }, (_, index) => ({
        time: from + ((until - from) * index) / count,
        period,
      }));
    });
  const before = inside.at(0)?.time === 0 ? [] : [{ time: 0 }];
  const after = (inside.at(-1)?.time ?? 0) < maturity ? [{ time: maturity }] : [];
  return [...before, ...inside, ...after];
}

const value = readout((level) => formatShort(Number(level.toPrecision(6))));

function barrierSeries(side: Side, discrete: boolean): uPlot.Series {
  const common = { label: inWords(side), stroke: colour('barrier'), value };
  if (discrete) return { ...common, paths: () => null, points: { show: true, size: 5, fill: colour('barrier') } };
  const fillTo = ({ scales: { y } }: uPlot) => (side === 'lower' ? y.min : y.max) ?? 0;
  return { ...common, width: 2, pxAlign: 0, fill: colour('hit-zone'), fillTo, points: { show: false } };
}

const levelSeries = (label: string, ink: string, dash?: number[]): uPlot.Series => ({
  label,
  value,
  stroke: colour(ink),
  width: 1.5,
  dash,
  points: { show: false },
});

function captionOf({ fixings, periods }: Outline, { contract: { barrier } }: PriceRequestInput): string {
  if (!barrier) return 'There is no barrier.';
  const effect = `knocks the option ${barrier.knock ?? 'out'}`;
  if (barrier.touched) return 'The barrier was hit before today.';
  if (periods.length === 0) return 'The barrier has ended.';
  if (fixings) return `A spot on or beyond a dot ${effect}. Fixings left: ${formatCount(fixings.length)}.`;
  return `Touching the shaded area ${effect}.`;
}

export class CorridorPlot extends Plot<Outline> {
  constructor() {
    super('corridor', 0);
  }

  protected ask(request: PriceRequestInput): Promise<Outline> {
    return Promise.resolve(outlineOf(request));
  }

  protected show(outline: Outline, request: PriceRequestInput): void {
    const { spot, strike, maturity, spread, fixings } = outline;
    if (maturity === 0) {
      this.showNothing('The contract expires now.');
      return;
    }
    const samples = samplesOf(outline);
    const lines = [
      ...SIDES.map((side) => ({
        series: barrierSeries(side, fixings !== undefined),
        levels: samples.map(({ time, period }) => period?.levelAt(side, time) ?? null),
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
        legend: { markers: { dash: ({ series }, index) => (series[index].dash ? 'dashed' : 'solid') } },
      },
      captionOf(outline, request),
    );
  }
}
