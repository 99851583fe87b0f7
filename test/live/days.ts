// Made-up histories and markets.
import { dateOfDay, dayOfDate, isBusinessDay } from '../../src/market/dates/calendar.ts';

export const [START, TODAY, EXPIRY] = ['2027-02-01', '2027-04-07', '2027-08-02'];

/** Every weekday from START to the day before `until` closes at 50, but for `odd` ones. Null leaves a day out. */
export function history(odd = {}, until = TODAY) {
  const days = [];
  for (let day = dayOfDate(START); day < dayOfDate(until); day++) {
    const date = dateOfDay(day);
    if (isBusinessDay(day, undefined) && odd[date] !== null) days.push({ date, close: 50, ...odd[date] });
  }
  return days;
}

export const PLAIN = { valuationDate: TODAY, spot: 51, volatility: 0.3, rate: 0.04, dividendYield: 0.01 };
export const CALL = { payoff: { type: 'vanilla', option: 'call', strike: 48 }, maturity: EXPIRY };

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
