// How the page shows a request: all that a link holds beside the request itself.
import { pairIn } from '../src/sheets/cells/currencies.ts';

const DEFAULTS = {
  view: 'price',
  asset: 'equity',
  /** As typed, like the quantity. */
  pair: '',
  /** Of a share or an index. */
  name: '',
  quantity: '',
  /** The rule that gives the strike, such as 25D. */
  strike: '',
  units: 'desk',
  /** The name that was chosen, where a contract has several. */
  product: '',
};

export type Desk = Readonly<typeof DEFAULTS>;

export const CHOICES = {
  view: { price: 'Price', smile: 'Smile', book: 'Book', convergence: 'Convergence' },
  asset: { equity: 'Equity', fx: 'FX' },
  units: { desk: 'Desk units', plain: 'Plain' },
};

const KEYS = Object.keys(DEFAULTS) as (keyof Desk)[];
const current = { ...DEFAULTS };
const listeners: { keys: readonly (keyof Desk)[]; listener: () => void }[] = [];

export const desk: Desk = current;

export function setDesk(changes: Partial<Desk>): void {
  const changed = KEYS.filter((key) => (changes[key] ?? desk[key]) !== desk[key]);
  Object.assign(current, changes);
  for (const { keys, listener } of listeners) if (keys.some((key) => changed.includes(key))) listener();
}

export function onDesk(listener: () => void, keys: readonly (keyof Desk)[] = KEYS): void {
  listeners.push({ keys, listener });
}

export const changedSettings = (): string[][] =>
  KEYS.filter((key) => desk[key] !== DEFAULTS[key]).map((key) => [key, desk[key]]);

export function settingsIn(fragment: URLSearchParams): Desk {
  const settings = { ...DEFAULTS };
  for (const key of KEYS) {
    const value = fragment.get(key);
    const choices = (CHOICES as Partial<Record<keyof Desk, object>>)[key];
    if (value !== null && (!choices || Object.hasOwn(choices, value))) settings[key] = value;
  }
  return settings;
}

/** EURUSD is the price of the foreign currency, EUR, in the domestic one. */
export interface Currencies {
  readonly foreign: string;
  readonly domestic: string;
}

/** Undefined outside the FX view. */
export function currencies(): Currencies | undefined {
  if (desk.asset !== 'fx') return undefined;
  const pair = pairIn(desk.pair);
  return { foreign: pair?.base ?? 'FOR', domestic: pair?.quote ?? 'DOM' };
}

/** Undefined outside the FX view, and until a pair is named in full. */
export function pairName(): string | undefined {
  const pair = desk.asset === 'fx' ? pairIn(desk.pair) : undefined;
  return pair && pair.base + pair.quote;
}

/** What the page's market is called in a market file. */
export const marketName = (): string | undefined => (desk.asset === 'fx' ? pairName() : desk.name.trim() || undefined);

/** What a market's figures are counted in, as far as that is known. */
export interface Denomination {
  /** The currency of prices and values. */
  readonly money?: string | undefined;
  /** The unit of a delta. */
  readonly underlying?: string | undefined;
}

/** Of the page's own market. */
export function denominationOf({ currency }: { readonly currency?: unknown }): Denomination {
  const fx = currencies();
  const isCode = typeof currency === 'string' && /^[A-Z]{3}$/.test(currency);
  return { money: isCode ? currency : fx?.domestic, underlying: fx?.foreign ?? 'shares' };
}
