// Option symbols, which name the root, the expiry, the kind and the strike.
import { DateReader } from '../cells/dates.ts';

export type OptionKind = 'call' | 'put';

export interface OptionSymbol {
  readonly root: string;
  readonly expiry: string;
  readonly option: OptionKind;
  readonly strike: number;
}

const MAX_LENGTH = 60;
/** The OCC's SPXW270319C04500000, with the strike in thousandths, and the brokers' .SPY270319C450.5. */
const OCC = /^(?:O:|[.-])?([A-Z][A-Z\d.]{0,6}?)\s*(\d{6})([CP])(\d+(?:\.\d+)?)$/;
/** Cboe's older (SPX2719C4500-E): the year, the day, and a month from A to L for calls and from M to X for puts. */
const CBOE = /\(([A-Z]+\d?)(\d\d)(\d\d)([A-X])(\d+(?:\.\d+)?)(?:-\w+)?\)$/;
/** BTC-19MAR27-60000-C, SPY 03/19/2027 450.00 C and SPY US 03/19/27 C450. Those with slashes are American. */
const SPELT =
  /^([A-Z][A-Z\d._]*)(?: [A-Z]{2})?[- ](\d\d?[A-Z]{3}\d\d|\d\d\/\d\d\/\d{2,4})[- ](?:([\d.]+)[- ]([CP])|([CP])([\d.]+))(?: EQUITY| INDEX)?$/;

const dates = new DateReader('month-first');

function symbolOf(root: string, date: string, isCall: boolean, strike: number): OptionSymbol | undefined {
  const expiry = dates.read(date);
  return typeof expiry === 'string' && strike > 0
    ? { root, expiry, option: isCall ? 'call' : 'put', strike }
    : undefined;
}

export function readSymbol(cell: string): OptionSymbol | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  const text = cell.toUpperCase();
  let match = OCC.exec(text);
  if (match) {
    const [, root, date, kind, strike] = match;
    return symbolOf(root, `20${date}`, kind === 'C', Number(strike) / (/^\d{8}$/.test(strike) ? 1000 : 1));
  }
  if ((match = CBOE.exec(text))) {
    const [, root, year, day, letter, strike] = match;
    const month = letter.charCodeAt(0) - 'A'.charCodeAt(0);
    return symbolOf(root, `20${year}-${(month % 12) + 1}-${day}`, month < 12, Number(strike));
  }
  if (!(match = SPELT.exec(text))) return undefined;
  return symbolOf(match[1], match[2], (match[4] || match[5]) === 'C', Number(match[3] || match[6]));
}
