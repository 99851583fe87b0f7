// Values that are valid as they are read, but may well have been meant otherwise.
import type { Percentage } from '../cells/kinds.ts';
import type { Column } from '../columns.ts';
import type { Heading } from '../layout/headings.ts';
import { plain } from '../text.ts';
import type { RowTerms } from './row-terms.ts';

export function warnIfSuspect(
  terms: RowTerms,
  { name }: Column,
  text: string,
  value: unknown,
  { text: heading, unit }: Heading,
  inPercent: boolean,
) {
  const slip = (message: string) => {
    terms.warn('possible-unit-slip', name, message);
  };
  if (name === 'volatility' && Array.isArray(value) && plain(heading) !== name) {
    slip('This is read as a curve of forward volatilities. Implied ones go in a column impliedVolatilities.');
  }
  if (name === 'deliveryDate' && /settle/i.test(heading)) {
    const message = 'This is read as deliveryDate. A late payment in cash is a paymentDate.';
    terms.warn('settlement-as-delivery', name, message);
  }
  const number = typeof value === 'number' ? value : (value as Partial<Percentage>).fraction;
  if (number === undefined || /[%a-z]$/i.test(text)) return;
  const isRate = name === 'rate' || name === 'dividendYield' || name === 'borrow';
  const small = () => (name.includes('olatilit') ? 0.01 : typeof value === 'number' ? 0 : 0.02);
  if (unit?.power === -2 && number > 0 && number < small()) slip(`The heading makes ${text} mean ${text}%.`);
  if (isRate && !unit?.power && Math.abs(number) >= 0.15 && (inPercent || plain(heading) !== plain(name))) {
    slip(
      `${text} is read as ${Number((100 * number).toPrecision(12))}% a year. For a percentage, put % in the cell or the heading.`,
    );
  }
  if (name === 'firstCall' && !unit?.tenor && number >= 1)
    slip(`${text} is read as years. Months are written as ${text}M.`);
  if (name === 'tenor' && !unit?.tenor && number >= 2)
    slip(`${text} is read as years. Months are written as ${text}M.`);
}
