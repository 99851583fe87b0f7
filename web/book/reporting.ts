// The choice of one currency for the total of a book in several, and the rates into it.
import type { Reporting } from '../../src/api/portfolio.ts';
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { byId, complaint, element, fill, note } from '../dom.ts';
import { Draft } from '../draft.ts';
import { SPOT } from '../form/kinds.ts';
import { type MarketFile, rateBySpot } from '../markets.ts';

const bar = byId('book-reporting', HTMLElement);

export class ReportingChoice {
  private readonly changed: () => void;
  /** By the two currencies. */
  private readonly typed = new Map<string, string>();
  private chosen: string | undefined;
  private drawn = '';
  private readonly remark = element('span');

  constructor(changed: () => void) {
    this.changed = changed;
  }

  /** Shows the choice for these markets. Undefined unless they need one total, and have all its rates. */
  reportingFor(file: MarketFile | undefined): Reporting | undefined {
    const own = new Draft({ reporting: file?.reporting });
    const markets = file?.markets ?? {};
    const stated = Object.values(markets).map(({ currency }) => currency);
    const all = [...new Set([own.get('/reporting/currency'), ...stated])].filter((code) => typeof code === 'string');
    const to =
      [this.chosen, own.get('/reporting/currency'), 'USD']
        .flatMap((wanted) => all.filter((code) => code === wanted))
        .at(0) ?? all[0];
    const rates = all
      .filter((code) => code !== to && stated.includes(code))
      .map((from) => {
        const filed = own.get('/reporting/currency') === to ? own.get(`/reporting/rates/${from}`) : undefined;
        const usual = typeof filed === 'number' ? filed : rateBySpot(markets, from, to);
        const text = this.typed.get(from + to)?.trim() ?? '';
        const read = text === '' ? usual : SPOT.read(text);
        return { from, usual, text, rate: typeof read === 'number' && read > 0 ? read : undefined };
      });
    bar.hidden = rates.length === 0;
    this.draw(all, to, rates);
    const lacking = rates.find(({ rate }) => rate === undefined);
    const nameless = Object.keys(markets).find((_, at) => stated[at] === undefined);
    for (const { from, text, rate } of rates)
      byId(`rate-${from}`, HTMLElement).ariaInvalid = String(text !== '' && rate === undefined);
    fill(
      this.remark,
      lacking &&
        (lacking.text
          ? complaint(`The rate of ${lacking.from} must be a number above 0.`)
          : note(`One total needs the rate of ${lacking.from}.`)),
      nameless !== undefined && note(`One total needs the currency of ${nameless}, in the market file.`),
    );
    if (bar.hidden || lacking || nameless !== undefined) return undefined;
    return { currency: to, rates: Object.fromEntries(rates.map(({ from, rate = NaN }) => [from, rate])) };
  }

  private draw(all: string[], to: string, rates: readonly { from: string; usual: number | undefined }[]): void {
    const shape = JSON.stringify([all, to, rates.map(({ from, usual }) => [from, usual])]);
    if (shape === this.drawn) return;
    this.drawn = shape;
    const hadFocus = bar.contains(document.activeElement);
    const choice = element('select', {}, ...all.map((code) => new Option(code, code, false, code === to)));
    choice.addEventListener('change', () => {
      this.chosen = choice.value;
      this.changed();
    });
    const inputs = rates.map(({ from, usual }) => {
      const attributes = { id: `rate-${from}`, 'aria-label': `${from} in ${to}`, autocomplete: 'off' };
      const input = element('input', { ...attributes, placeholder: usual ? `${tidy(usual, 6)}` : 'rate' });
      input.value = this.typed.get(from + to) ?? '';
      input.addEventListener('input', () => {
        this.typed.set(from + to, input.value);
        this.changed();
      });
      return element('label', {}, `1 ${from} = `, input, ` ${to}`);
    });
    fill(bar, element('label', {}, 'Total in ', choice), ...inputs, this.remark);
    if (hadFocus) choice.focus();
  }
}
