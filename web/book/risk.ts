// Risk by quote, vega by expiry and the scenarios. They are jobs of their own, so that the prices need not wait for them.
import type { Totals } from '../../src/api/portfolio.ts';
import { pairIn } from '../../src/sheets/cells/currencies.ts';
import { desk } from '../desk.ts';
import { byId, type Child, complaint, element, fill, note, notice, scroller } from '../dom.ts';
import { Draft, type JsonObject } from '../draft.ts';
import { typicalVolatility } from '../form/scale.ts';
import { counted, formatExpiry, inPercent } from '../format.ts';
import { Latest } from '../latest.ts';
import { unitOf } from '../units.ts';
import { reasonOf } from '../wording.ts';
import { cellsOf, heading, heatMap } from './cells.ts';
import { type Book, priceBook, type PricedBook, pricedRows } from './job.ts';
import type { MarketFile, Markets } from '../markets.ts';
import { quoteMapsOf } from './quote-map.ts';

const TENORS = ['1M', '3M', '6M', '1Y', '2Y', '5Y'];
/** A single quote's risk has no bound, and is good to about this fraction of the largest of its kind. */
const QUOTE_ACCURACY = 0.01;

const choice = byId('risk-market', HTMLSelectElement);

/** A flat volatility has one bucket. As a flat curve of quotes it gives the same prices, and a bucket for each. */
function withTenors(market: JsonObject): JsonObject {
  const { volatility: value, rateModel, dayWeights } = market;
  if (typeof value !== 'number' || rateModel || dayWeights) return market;
  return { ...market, volatility: { type: 'implied', points: TENORS.map((expiry) => ({ expiry, value })) } };
}

/** Smaller moves for quiet markets, such as currencies. */
function shiftsFor(markets: Markets) {
  const volatilities = Object.values(markets).map((market) => typicalVolatility(new Draft({ market })));
  const around = (sizes: number[]) => [...sizes.map((size) => -size).reverse(), 0, ...sizes];
  const [calmest, isQuiet] = [Math.min(...volatilities), Math.max(...volatilities) < 0.15];
  return {
    spotShifts: around(isQuiet ? [0.01, 0.02, 0.04] : [0.02, 0.05, 0.1]),
    volatilityShifts: around(calmest < 0.15 ? [0.01, 0.02] : [0.02, 0.05]).filter((shift) => shift > -calmest / 2),
  };
}

const signed = (share: number): string => `${share > 0 ? '+' : ''}${inPercent(share)}`;

type Draw = (totals: Totals, name: string, market: JsonObject) => Child[];

const changeIn = ({ currency }: Totals, name: string): string =>
  `Change in value${name === 'workbench' ? '' : ` on ${name}`}${currency ? `, in ${currency}` : ''}`;

const vegaBars: Draw = (totals, name) => {
  const { per, factor } = unitOf('vega');
  const vegas = totals.buckets?.vega ?? [];
  const cells = cellsOf(
    vegas.map(({ value }) => factor * value),
    factor * (totals.greekErrors?.vega ?? 0),
  );
  const rows = vegas.map(({ expiry = 'All' }, index) =>
    element('tr', {}, heading('row', formatExpiry(expiry)), cells[index]),
  );
  return [
    element('table', { class: 'bars' }, element('tbody', {}, ...rows)),
    note(`${changeIn(totals, name)}, ${per} of that expiry's quotes alone.`),
  ];
};

const quoteMaps: Draw = (totals, name, market) => {
  const { buckets, currency } = totals;
  const maps = buckets ? quoteMapsOf(market, buckets, pairIn(name) !== undefined, desk.units === 'desk') : [];
  const parts = maps.map((map) => {
    const unit = element('span', { class: 'note' }, [currency, map.per].filter(Boolean).join(' '));
    const error = QUOTE_ACCURACY * Math.max(...map.values.map((value = 0) => Math.abs(value)));
    const kind = map.columns.length > 2 && 'wide';
    return element(
      'div',
      { class: kind },
      element('h3', {}, `${map.title} `, unit),
      scroller(map.title, heatMap(map, error)),
    );
  });
  return [element('div', { class: 'maps' }, ...parts), note(`${changeIn(totals, name)}, when one quote moves alone.`)];
};

const scenarioMap: Draw = (totals, name) => {
  const { scenarios = [], value: today, errorEstimate = 0 } = totals;
  const spots = [...new Set(scenarios.map(({ spotShift }) => spotShift))];
  const shifts = [...new Set(scenarios.map(({ volatilityShift }) => volatilityShift))].sort((a, b) => b - a);
  const values = scenarios
    .toSorted((a, b) => b.volatilityShift - a.volatilityShift)
    .map(({ value, spotShift, volatilityShift }) => (spotShift || volatilityShift ? value - today : 0));
  const grid = { corner: 'Vol', columns: spots.map((shift) => `${signed(shift)}%`), rows: shifts.map(signed), values };
  return [
    scroller('Changes in value', heatMap(grid, 2 * errorEstimate)),
    note(`${changeIn(totals, name)}, with the spot moved across and the volatility, in points, down.`),
  ];
};

/** One job, and the panels that it fills for the chosen market. */
class RiskJob {
  private readonly panels: readonly { output: HTMLElement; draw: Draw }[];
  private readonly latest: Latest;
  private content: (draw: Draw) => Child[] = () => [];

  constructor(draws: Record<string, Draw>) {
    this.panels = Object.entries(draws).map(([id, draw]) => ({ output: byId(id, HTMLElement), draw }));
    this.latest = new Latest(this.panels[0].output);
  }

  run(today: PricedBook, book: Book): Promise<void> {
    const countOn = (priced: PricedBook, name: string) =>
      pricedRows(priced).filter(({ market }) => market === name).length;
    const drawn = (moved: PricedBook, draw: Draw): Child[] => {
      const name = choice.value;
      const [totals, market] = [moved.totals.get(name), book.on?.markets[name]];
      const failed = moved.results.find(
        (row, at) => 'error' in row && 'market' in today.results[at] && today.results[at].market === name,
      );
      const reason = failed && 'error' in failed ? ` ${failed.error.detail}` : '';
      if (!totals || !market) return [complaint(`No trade on this market can be priced after a move.${reason}`)];
      const missing = countOn(today, name) - countOn(moved, name);
      const lost = `This leaves out ${counted(missing, 'trade')} more, which cannot be priced after a move.${reason}`;
      return [...draw(totals, name, market), missing > 0 && notice(lost)];
    };
    this.set(() => [note('Being priced…')]);
    return this.latest.run({
      delay: 0,
      ask: (signal) => priceBook(book, signal),
      show: (moved) => {
        this.set(drawn.bind(null, moved));
      },
      fail: (failure) => {
        this.set(() => [complaint(reasonOf(failure))]);
      },
    });
  }

  clear(): void {
    this.latest.cancel();
    this.set(() => []);
  }

  redraw(): void {
    for (const { output, draw } of this.panels) fill(output, ...this.content(draw));
  }

  private set(content: RiskJob['content']): void {
    this.content = content;
    this.redraw();
  }
}

const buckets = new RiskJob({ 'book-vega': vegaBars, 'book-quotes': quoteMaps });
const scenarios = new RiskJob({ 'book-scenarios': scenarioMap });
export const riskJobs = [buckets, scenarios];

choice.addEventListener('change', () => {
  for (const job of riskJobs) job.redraw();
});

/** `asked` are the scenarios of the market file, if it has any. */
export function priceRisk(today: PricedBook, asked: unknown): void {
  const { book, totals } = today;
  if (!book.on || totals.size === 0) return;
  const chosen = choice.value;
  choice.replaceChildren(...[...totals.keys()].map((name) => new Option(name, name, false, name === chosen)));
  choice.hidden = totals.size === 1;
  const { markets } = book.on;
  const run = (job: RiskJob, on: MarketFile) => void job.run(today, { ...book, on: { ...on, greeks: [] } });
  const curved = Object.entries(markets).map(([name, market]) => [name, withTenors(market)] as const);
  run(buckets, { markets: Object.fromEntries(curved), buckets: 'quotes' });
  run(scenarios, { markets, scenarios: asked ?? shiftsFor(markets) });
}
