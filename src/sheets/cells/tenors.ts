export type TenorUnit = 'D' | 'W' | 'M' | 'Y';

const UNITS = /^(?:d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)$/i;

export const tenorUnit = (word: string): TenorUnit | undefined =>
  UNITS.test(word) ? (word[0].toUpperCase() as TenorUnit) : undefined;

/** A tenor as a request takes it; undefined where the count is no whole number of days, weeks or months. */
export function tenorOf(count: number, unit: TenorUnit): string | undefined {
  if (Number.isInteger(count)) return count >= 0 ? `${count}${unit}` : undefined;
  return unit === 'Y' ? tenorOf(12 * count, 'M') : undefined;
}

/** 6M, 6 months, 1.5y, 1Y6M, or the FX market's O/N. */
export function readTenor(text: string): string | undefined {
  if (/^(?:o\/?n|overnight)$/i.test(text)) return 'ON';
  const mixed = /^(\d{1,3})\s?y\s?(\d{1,2})\s?m$/i.exec(text);
  if (mixed) return tenorOf(12 * Number(mixed[1]) + Number(mixed[2]), 'M');
  const match = /^(\d{1,5}(?:[.,]\d\d?)?)[\s-]?([a-z]+)$/i.exec(text);
  const unit = match && tenorUnit(match[2]);
  return unit ? tenorOf(Number(match[1].replace(',', '.')), unit) : undefined;
}
