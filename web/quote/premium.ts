// The premium in the ways that desks quote it. The FX ones follow from the API's: domestic units for one foreign.
import type { Currencies } from '../desk.ts';
import type { Size } from './size.ts';

export interface Quotation {
  readonly name: string;
  /** What the price is multiplied by. */
  readonly factor: number;
  readonly isMoney?: boolean;
}

export interface Ticket {
  readonly spot: number;
  readonly strike: number | undefined;
  readonly size?: Size;
  /** Of a contract that pays a fixed sum, or a note's principal. In the spot's currency. */
  readonly payout: number | undefined;
  /** How many of the contract are held. */
  readonly quantity: number | undefined;
  readonly currency?: string | undefined;
}

/** A pip is the fourth decimal, but the second where a currency's unit is as small as the yen's. */
const pipsIn = (currency: string): number => (['JPY', 'HUF'].includes(currency) ? 100 : 10_000);

function rates({ spot, strike, payout, size }: Ticket, fx: Currencies | undefined): (Quotation | false)[] {
  if (size === 'fixings') return [];
  if (payout) return [{ name: size === 'principal' ? '% of par' : '% of payout', factor: 100 / payout }];
  const ofStrike = (name: string, factor: number) => !!strike && { name, factor: factor / strike };
  if (!fx) return [{ name: '% of spot', factor: 100 / spot }, ofStrike('% of strike', 100)];
  const { foreign, domestic } = fx;
  return [
    { name: `${domestic} pips`, factor: pipsIn(domestic) },
    ofStrike(`${foreign} pips`, pipsIn(foreign) / spot),
    ofStrike(`% ${domestic}`, 100),
    { name: `% ${foreign}`, factor: 100 / spot },
  ];
}

export function quotationsOf(ticket: Ticket, fx: Currencies | undefined): Quotation[] {
  const {
    spot,
    payout,
    size,
    currency = 'Value',
    quantity = (fx && payout) || size === 'fixings' ? 1 : undefined,
  } = ticket;
  const sum = (name: string, factor: number) =>
    quantity !== undefined && { name, factor: quantity * factor, isMoney: true };
  const sums = fx ? [sum(fx.domestic, 1), sum(fx.foreign, 1 / spot)] : [sum(currency, 1)];
  return [...rates(ticket, fx), ...sums].filter((quotation) => quotation !== false);
}
