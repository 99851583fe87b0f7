import type uPlot from 'uplot';
import { SIDES } from '../../src/contract/rebates.ts';
import type { Greek, PriceRequestInput } from '../../src/api/request.ts';
import type { Scenario, ScenariosAnswer, ScenariosRequestInput } from '../../src/api/scenarios.ts';
import { post } from '../api.ts';
import { denominationOf } from '../desk.ts';
import { byId } from '../dom.ts';
import { Draft } from '../draft.ts';
import { touchOf } from '../form/products.ts';
import { isSmile } from '../form/smiles.ts';
import { errorOf, formatBound, formatFigure, formatShort, inWords } from '../format.ts';
import type { Priced } from '../panel.ts';
import { scaledGreek } from '../quote/greeks.ts';
import { GREEKS, unitOf } from '../units.ts';
import { axis, colour, readout, verticalAxis } from './chart.ts';
import { type Mark, marking } from './marks.ts';
import { type Outline, outlineOf } from './outline.ts';
import { Plot } from './plot.ts';

const SPOTS = 80;
/** Under a smile each spot takes a calibration and a solve of its own. */
const SPOTS_UNDER_SMILE = 20;
/** A strike or barrier more than this many spreads from the spot is left off the plot. */
const REACH = 6;
/** A spot this share either side of a barrier shows the jump of a Greek there as upright. */
const BESIDE = 1e-4;

const withinReach = ({ spot, spread }: Outline, level: number) => Math.abs(Math.log(level / spot)) < REACH * spread;

/** Of each barrier, the levels that apply today or, where none does, the next to apply. */
function levelsOf(outline: Outline) {
  return outline.barriers.flatMap(({ periods, knock, fixings, watched }) => {
    const byPeriod = periods.map(({ from, levelAt }) =>
      SIDES.flatMap((side) => {
        const level = levelAt(side, from);
        const endsNow = knock === 'out' && watched !== 'after-knock-in' && !fixings && from === 0;
        return level === undefined ? [] : { side, level, knock, endsNow, name: from > 0 ? `later ${side}` : side };
      }),
    );
    return (byPeriod.find(({ length }) => length > 0) ?? []).filter(({ level }) => withinReach(outline, level));
  });
}

function spotsOf(outline: Outline, count: number): number[] {
  const { spot, strike = spot, spread } = outline;
  const barriers = levelsOf(outline);
  const levels = [spot, ...(withinReach(outline, strike) ? [strike] : []), ...barriers.map(({ level }) => level)];
  // Past a barrier that ends the contract now there is little to see. Any other side needs room.
  const room = (way: string) => (barriers.some(({ side, endsNow }) => side === way && endsNow) ? 0 : spread);
  const low = Math.min(...levels) * Math.exp(-room('lower'));
  const high = Math.max(...levels) * Math.exp(room('upper'));
  const margin = 0.1 * (high - low) || 0.1 * spread * spot;
  const [first, last] = [Math.max(low - margin, low / 2), high + margin];
  const even = Array.from({ length: count + 1 }, (_, index) => first + ((last - first) * index) / count);
  const beside = barriers.flatMap(({ level }) => [level * (1 - BESIDE), level * (1 + BESIDE)]);
  return [...new Set([...even.map((each) => Number(each.toPrecision(5))), ...beside, spot])].sort((a, b) => a - b);
}

function marksOf(request: PriceRequestInput): Mark[] {
  const touch = touchOf(new Draft(request));
  const mark = (name: string, at: number, ink?: string) => ({
    label: `${name} ${formatShort(Number(at.toPrecision(6)))}`,
    at,
    ink,
  });
  const barriers = levelsOf(outlineOf(request)).map(({ name, level, knock }) =>
    mark(name, level, `knock-${touch?.knock ?? knock}`),
  );
  return [...barriers, mark('spot', request.market.spot)];
}

/** Leaves room above and below the curve for the labels. */
function range(_plot: uPlot, least: number, most: number): uPlot.Range.MinMax {
  const margin = 0.12 * (most - least) || 0.12 * Math.abs(most) || 1;
  return [least - margin, most + margin];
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
  protected ask({ request }: Priced, signal: AbortSignal): Promise<ScenariosAnswer> {
    const { contract, market } = request;
    const greeks = this.measure === 'price' ? [] : [this.measure];
    const spots = spotsOf(outlineOf(request), isSmile(new Draft(request)) ? SPOTS_UNDER_SMILE : SPOTS);
    return post('v1/scenarios', { contract, market, greeks, spots } satisfies ScenariosRequestInput, signal);
  }

  protected show({ results }: ScenariosAnswer, { request }: Priced): void {
    const { measure } = this;
    const { market } = request;
    const figureOf = (result: Scenario) =>
      measure === 'price'
        ? { value: result.price, error: errorOf(result) }
        : scaledGreek(result, measure, { ...market, spot: result.spot });
    const figures = results.map(figureOf).map((figure) => ({ value: figure?.value ?? 0, error: figure?.error ?? 0 }));
    const marks = marksOf(request);
    const bound = formatBound(Math.max(...figures.map(({ error }) => error)));
    const names = denominationOf(market);
    const per = measure === 'price' ? names.money : unitOf(measure, market, names).per;
    const unit = per ? `, in ${per}` : '';
    this.chart.draw(
      {
        description: `${inWords(measure)} against spot, with marks at ${marks.map(({ label }) => label).join(', ')}`,
        // What is lost in its error would otherwise be stretched to the height of the plot.
        data: [
          results.map(({ spot }) => spot),
          figures.map(({ value, error }) => (Math.abs(value) < error ? 0 : value)),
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
        hooks: marking(marks),
      },
      `For one contract${unit.replace('in per', 'per')}. By auto at ${results.length} spots, within ${bound}.`,
    );
  }
}
