import type { PriceAnswer } from '../src/contract/schemas/answer.ts';
import type { Failure } from './api.ts';
import { byId, type Child, element } from './dom.ts';
import { formatBound, formatError, formatFigure, formatPrice, formatShort, inWords } from './format.ts';
import { GREEK_UNITS, GREEKS } from './greeks.ts';

export const quotePanel = byId('quote', HTMLElement);

const figure = (name: string, value: Child, note: string) =>
  element(
    'div',
    { class: `stat ${name}` },
    element('dt', {}, inWords(name)),
    element('dd', {}, value),
    element('dd', { class: 'note' }, note),
  );

const exactly = (value: number, text: string) => element('data', { value: `${value}`, title: `${value}` }, text);

function accuracyOf({ errorEstimate, standardError }: PriceAnswer): string {
  if (errorEstimate === 0) return 'exact';
  if (errorEstimate !== undefined) return `error under ${formatBound(errorEstimate)}`;
  return standardError === undefined
    ? 'this method gives no error bound'
    : `standard error ${formatError(standardError)}`;
}

function factsOf({ method: { type, ...parameters }, state, confidenceInterval: interval }: PriceAnswer): HTMLElement {
  const facts = Object.entries(parameters).map(
    ([name, value]) => `${inWords(name).toLowerCase()} ${typeof value === 'number' ? formatShort(value) : value}`,
  );
  if (interval) {
    const { level, lower, upper } = interval;
    facts.push(`${formatShort(100 * level)}% interval ${formatFigure(lower)} to ${formatFigure(upper)}`);
  }
  return element(
    'p',
    { class: 'facts' },
    element('span', { class: `state ${state}` }, inWords(state)),
    element('strong', {}, type),
    element('span', { class: 'note' }, facts.join(' · ')),
  );
}

export function showQuote(answer: PriceAnswer): void {
  const greeks = GREEKS.map((greek) => {
    const value = answer.greeks[greek];
    return value !== undefined && figure(greek, exactly(value, formatFigure(value)), GREEK_UNITS[greek]);
  });
  quotePanel.replaceChildren(
    element('dl', {}, figure('price', exactly(answer.price, formatPrice(answer)), accuracyOf(answer)), ...greeks),
    factsOf(answer),
    ...answer.warnings.map(({ code, message }) =>
      element('p', { class: 'notice' }, element('strong', {}, code), ` ${message}`),
    ),
  );
}

/** The last price goes, so that nobody takes it for this request's. */
export function showNoQuote({ message }: Failure): void {
  quotePanel.replaceChildren(
    element('dl', {}, figure('price', '–', 'no price for this request')),
    element('p', { class: 'facts error' }, message),
  );
}
