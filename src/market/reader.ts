import { yearFraction } from './day-count.ts';
import { type FieldError, Refusal } from '../input/refusal.ts';
import type { Time } from '../input/fields.ts';
import type { Market } from './schema.ts';

/** Turns a request's times into years, and gathers what is wrong with it so that one refusal can name it all. */
export class Reader {
  private readonly errors: FieldError[] = [];
  private readonly market: Market;

  constructor(market: Market) {
    this.market = market;
  }

  reject(pointer: string, detail: string): void {
    this.errors.push({ pointer, detail });
  }

  /** NaN for a date that cannot be placed, which then trips no later comparison. */
  years(time: Time, pointer: string): number {
    if (typeof time === 'number') return time;
    const { valuationDate, dayCount } = this.market;
    if (valuationDate !== undefined) return yearFraction(valuationDate, time, dayCount);
    this.reject(pointer, 'A date needs market.valuationDate.');
    return NaN;
  }

  risingYears(times: readonly Time[], pointerAt: (index: number) => string): number[] {
    const years = times.map((time, index) => (typeof time === 'number' ? time : this.years(time, pointerAt(index))));
    for (let index = 1; index < times.length; index++) {
      const [earlier, later] = [times[index - 1], times[index]];
      // Under 30/360 two dates in order can be the same number of years away.
      const bothDates = typeof earlier === 'string' && typeof later === 'string';
      if (bothDates ? later <= earlier : years[index] <= years[index - 1]) {
        this.reject(pointerAt(index), `Must be later than the time before it, ${earlier}.`);
      }
    }
    return years;
  }

  throwIfRejected(): void {
    if (this.errors.length > 0) throw new Refusal('invalid', this.errors);
  }
}
