// What one answer of /v1/price fills: the price, its warnings, the premium and the Greeks.
import type { PriceAnswer } from '../../src/api/answer.ts';
import { Misread } from '../../src/sheets/text.ts';
import { currencies, desk } from '../desk.ts';
import { byId, complaint, element, exactly, fill, note, notice, stat } from '../dom.ts';
import { Draft } from '../draft.ts';
import { COUNT } from '../form/kinds.ts';
import { payoutOf, touchOf } from '../form/products.ts';
import {
  errorOf,
  formatBound,
  formatError,
  formatFigure,
  formatMoney,
  formatPrice,
  formatShort,
  inPercent,
  inWords,
} from '../format.ts';
import type { Priced } from '../panel.ts';
import { reworded } from '../wording.ts';
import { greekStats } from './greeks.ts';
import { quotationsOf } from './premium.ts';

export const quotePanel = byId('quote', HTMLElement);
const notices = byId('notices', HTMLElement);
const premium = byId('quotations', HTMLElement);
const greeks = byId('greek-figures', HTMLElement);

export function accuracyOf({ errorEstimate, standardError }: PriceAnswer): string {
  if (errorEstimate === 0) return 'exact';
  if (errorEstimate !== undefined) return `error under ${formatBound(errorEstimate)}`;
  return standardError === undefined
    ? 'this method gives no error bound'
    : `standard error ${formatError(standardError)}`;
}

function factsOf({ request, answer }: Priced): HTMLElement {
  const { state, confidenceInterval: interval } = answer;
  const { type, ...parameters } = answer.method;
  const facts = Object.entries(parameters).map(
    ([name, value]) => `${inWords(name).toLowerCase()} ${typeof value === 'number' ? formatShort(value) : value}`,
  );
  if (interval) {
    const { level, lower, upper } = interval;
    facts.push(`${formatShort(100 * level)}% interval ${formatFigure(lower)} to ${formatFigure(upper)}`);
  }
  const isTouched = state !== 'alive' && touchOf(new Draft(request));
  return element(
    'p',
    { class: 'facts' },
    element('span', { class: `state ${state}` }, isTouched ? 'Touched' : inWords(state)),
    element('strong', {}, type),
    element('span', { class: 'note' }, facts.join(' · ')),
  );
}

function warningsOf({ request: { market }, answer }: Priced): string[] {
  const { volatility } = market;
  // The service cannot know that the form takes percentages.
  const slip = typeof volatility === 'number' && volatility < 0.01 ? inPercent(volatility) : undefined;
  return [
    ...(slip === undefined ? [] : [`The volatility is ${slip}%. For ${inPercent(slip)}%, type ${inPercent(slip)}.`]),
    ...answer.warnings.map(({ message }) => reworded(message)),
  ];
}

function showPosition({ request, answer }: Priced): void {
  const typed = desk.quantity.trim();
  const quantity = typed === '' ? undefined : (COUNT.read(typed) as number | Misread);
  byId('quantity', HTMLElement).ariaInvalid = String(quantity instanceof Misread);
  if (quantity instanceof Misread) {
    fill(premium, complaint(`Quantity: ${quantity.detail}`));
    fill(greeks, note('The Greeks are for the quantity, which cannot be read.'));
    return;
  }
  const { contract, market } = request;
  const strike = 'strike' in contract.payoff ? contract.payoff.strike : undefined;
  const ticket = { spot: market.spot, strike, payout: payoutOf(new Draft(request)), quantity };
  const figures = quotationsOf(ticket, currencies()).map(({ name, factor, isMoney }) => {
    const [value, error] = [factor * answer.price, Math.abs(factor) * errorOf(answer)];
    return stat('quotation', name, exactly(value, (isMoney ? formatMoney : formatFigure)(value, error)));
  });
  fill(premium, element('dl', {}, ...figures));
  const stats = greekStats(answer, market, quantity);
  fill(greeks, stats.some(Boolean) ? element('dl', {}, ...stats) : note('None is ticked, under Method.'));
  byId('greeks-for', HTMLElement).textContent = quantity === undefined ? 'for one unit' : `for ${COUNT.show(quantity)}`;
}

export function showQuote(priced: Priced): void {
  const { answer } = priced;
  const price = stat('price', 'Price', exactly(answer.price, formatPrice(answer)), accuracyOf(answer));
  fill(quotePanel, element('dl', {}, price), factsOf(priced));
  fill(notices, ...warningsOf(priced).map(notice));
  showPosition(priced);
}

/** The last price goes, so that nobody takes it for this request's. */
export function showNoQuote(reason: string): void {
  const price = stat('price', 'Price', '–', 'no price for this request');
  fill(quotePanel, element('dl', {}, price), element('p', { class: 'facts error' }, reason));
  for (const part of [notices, premium, greeks]) fill(part);
}
