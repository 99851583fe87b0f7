// How the page shows a request: all that a link holds beside the request itself.
import { currencyPair } from '../src/sheets/cells/keywords.ts';

const DEFAULTS = {
  view: 'price',
  asset: 'equity',
  /** As typed, like the quantity. */
  pair: '',
  quantity: '',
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
  const pair = currencyPair.read(desk.pair.trim()) as { base: string; quote: string } | undefined;
  return { foreign: pair?.base ?? 'FOR', domestic: pair?.quote ?? 'DOM' };
}
