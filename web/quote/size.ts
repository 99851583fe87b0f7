// What a quantity counts. That differs from one kind of contract to the next, so each kind keeps its own.
import { type Denomination, desk, setDesk } from '../desk.ts';
import type { Draft } from '../draft.ts';
import { isAccumulator, isNote } from '../form/scheduled.ts';

export type Size = 'units' | 'payouts' | 'principal' | 'fixings';

export function sizeOf(draft: Draft): Size {
  if (isNote(draft)) return 'principal';
  if (isAccumulator(draft)) return 'fixings';
  return ['cash', 'digital'].includes(String(draft.get('/contract/payoff/type'))) ? 'payouts' : 'units';
}

export const sizeInWords = (size: Size, { money, underlying }: Denomination): string =>
  ({
    units: underlying ?? '',
    payouts: '× payout',
    principal: money ?? 'principal',
    fixings: `${underlying ?? 'units'} a date`,
  })[size];

export class Quantities {
  private readonly typed = new Map<Size, string>();
  private size: Size | undefined;

  /** The desk's quantity is that of the next request. */
  reset(): void {
    this.typed.clear();
    this.size = undefined;
  }

  follow(draft: Draft): void {
    const [last, size] = [this.size, sizeOf(draft)];
    this.size = size;
    if (last === undefined || last === size) return;
    this.typed.set(last, desk.quantity);
    setDesk({ quantity: this.typed.get(size) ?? '' });
  }
}
