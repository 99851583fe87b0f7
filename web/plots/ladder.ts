import uPlot from 'uplot';
import type { Greek, PriceRequestInput } from '../../src/contract/schemas/request.ts';
import type { ScenariosAnswer, ScenariosRequestInput } from '../../src/contract/schemas/scenarios.ts';
import { post } from '../api.ts';
import { byId } from '../dom.ts';
import { formatBound, formatFigure, formatShort, inWords } from '../format.ts';
import { GREEKS } from '../greeks.ts';
import { axis, colour, fontOf, readout, verticalAxis } from './chart.ts';
import { type Outline, outlineOf, SIDES } from './outline.ts';
import { Plot } from './plot.ts';

const SPOTS = 80;
/** A strike or barrier more than this many spreads from the spot is left off the plot. */
const REACH = 6;
/** A spot this share either side of a barrier shows the jump of a Greek there as upright. */
const BESIDE = 1e-4;

interface Mark {
  readonly name: string;
  readonly level: number;
}

const withinReach = ({ spot, spread }: Outline, level: number) => Math.abs(Math.log(level / spot)) < REACH * spread;

/** The levels that apply today or, where none does, the next to apply. */
function barriersOf(outline: Outline): Mark[] {
  const byPeriod = outline.periods.map(({ from, levelAt }) =>
    SIDES.flatMap((side) => {
      const level = levelAt(side, from);
      return level === undefined ? [] : { name: from > 0 ? `later ${side}` : side, level };
    }),
  );
  return (byPeriod.find(({ length }) => length > 0) ?? []).filter(({ level }) => withinReach(outline, level));
}

function spotsOf(outline: Outline): number[] {
  const { spot, strike = spot, spread, fixings } = outline;
  const barriers = barriersOf(outline);
  const levels = [spot, ...(withinReach(outline, strike) ? [strike] : []), ...barriers.map(({ level }) => level)];
  // Past a barrier that watches the spot now there is little to see. Any other side needs room.
  const room = (side: string) => (!fixings && barriers.some(({ name }) => name === side) ? 0 : spread);
  const low = Math.min(...levels) * Math.exp(-room('lower'));
  const high = Math.max(...levels) * Math.exp(room('upper'));
  const margin = 0.1 * (high - low) || 0.1 * spread * spot;
  const [first, last] = [Math.max(low - margin, low / 2), high + margin];
  const even = Array.from({ length: SPOTS + 1 }, (_, index) => first + ((last - first) * index) / SPOTS);
  const beside = barriers.flatMap(({ level }) => [level * (1 - BESIDE), level * (1 + BESIDE)]);
  return [...new Set([...even.map((each) => Number(each.toPrecision(5))), ...beside, spot])].sort((a, b) => a - b);
}

/** Barriers are named at the top and the spot at the bottom, so that the labels cannot collide. */
function drawMark(plot: uPlot, { name, level }: Mark): void {
  const { ctx, bbox } = plot;
  const scale = uPlot.pxRatio;
  const x = Math.round(plot.valToPos(level, 'x', true));
  const isSpot = name === 'spot';
  const label = `${name} ${formatShort(Number(level.toPrecision(6)))}`;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = colour(isSpot ? 'muted' : 'barrier')();
  ctx.lineWidth = scale;
  ctx.setLineDash(isSpot ? [3 * scale, 3 * scale] : []);
  ctx.beginPath();
  ctx.moveTo(x, bbox.top + (isSpot ? 16 * scale : 0));
  ctx.lineTo(x, bbox.top + bbox.height - (isSpot ? 0 : 16 * scale));
  ctx.stroke();
  ctx.font = fontOf(scale);
  const toLeft = x > bbox.left + bbox.width / 2;
  ctx.textAlign = toLeft ? 'right' : 'left';
  ctx.textBaseline = isSpot ? 'bottom' : 'top';
  ctx.fillText(
    label,
    x + (toLeft ? -5 : 5) * scale,
    isSpot ? bbox.top + bbox.height - 2 * scale : bbox.top + 2 * scale,
  );
  ctx.restore();
}

/** Leaves room above and below the curve for the labels. */
function range(_plot: uPlot, least: number, most: number): uPlot.Range.MinMax {
  const margin = 0.12 * (most - least) || 0.12 * Math.abs(most) || 1;
  return [least - margin, most + margin];
}

function captionOf({ results }: ScenariosAnswer): string {
  const error = Math.max(...results.map(({ errorEstimate = 0 }) => errorEstimate));
  return `By auto, at ${results.length} spots. The largest error bound of a price is ${formatBound(error)}.`;
}

export class LadderPlot extends Plot<ScenariosAnswer> {
  private readonly choice = byId('measure', HTMLSelectElement);

  constructor() {
    super('ladder', 100);
    this.choice.append(...['price', ...GREEKS].map((measure) => new Option(inWords(measure), measure)));
    this.choice.addEventListener('change', () => {
      this.refresh();
    });
  }

  private get measure() {
    return this.choice.value as 'price' | Greek;
  }

  // The request's own method is left out: a simulation or a fine tree at every spot would take minutes.
  protected ask(request: PriceRequestInput, signal: AbortSignal): Promise<ScenariosAnswer> {
    const { contract, market } = request;
    const greeks = this.measure === 'price' ? [] : [this.measure];
    const body: ScenariosRequestInput = { contract, market, greeks, spots: spotsOf(outlineOf(request)) };
    return post('v1/scenarios', body, signal);
  }

  protected show(answer: ScenariosAnswer, request: PriceRequestInput): void {
    const { measure } = this;
    const { results } = answer;
    const marks = [...barriersOf(outlineOf(request)), { name: 'spot', level: request.market.spot }];
    const markList = marks.map(({ name, level }) => `${name} ${formatShort(level)}`).join(', ');
    const drawMarks = (plot: uPlot) => {
      for (const mark of marks) drawMark(plot, mark);
    };
    this.chart.draw(
      {
        description: `${inWords(measure)} against spot, with marks at ${markList}`,
        data: [
          results.map(({ spot }) => spot),
          results.map(({ price, greeks }) => (measure === 'price' ? price : greeks[measure])),
        ],
        series: [
          { label: 'Spot', value: readout(formatShort) },
          {
            label: inWords(measure),
            value: readout(formatFigure),
            stroke: colour('accent'),
            width: 2,
            pxAlign: 0,
            points: { show: false },
          },
        ],
        scales: { x: { time: false }, y: { range } },
        axes: [axis(), verticalAxis()],
        hooks: { draw: [drawMarks] },
      },
      captionOf(answer),
    );
  }
}
