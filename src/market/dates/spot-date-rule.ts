// The FX market's rule for tenors in months (Clark, "Foreign Exchange Option Pricing", 2011, chapter 1).
import { addMonths, businessDayFrom, isBusinessDay, partsOf, rolled } from './calendar.ts';

export class SpotDateRule {
  private readonly spotDay: number;
  private readonly holidays: ReadonlySet<number>;
  /** The business days after today, up to the spot date. */
  private readonly lag: number = 0;

  constructor(today: number, spotDay: number, holidays: ReadonlySet<number> = new Set()) {
    this.spotDay = spotDay;
    this.holidays = holidays;
    for (let day = today + 1; day <= spotDay; day++) if (isBusinessDay(day, holidays)) this.lag++;
  }

  /** Modified following, and from a month's last business day to the last. */
  deliveryDay(months: number): number {
    const { spotDay, holidays } = this;
    const endsMonth = partsOf(businessDayFrom(spotDay, 1, holidays)).months > partsOf(spotDay).months;
    if (!endsMonth) return rolled(addMonths(spotDay, months), holidays);
    const firstOfMonth = spotDay - partsOf(spotDay).date + 1;
    return businessDayFrom(addMonths(firstOfMonth, months + 1), -1, holidays);
  }

  expiryDay(months: number): number {
    return businessDayFrom(this.deliveryDay(months), -this.lag, this.holidays);
  }
}
