// What one answer of /v1/price fills: the price, its warnings, the premium and the Greeks.
import type { PriceAnswer } from '../../src/api/answer.ts';
import { Misread } from '../../src/sheets/text.ts';
import { currencies, denominationOf, desk } from '../desk.ts';
import { byId, complaint, element, exactly, fill, note, notice, stat, withUnit } from '../dom.ts';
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
import { sizeInWords, sizeOf } from './size.ts';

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
  const isTouched = state.startsWith('knocked') && touchOf(new Draft(request));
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
  const [draft, names] = [new Draft(request), denominationOf(request.market)];
  const [size, unit] = [sizeOf(draft), sizeInWords(sizeOf(draft), names)];
  byId('quantity-unit', HTMLElement).textContent = unit;
  byId('quantity', HTMLElement).ariaInvalid = String(quantity instanceof Misread);
  if (quantity instanceof Misread) {
    fill(premium, complaint(`Quantity: ${quantity.detail}`));
    fill(greeks, note('The Greeks are for the quantity, which cannot be read.'));
    return;
  }
  const { contract, market } = request;
  const strike = 'strike' in contract.payoff ? contract.payoff.strike : undefined;
  const principal = contract.payoff.type === 'note' ? contract.payoff.principal : undefined;
  const payout = principal ?? (payoutOf(draft) ?? 0) * (contract.paysIn === 'underlying' ? market.spot : 1);
  // A note's quantity is the principal that is held.
  const held = quantity && quantity / (principal || 1);
  const ticket = { spot: market.spot, strike, size, payout, quantity: held, currency: names.money };
  byId('quantity', HTMLInputElement).placeholder = COUNT.show(principal ?? 1);
  const figures = quotationsOf(ticket, currencies()).map(({ name, factor, isMoney }) => {
    const [value, error] = [factor * answer.price, Math.abs(factor) * errorOf(answer)];
    return stat('quotation', name, exactly(value, (isMoney ? formatMoney : formatFigure)(value, error)));
  });
  fill(premium, element('dl', {}, ...figures));
  const stats = greekStats(answer, market, names, held);
  fill(greeks, stats.some(Boolean) ? element('dl', {}, ...stats) : note('None is ticked, under Method.'));
  byId('greeks-for', HTMLElement).textContent =
    `for ${COUNT.show(quantity ?? principal ?? 1)} ${quantity === undefined ? unit.replace('shares', 'share') : unit}`;
}

function priceUnitOf({ request }: Priced): string {
  const { money, underlying } = denominationOf(request.market);
  const isPerUnit = sizeOf(new Draft(request)) === 'units';
  return [money, isPerUnit && `per ${underlying === 'shares' ? 'share' : String(underlying)}`]
    .filter(Boolean)
    .join(' ');
}

export function showQuote(priced: Priced): void {
  const { answer } = priced;
  const name = withUnit(element('span', {}, 'Price'), priceUnitOf(priced));
  const price = stat('price', name, exactly(answer.price, formatPrice(answer)), accuracyOf(answer));
  fill(quotePanel, element('dl', {}, price), factsOf(priced));
  fill(notices, ...warningsOf(priced).map(notice));
  showPosition(priced);
}

/** The last price goes, so that nobody takes it for this request's. */
export function showNoQuote(reason: string): void {
  const price = stat('price', 'Price', '–', 'no price for this request');
  fill(quotePanel, element('dl', {}, price), element('p', { class: 'facts error' }, reason));
  for (const part of [notices, premium, greeks, byId('greeks-for', HTMLElement), byId('quantity-unit', HTMLElement)])
    fill(part);
}
