// Plots the fitted smiles through their quotes, and the local volatility. They need a market, and no contract.
import type uPlot from 'uplot';
import type { CalibrationAnswer } from '../../src/api/calibration.ts';
import { desk } from '../desk.ts';
import { byId } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { spotOf } from '../form/scale.ts';
import { isSurface, VOLATILITY } from '../form/smiles.ts';
import { counted, formatExpiry, formatShort } from '../format.ts';
import { Latest } from '../latest.ts';
import { axis, Chart, colour, type Drawing, readout, verticalAxis } from '../plots/chart.ts';
import { marking } from '../plots/marks.ts';
import { reasonOf } from '../wording.ts';
import { calibrationOf } from './calibration.ts';

const TYPING_PAUSE = 150;
/** A curve runs past its outer quotes by this share of the distance between them. */
const MARGIN = 0.15;

type Smile = CalibrationAnswer['smiles'][number];
type Quote = CalibrationAnswer['quotes'][number];

interface Slice extends Smile {
  readonly label: string;
  readonly stroke: () => string;
  readonly quotes: readonly Quote[];
  readonly covers: (strike: number) => boolean;
}

function slicesOf({ smiles, quotes: all }: CalibrationAnswer, draft: Draft): Slice[] {
  return smiles.map((smile, index) => {
    const quotes = all.filter(({ expiry }) => expiry === smile.expiry);
    const place = /\/slices\/\d+/.exec(quotes.at(0)?.pointer ?? '')?.[0];
    const written = place && (draft.get(`${VOLATILITY}${place}/expiry`) as number | string);
    const strikes = quotes.length > 1 ? quotes.map(({ strike }) => strike) : smile.strikes;
    const [low, high] = [Math.min(...strikes), Math.max(...strikes)];
    // From blue for the first expiry, through purple, to orange for the last.
    const hue = 200 + (190 * index) / Math.max(1, smiles.length - 1);
    return {
      ...smile,
      quotes,
      label: formatExpiry(written ?? smile.expiry),
      stroke: () => `hsl(${hue} 62% ${colour('ramp-lightness')()})`,
      covers: (strike) => strike >= low - MARGIN * (high - low) && strike <= high + MARGIN * (high - low),
    };
  });
}

/** uPlot's series share their x values, so each curve is read off at those of all. */
function along({ strikes, covers }: Slice, values: readonly number[], places: readonly number[]): (number | null)[] {
  let next = 1;
  return places.map((place) => {
    while (next < strikes.length - 1 && strikes[next] < place) next++;
    const share = (place - strikes[next - 1]) / (strikes[next] - strikes[next - 1]);
    const isInside = covers(place) && share >= 0 && share <= 1;
    return isInside ? 100 * (values[next - 1] + share * (values[next] - values[next - 1])) : null;
  });
}

function drawingOf(slices: readonly Slice[], spot: number, isLocal: boolean): Drawing {
  const own = ({ strikes, covers, quotes }: Slice) => [
    ...strikes.filter(covers),
    ...quotes.map(({ strike }) => strike),
  ];
  const places = [...new Set(slices.flatMap(own))].sort((a, b) => a - b);
  const value = readout((points) => points.toFixed(2));
  const curves = slices.map((slice) => ({
    data: along(slice, isLocal ? slice.localVolatilities : slice.impliedVolatilities, places),
    series: { label: slice.label, stroke: slice.stroke, value, width: 1.5, pxAlign: 0, points: { show: false } },
  }));
  const dots = (isLocal ? [] : slices).map(({ quotes, stroke }) => {
    const quoted = new Map(quotes.map(({ strike, volatility }) => [strike, 100 * volatility]));
    const series: uPlot.Series = {
      class: 'dots',
      stroke,
      paths: () => null,
      points: { show: true, size: 6, fill: stroke },
    };
    return { data: places.map((place) => quoted.get(place) ?? null), series };
  });
  const all = [...curves, ...dots];
  const name = isLocal ? 'Local volatility against spot' : 'Implied volatility against strike';
  return {
    description: `${name}, at ${slices.map(({ label }) => label).join(', ')}`,
    data: [places, ...all.map(({ data }) => data)],
    series: [
      { label: isLocal ? 'Spot' : 'Strike', value: readout((place) => formatShort(Number(place.toPrecision(5)))) },
      ...all.map(({ series }) => series),
    ],
    scales: { x: { time: false } },
    axes: [axis(), verticalAxis({ values: (_plot, ticks) => ticks.map((tick) => `${formatShort(tick)}%`) })],
    hooks: marking([{ label: 'spot', at: spot }]),
  };
}

function fitOf(slices: readonly Slice[]): string {
  const quotes = slices.flatMap(({ quotes: own, label }) => own.map((quote) => ({ ...quote, slice: label })));
  const { error, slice, label, strike } = quotes.reduce((worst, quote) =>
    Math.abs(quote.error) > Math.abs(worst.error) ? quote : worst,
  );
  const miss = 100 * Math.abs(error);
  const fit =
    miss < 0.001
      ? 'all within 0.001 vol points'
      : `at most ${miss.toFixed(3)} vol points off, at ${slice} ${label ?? formatShort(strike)}`;
  return `Through ${counted(quotes.length, 'point')}: ${fit}.`;
}

export class FitPlots {
  private readonly implied = new Chart(byId('implied', HTMLElement));
  private readonly local = new Chart(byId('local', HTMLElement));
  private readonly latest = new Latest(byId('implied', HTMLElement));
  private readonly choice = byId('smile-expiry', HTMLSelectElement);
  private readonly draft: Draft;
  private market = '';

  constructor(draft: Draft) {
    this.draft = draft;
  }

  catchUp(): void {
    const { draft } = this;
    const market = JSON.stringify(draft.object('/market'));
    if (desk.view !== 'smile' || market === this.market) return;
    this.market = market;
    if (!isSurface(draft)) {
      this.latest.cancel();
      this.showNothing('Paste quotes above to see the surface.');
      return;
    }
    void this.latest.run({
      delay: TYPING_PAUSE,
      ask: () => calibrationOf(JSON.parse(market)),
      show: (answer) => {
        this.show(slicesOf(answer, draft), spotOf(draft) ?? NaN);
      },
      fail: (failure) => {
        this.market = '';
        this.showNothing(reasonOf(failure));
      },
    });
  }

  private show(all: readonly Slice[], spot: number): void {
    const { choice } = this;
    const chosen = choice.value;
    choice.replaceChildren(new Option('All expiries', ''), ...all.map(({ label }) => new Option(label)));
    choice.value = all.some(({ label }) => label === chosen) ? chosen : '';
    choice.hidden = false;
    const draw = () => {
      const slices = all.filter(({ label }) => choice.value === '' || label === choice.value);
      this.implied.draw(drawingOf(slices, spot, false), fitOf(slices));
      this.local.draw(
        drawingOf(slices, spot, true),
        'The volatility that the spot has at each level, just before each expiry.',
      );
    };
    choice.onchange = draw;
    draw();
  }

  private showNothing(reason: string): void {
    this.choice.hidden = true;
    for (const chart of [this.implied, this.local]) chart.clear(reason);
  }
}
