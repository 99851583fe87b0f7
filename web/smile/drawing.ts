// Draws smiles through their quotes: a dot for a single volatility, a bar from a bid to an ask, a cross for one left out.
import uPlot from 'uplot';
import { formatShort } from '../format.ts';
import { axis, colour, type Drawing, readout, verticalAxis } from '../plots/chart.ts';
import { marking } from '../plots/marks.ts';
import type { Slice } from './slices.ts';

/** A curve runs past its outer quotes by this fraction of the distance between them. */
const MARGIN = 0.15;
/** A dropped quote stretches the plot by at most this fraction of its size. Beyond that it stands on the frame. */
const STRETCH = 0.35;

export interface Curve extends Slice {
  readonly stroke: () => string;
}

/** From blue for the first expiry, through purple, to orange for the last. */
export const coloured = (slices: readonly Slice[]): Curve[] =>
  slices.map((slice, index) => ({
    ...slice,
    stroke: () => `hsl(${200 + (190 * index) / Math.max(1, slices.length - 1)} 62% ${colour('ramp-lightness')()})`,
  }));

function coverOf({ quotes, strikes }: Slice): (strike: number) => boolean {
  const own = quotes.length > 1 ? quotes.map(({ strike }) => strike) : strikes;
  const [low, high] = [Math.min(...own), Math.max(...own)];
  return (strike) => strike >= low - MARGIN * (high - low) && strike <= high + MARGIN * (high - low);
}

/** uPlot's series share their x values, so each curve is read off at those of all. */
function along(slice: Slice, values: readonly number[], places: readonly number[]): (number | null)[] {
  const [{ strikes }, covers] = [slice, coverOf(slice)];
  let next = 1;
  return places.map((place) => {
    while (next < strikes.length - 1 && strikes[next] < place) next++;
    const share = (place - strikes[next - 1]) / (strikes[next] - strikes[next - 1]);
    const isInside = covers(place) && share >= -1e-9 && share <= 1 + 1e-9;
    return isInside ? 100 * (values[next - 1] + share * (values[next] - values[next - 1])) : null;
  });
}

function drawQuotes(plot: uPlot, { spreads, dropped, stroke }: Curve): void {
  const { ctx, bbox } = plot;
  const size = 3 * uPlot.pxRatio;
  const within = (at: number, first: number, length: number) =>
    Math.min(Math.max(at, first + size), first + length - size);
  const xOf = (strike: number) => within(plot.valToPos(strike, 'x', true), bbox.left, bbox.width);
  const yOf = (volatility: number) => within(plot.valToPos(100 * (volatility || 0), 'y', true), bbox.top, bbox.height);
  const segment = (x: number, y: number, across: number, down: number) => {
    ctx.moveTo(x - across, y - down);
    ctx.lineTo(x + across, y + down);
  };
  ctx.save();
  ctx.strokeStyle = stroke();
  ctx.lineWidth = 1.25 * uPlot.pxRatio;
  ctx.setLineDash([]);
  ctx.beginPath();
  for (const { strike, bid, ask } of spreads) {
    const [x, low, high] = [xOf(strike), yOf(bid), yOf(ask)];
    segment(x, (low + high) / 2, 0, (high - low) / 2);
    for (const y of [low, high]) segment(x, y, size, 0);
  }
  for (const { strike, volatility } of dropped)
    for (const down of [-size, size]) segment(xOf(strike), yOf(volatility), size, down);
  ctx.stroke();
  ctx.restore();
}

/** The range of the curves, widened to take in what lies near them. */
const rangeWith =
  (others: readonly number[]): uPlot.Range.Function =>
  (_plot, min, max) => {
    const size = Math.max(max - min, 0.02 * max);
    const near = others.filter((value) => value > min - STRETCH * size && value < max + STRETCH * size);
    return [Math.min(min, ...near) - 0.04 * size, Math.max(max, ...near) + 0.04 * size];
  };

export function drawingOf(slices: readonly Curve[], spot: number, isLocal: boolean): Drawing {
  const own = (slice: Slice) => [...slice.strikes.filter(coverOf(slice)), ...slice.quotes.map(({ strike }) => strike)];
  const places = [...new Set(slices.flatMap(own))].sort((a, b) => a - b);
  const value = readout((points) => `${points.toFixed(2)}%`);
  const curves = slices.map((slice) => ({
    data: along(slice, isLocal ? slice.localVolatilities : slice.impliedVolatilities, places),
    series: { label: slice.label, stroke: slice.stroke, value, width: 1.5, pxAlign: 0, points: { show: false } },
  }));
  const quoted = isLocal ? [] : slices;
  const dots = quoted.map(({ quotes, spreads, stroke }) => {
    const barred = new Set(spreads.map(({ strike }) => strike));
    const single = new Map(
      quotes.map(({ strike, volatility }) => [strike, barred.has(strike) ? null : 100 * volatility]),
    );
    const series: uPlot.Series = {
      class: 'dots',
      stroke,
      paths: () => null,
      points: { show: true, size: 6, fill: stroke },
    };
    return { data: places.map((place) => single.get(place) ?? null), series };
  });
  const all = [...curves, ...dots];
  const [spreads, dropped] = [quoted.flatMap((slice) => slice.spreads), quoted.flatMap((slice) => slice.dropped)];
  const heights = [...spreads.flatMap(({ bid, ask }) => [bid, ask]), ...dropped.map(({ volatility }) => volatility)];
  const name = isLocal ? 'Local volatility against spot' : 'Implied volatility against strike';
  const marks =
    spreads.length + dropped.length > 0 ? `, with ${spreads.length} spreads and ${dropped.length} left out` : '';
  const draw = (plot: uPlot) => {
    // A click on the legend hides an expiry, and its quotes with it.
    for (const [index, slice] of quoted.entries()) if (plot.series[index + 1].show) drawQuotes(plot, slice);
  };
  return {
    description: `${name}, at ${slices.map(({ label }) => label).join(', ')}${marks}`,
    data: [places, ...all.map(({ data }) => data)],
    series: [
      { label: isLocal ? 'Spot' : 'Strike', value: readout((place) => formatShort(Number(place.toPrecision(5)))) },
      ...all.map(({ series }) => series),
    ],
    scales: {
      x: { time: false, range: rangeWith(dropped.map(({ strike }) => strike)) },
      y: { range: rangeWith(heights.map((volatility) => 100 * volatility)) },
    },
    axes: [axis(), verticalAxis({ values: (_plot, ticks) => ticks.map((tick) => `${formatShort(tick)}%`) })],
    hooks: { draw: [draw, ...(marking([{ label: 'spot', at: spot }]).draw ?? [])] },
  };
}
