// Vega by expiry and the scenarios. Each is a job of its own, so that the prices need not wait for them.
import type { Totals } from '../../src/api/portfolio.ts';
import { Failure } from '../api.ts';
import { byId, type Child, complaint, element, exactly, fill, note, notice } from '../dom.ts';
import { Draft, type JsonObject } from '../draft.ts';
import { typicalVolatility } from '../form/scale.ts';
import { counted, formatExpiry, formatWithin, inPercent } from '../format.ts';
import { Latest } from '../latest.ts';
import { unitOf } from '../units.ts';
import { reasonOf } from '../wording.ts';
import { type Book, runBook } from './job.ts';

const TENORS = ['1M', '3M', '6M', '1Y', '2Y', '5Y'];

/** A flat volatility has one bucket. As a flat curve of quotes it gives the same prices, and a bucket for each. */
function withTenors(market: JsonObject): JsonObject {
  const { volatility: value, rateModel } = market;
  if (typeof value !== 'number' || rateModel) return market;
  return { ...market, volatility: { type: 'implied', points: TENORS.map((expiry) => ({ expiry, value })) } };
}

/** Smaller moves for a quiet market, such as a currency's. */
function shiftsFor(market: JsonObject) {
  const volatility = typicalVolatility(new Draft({ market }));
  const around = (sizes: number[]) => [...sizes.map((size) => -size).reverse(), 0, ...sizes];
  const [spots, points] =
    volatility < 0.15
      ? [
          [0.01, 0.02, 0.04],
          [0.01, 0.02],
        ]
      : [
          [0.02, 0.05, 0.1],
          [0.02, 0.05],
        ];
  return { spotShifts: around(spots), volatilityShifts: around(points).filter((shift) => shift > -volatility / 2) };
}

const signed = (share: number): string => `${share > 0 ? '+' : ''}${inPercent(share)}`;

/** All to the digits of the largest. `--share` is a figure's size beside that, from which CSS draws a bar or a shade. */
function cellsOf(values: readonly number[]): HTMLElement[] {
  const largest = Math.max(...values.map(Math.abs));
  return values.map((value) => {
    const figure = exactly(value, formatWithin(value, largest / 1000, 4));
    const cell = element('td', { class: `figure ${value < 0 ? 'loss' : 'gain'}` }, figure);
    cell.style.setProperty('--share', `${Math.abs(value) / largest || 0}`);
    return cell;
  });
}

const heading = (scope: 'row' | 'col', text: string) =>
  element('th', { scope, class: scope === 'col' && 'figure' }, text);

function vegaBars({ buckets }: Totals): Child[] {
  const { per, factor } = unitOf('vega');
  const vegas = buckets?.vega ?? [];
  const cells = cellsOf(vegas.map(({ value }) => factor * value));
  const rows = vegas.map(({ expiry = 'All' }, index) =>
    element('tr', {}, heading('row', formatExpiry(expiry)), cells[index]),
  );
  return [
    element('table', { class: 'bars' }, element('tbody', {}, ...rows)),
    note(`Change in value ${per}, of that expiry's quotes alone.`),
  ];
}

function heatMap({ scenarios = [], value: today }: Totals): Child[] {
  const spots = [...new Set(scenarios.map(({ spotShift }) => spotShift))];
  const cells = cellsOf(
    scenarios.map(({ value, spotShift, volatilityShift }) => (spotShift || volatilityShift ? value - today : 0)),
  );
  const rows = [...new Set(scenarios.map(({ volatilityShift }) => volatilityShift))].map((shift, index) =>
    element('tr', {}, heading('row', signed(shift)), ...cells.slice(index * spots.length, (index + 1) * spots.length)),
  );
  const head = element(
    'tr',
    {},
    element('th', {}, 'Vol'),
    ...spots.map((shift) => heading('col', `${signed(shift)}%`)),
  );
  const table = element(
    'table',
    { class: 'heat' },
    element('thead', {}, head),
    element('tbody', {}, ...rows.reverse()),
  );
  return [
    element('div', { class: 'scroller', tabindex: '0', role: 'region', 'aria-label': 'Changes in value' }, table),
    note('Change in value, with the spot moved across and the volatility, in points, down.'),
  ];
}

class RiskPanel {
  private readonly output: HTMLElement;
  private readonly latest: Latest;
  private readonly draw: (totals: Totals) => Child[];
  private content: () => Child[] = () => [];

  constructor(id: string, draw: RiskPanel['draw']) {
    this.output = byId(id, HTMLElement);
    this.latest = new Latest(this.output);
    this.draw = draw;
  }

  /** `failed` counts the trades that have no price even today. */
  run(book: Book, asked: JsonObject, failed: number): Promise<void> {
    this.set(() => [note('Being priced…')]);
    return this.latest.run({
      delay: 0,
      ask: async (signal) => {
        const { totals, results } = (await runBook(book, { greeks: [], ...asked }, signal)).priced;
        const errors = results.filter((row) => 'error' in row);
        if (!totals || errors.length === results.length)
          throw new Failure(errors.at(0)?.error.detail ?? 'No trade is on this market.');
        return { totals, missing: errors.length - failed };
      },
      show: ({ totals, missing }) => {
        const lost = `This leaves out ${counted(missing, 'trade')} more, which cannot be priced after a move.`;
        this.set(() => [...this.draw(totals), missing > 0 && notice(lost)]);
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
    fill(this.output, ...this.content());
  }

  private set(content: () => Child[]): void {
    this.content = content;
    this.redraw();
  }
}

const vega = new RiskPanel('book-vega', vegaBars);
const scenarios = new RiskPanel('book-scenarios', heatMap);
export const riskPanels = [vega, scenarios];

export function priceRisk(book: Book, failed: number): void {
  const { on } = book;
  if (!on) return;
  void vega.run({ ...book, on: { ...on, market: withTenors(on.market) } }, { buckets: true }, failed);
  void scenarios.run(book, { scenarios: shiftsFor(on.market) }, failed);
}
