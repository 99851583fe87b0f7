import uPlot from 'uplot';
import type { ConvergenceAnswer, ConvergenceRow } from '../../src/api/convergence.ts';
import type { PriceRequestInput } from '../../src/api/request.ts';
import { type Column, element, table } from '../dom.ts';
import { formatBound, formatCount, formatError, formatPrice } from '../format.ts';
import type { Priced } from '../panel.ts';
import { axis, colour, readout, verticalAxis } from './chart.ts';
import { Plot } from './plot.ts';
import { runStudy, studyFor } from './study.ts';

type Series = ConvergenceAnswer['series'][number] & { readonly ink: string; readonly finest: ConvergenceRow };

// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- uPlot's enums exist only in its types.
const LOGARITHMIC: uPlot.Scale.Distr = 3;

const stepsOf = ({ steps, stepsUsed = steps }: ConvergenceRow): number => stepsUsed;

const COLUMNS: readonly Column<Series>[] = [
  {
    heading: 'Method',
    kind: 'text',
    cell: ({ method, ink }) => element('span', { class: `swatch ${ink}` }, method),
  },
  { heading: 'Order', kind: 'figure', cell: ({ observedOrder }) => observedOrder?.toFixed(2) ?? '–' },
  { heading: 'Steps', kind: 'figure', cell: ({ finest }) => formatCount(stepsOf(finest)) },
  { heading: 'Error', kind: 'figure', cell: ({ finest }) => formatError(finest.error) },
  { heading: 'ms', kind: 'figure', cell: ({ finest }) => finest.time.toFixed(1) },
];

/** Rising step counts and the size of the error at each. A log axis has no place for an error of 0. */
function pointsOf({ rows }: Series): [number[], number[]] {
  const errors = new Map(rows.filter(({ error }) => error !== 0).map((row) => [stepsOf(row), Math.abs(row.error)]));
  const sorted = [...errors].sort(([a], [b]) => a - b);
  return [sorted.map(([steps]) => steps), sorted.map(([, error]) => error)];
}

function ticksBetween(least: number, most: number, leads: readonly number[]): number[] {
  const first = Math.floor(Math.log10(least));
  const decades = Array.from({ length: Math.ceil(Math.log10(most)) - first + 1 }, (_, index) => first + index);
  const ticks = decades.flatMap((decade) => leads.map((lead) => Number(`${lead}e${decade}`)));
  return ticks.filter((tick) => tick >= least && tick <= most);
}

const logAxis = (leads: readonly number[], format: (tick: number) => string): uPlot.Axis => ({
  splits: (_plot, _axis, least, most) => ticksBetween(least, most, leads),
  filter: (_plot, ticks) => ticks,
  values: (_plot, ticks) => ticks.map(format),
});

function captionOf({ reference }: ConvergenceAnswer, { contract, market }: PriceRequestInput): string {
  const { method, errorEstimate = 0 } = reference;
  const scope =
    market.rateModel && (contract.barrier ?? contract.barriers)
      ? 'Without the barrier, which the CIR trees cannot take. '
      : '';
  return `${scope}Against ${formatPrice(reference)} by ${method.type}, whose error is under ${formatBound(errorEstimate)}.`;
}

export class ConvergencePlot extends Plot<ConvergenceAnswer> {
  private readonly summary = element('div', { class: 'summary' });
  private last: { readonly study: string; readonly answer: ConvergenceAnswer } | undefined;

  constructor() {
    super('convergence', 350);
    this.panel.append(this.summary);
  }

  /** A change of method or Greeks leaves the study as it was. */
  protected async ask({ request }: Priced, signal: AbortSignal): Promise<ConvergenceAnswer> {
    const study = studyFor(request);
    const text = JSON.stringify(study);
    if (this.last?.study !== text) this.last = { study: text, answer: await runStudy(study, signal) };
    return this.last.answer;
  }

  protected show(answer: ConvergenceAnswer, { request }: Priced): void {
    // By its place among the candidates, a method keeps its colour when another drops out.
    const { methods } = studyFor(request);
    const all = answer.series.flatMap((series) => {
      const finest = series.rows.at(-1);
      return finest ? { ...series, finest, ink: `series-${methods.indexOf(series.method) + 1}` } : [];
    });
    const data = uPlot.join(all.map(pointsOf));
    if (data[0].length < 2) {
      this.showNothing('There is no error to plot: the methods agree exactly on this contract.');
      return;
    }
    const lines = all.map(({ method, ink }): uPlot.Series => {
      const stroke = colour(ink);
      const points = { show: true, size: 5, fill: stroke };
      return { label: method, value: readout(formatError), stroke, width: 1.5, spanGaps: true, points };
    });
    this.chart.draw(
      {
        description: `Error against steps on log axes, for ${all.map(({ method }) => method).join(', ')}`,
        data,
        series: [{ label: 'Steps', value: readout(formatCount) }, ...lines],
        scales: {
          x: { time: false, distr: LOGARITHMIC, range: (_plot, least, most) => [least / 1.1, most * 1.1] },
          y: { distr: LOGARITHMIC, range: (_plot, least, most) => [least / 4, most * 4] },
        },
        axes: [
          axis(logAxis([1, 2, 5], formatCount)),
          verticalAxis(logAxis([1], (tick) => tick.toExponential(0).replace('e+0', '').replace('+', ''))),
        ],
      },
      captionOf(answer, request),
    );
    this.summary.replaceChildren(table(COLUMNS, all));
  }

  protected override showNothing(reason: string): void {
    super.showNothing(reason);
    this.summary.replaceChildren();
  }
}
