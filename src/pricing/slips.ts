// Warns of values that are allowed, but more likely typed in the wrong unit.
import type { Warning } from '../contract/schemas/answer.ts';
import type { Contract } from '../contract/schemas/contract.ts';
import type { Terms } from '../contract/terms.ts';
import { isForwardCurve } from '../market/curves.ts';
import type { Market } from '../market/schema.ts';

const USUAL_MOST = { volatility: 2, rate: 0.5, dividendYield: 0.5, growth: 1, proportion: 0.5, years: 20 } as const;
/** A level this many times above or below the spot is no level of that spot. */
const FAR = 10;
/** Of the spot. */
const USUAL_MOST_DIVIDEND = 0.5;

const slip = (message: string): Warning => ({ code: 'possible-unit-slip', message });
const percent = (value: number): string => `${Number((100 * value).toPrecision(12))}%`;
const yearly = (field: string, value: number) => slip(`${field} is ${value}, which means ${percent(value)} a year.`);

function percentages(warnings: Warning[], market: Market, { market: terms, barrier }: Terms): void {
  for (const field of ['volatility', 'rate', 'dividendYield'] as const) {
    const curve = market[field];
    const quotes =
      !isForwardCurve(curve) && (curve.type === 'implied' || curve.type === 'zero') ? curve.points : terms[field];
    const odd = quotes.find(({ value }) => Math.abs(value) >= USUAL_MOST[field]);
    if (odd) warnings.push(yearly(`market.${field}`, odd.value));
  }
  const longRunRate = market.rateModel?.longRunRate ?? 0;
  if (longRunRate >= USUAL_MOST.rate) warnings.push(yearly('market.rateModel.longRunRate', longRunRate));
  for (const field of ['lowerGrowth', 'upperGrowth'] as const) {
    const growth = barrier?.[field] ?? 0;
    if (Math.abs(growth) >= USUAL_MOST.growth) warnings.push(yearly(`contract.barrier.${field}`, growth));
  }
}

function times(warnings: Warning[], contract: Contract, market: Market, { maturity }: Terms): void {
  const check = (field: string, time: unknown, most: number) => {
    if (typeof time !== 'number' || time < most) return;
    warnings.push(slip(`${field} is ${time}, which means ${time} years. For days, send "${Math.round(time)}D".`));
  };
  check('contract.maturity', contract.maturity, USUAL_MOST.years);
  check('market.spotDate', market.spotDate, 1);
  check('contract.deliveryDate', contract.deliveryDate, maturity + 1);
  check('contract.paymentDate', contract.paymentDate, maturity + 1.5);
  // A long schedule reaches far by itself, so only its start tells.
  const far = Math.max(USUAL_MOST.years, 2 * maturity);
  if (market.dividends?.every(({ time }) => typeof time === 'number' && time >= far)) {
    check('market.dividends[0].time', market.dividends.at(0)?.time, far);
  }
  for (const field of ['volatility', 'rate', 'dividendYield'] as const) {
    const curve = market[field];
    if (typeof curve === 'number') continue;
    const points = Array.isArray(curve) ? curve : curve.points;
    const first = points[0];
    const time = 'until' in first ? first.until : 'time' in first ? first.time : first.expiry;
    if (points.length > 1) check(`The first time of market.${field}`, time, Math.max(7, 2 * maturity));
  }
}

function levels(warnings: Warning[], { payoff, barrier, market: { spot, dividends } }: Terms): void {
  const isFar = (level = 0) => level > 0 && (level * FAR < spot || level > spot * FAR);
  const beside = (field: string, level: number | undefined) =>
    slip(
      `${field} is ${String(level)}, beside a spot of ${spot}. It is in the spot's units, not a share or a percentage of it.`,
    );
  if (payoff.type !== 'cash' && isFar(payoff.strike)) warnings.push(beside('contract.payoff.strike', payoff.strike));
  for (const side of ['lower', 'upper'] as const) {
    const odd = barrier?.periods.find((period) => isFar(period[side]));
    if (odd) warnings.push(beside(`The ${side} barrier`, odd[side]));
  }
  const perUnit = payoff.type === 'vanilla' || payoff.type === 'asset-or-nothing';
  if (perUnit && barrier && barrier.rebate.amount > spot) {
    warnings.push(
      slip(`The rebate is ${barrier.rebate.amount}, beside a spot of ${spot}. It is for one unit of the underlying.`),
    );
  }
  for (const { time, amount, proportion } of dividends) {
    if (time <= 0 || (amount < USUAL_MOST_DIVIDEND * spot && proportion < USUAL_MOST.proportion)) continue;
    warnings.push(
      amount > 0
        ? beside('A dividend', amount)
        : slip(`A dividend's proportion is ${proportion}, which means ${percent(proportion)}.`),
    );
    break;
  }
}

export function unitSlips({ contract, market }: { contract: Contract; market: Market }, terms: Terms): Warning[] {
  const warnings: Warning[] = [];
  percentages(warnings, market, terms);
  times(warnings, contract, market, terms);
  levels(warnings, terms);
  return warnings;
}
