import type { Warning } from '../contract/schemas/answer.ts';
import type { Terms } from '../contract/terms.ts';

const USUAL_MOST = { volatility: 2, rate: 0.5, dividendYield: 0.5 } as const;
const FIELDS = ['volatility', 'rate', 'dividendYield'] as const;

/** Warns of values that are allowed, but more likely a percentage typed where a decimal belongs. */
export function unitSlips({ market }: Terms): Warning[] {
  const warnings: Warning[] = [];
  const warn = (field: string, value: number) => {
    const message = `market.${field} is ${value}, which means ${Number((100 * value).toPrecision(12))}% a year.`;
    warnings.push({ code: 'possible-unit-slip', message });
  };
  for (const field of FIELDS) {
    const odd = market[field].find(({ value }) => Math.abs(value) >= USUAL_MOST[field]);
    if (odd) warn(field, odd.value);
  }
  const longRunRate = market.rateModel?.longRunRate ?? 0;
  if (longRunRate >= USUAL_MOST.rate) warn('rateModel.longRunRate', longRunRate);
  return warnings;
}
