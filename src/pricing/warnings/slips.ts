// Warns of values that are allowed, but more likely typed in the wrong unit. It runs beside every closed form, so it
// allocates nothing until it has something to say.
import type { BarrierTerms } from '../../contract/barrier-terms.ts';
import type { Warning } from '../../api/answer.ts';
import type { PriceRequest } from '../../api/request.ts';
import type { Terms } from '../../contract/terms.ts';
import type { Time } from '../../input/fields.ts';
import { fieldName } from '../../input/findings.ts';
import type { Market } from '../../market/schema.ts';
import type { PiecewiseCurve } from '../../market/curves/piecewise.ts';

/** `dividend` is a fraction of the spot, and `lag` is in years. */
const USUAL_MAX = { volatility: 2, rate: 0.5, growth: 1, dividend: 0.5, years: 20, firstPoint: 7, lag: 1.5 } as const;
/** A level this many times above or below the spot is no level of that spot. */
const FAR = 10;
const GROWTHS = ['lowerGrowth', 'upperGrowth'] as const;

const slip = (message: string): Warning => ({ code: 'possible-unit-slip', message });
const percent = (value: number): string => `${Number((100 * value).toPrecision(12))}%`;

function checkYearly(warnings: Warning[], field: string, value: number | undefined, max: number): void {
  if (value === undefined || Math.abs(value) < max) return;
  warnings.push(slip(`${field} is ${value}, which means ${percent(value)} a year.`));
}

function checkYears(warnings: Warning[], field: string, time: Time | undefined, max: number): void {
  if (typeof time !== 'number' || time < max) return;
  warnings.push(slip(`${field} is ${time}, which means ${time} years. For days, send "${Math.round(time)}D".`));
}

function checkLevel(warnings: Warning[], field: string, level: number | undefined, spot: number): boolean {
  if (!level || (level * FAR >= spot && level <= spot * FAR)) return false;
  const advice = "It is in the spot's units, not a share or a percentage of it.";
  warnings.push(slip(`${field} is ${level}, beside a spot of ${spot}. ${advice}`));
  return true;
}

type CurveField = Market['volatility' | 'dividendYield'];

function checkCurve(
  warnings: Warning[],
  field: string,
  curve: CurveField,
  read: PiecewiseCurve,
  max: number,
  maturity: number,
) {
  if (typeof curve === 'number' || ('type' in curve && !('points' in curve))) {
    // Day weights can raise a forward volatility far over any quote.
    const { value = 0, varianceWeight = 1 } = read.find((segment) => segment.varianceWeight !== 0) ?? {};
    checkYearly(warnings, field, typeof curve === 'number' ? curve : value / Math.sqrt(varianceWeight), max);
    return;
  }
  const points = Array.isArray(curve) ? curve : curve.points;
  const rates = 'type' in curve && (curve.type === 'discount' || curve.type === 'forwards') ? read : points;
  checkYearly(warnings, field, rates.find(({ value }) => Math.abs(value) >= max)?.value, max);
  if (points.length === 1) return;
  // A long curve reaches far by itself, so only its start tells.
  const [first] = points;
  const time = 'until' in first ? first.until : 'time' in first ? first.time : first.expiry;
  checkYears(warnings, `The first time of ${field}`, time, Math.max(USUAL_MAX.firstPoint, 2 * maturity));
}

function checkDividends(warnings: Warning[], written: Market['dividends'], { market, maturity }: Terms): void {
  if (!written) return;
  const far = Math.max(USUAL_MAX.years, 2 * maturity);
  if (market.dividends[0]?.time >= far) checkYears(warnings, 'market.dividends[0].time', written[0].time, far);
  const odd = market.dividends.find(
    ({ time, amount, proportion }) => time > 0 && amount / market.spot + proportion >= USUAL_MAX.dividend,
  );
  if (!odd) return;
  const fraction = percent(Number((odd.amount / market.spot + odd.proportion).toPrecision(3)));
  warnings.push(slip(`A dividend is ${odd.amount + odd.proportion}, which takes ${fraction} off today's spot.`));
}

function checkBarrier(warnings: Warning[], barrier: BarrierTerms, { payoff, market: { spot } }: Terms): void {
  for (const key of GROWTHS) {
    if (barrier[key] !== 0)
      checkYearly(warnings, fieldName(`${barrier.pointer}/${key}`), barrier[key], USUAL_MAX.growth);
  }
  for (const { lower, upper } of barrier.periods) {
    if (checkLevel(warnings, 'The lower barrier', lower, spot)) break;
    if (checkLevel(warnings, 'The upper barrier', upper, spot)) break;
  }
  const { amount, shares = 0 } = barrier.rebate;
  const isOnOneUnit = payoff.type === 'vanilla' || payoff.type === 'asset-or-nothing';
  if (shares > 1 && isOnOneUnit)
    warnings.push(slip(`The rebate is ${shares} units of the underlying, on an option for one.`));
  if (amount > spot && isOnOneUnit) {
    warnings.push(slip(`The rebate is ${amount}, beside a spot of ${spot}. It is for one unit of the underlying.`));
  }
}

/** Of a long schedule, only the first slip is told. */
function checkNote(warnings: Warning[], { schedule, market: { spot } }: Terms, principal: number): void {
  for (const { index, coupon = 0, couponLevel, callLevel, callAmount } of schedule.observations) {
    const [at, before] = [`contract.observations[${index}]`, warnings.length];
    checkLevel(warnings, `${at}.couponLevel`, couponLevel, spot);
    if (callLevel < Infinity) checkLevel(warnings, `${at}.callLevel`, callLevel, spot);
    const beside = `beside a principal of ${principal}. It is an amount`;
    if (principal > 0 && coupon > principal)
      warnings.push(slip(`${at}.coupon is ${coupon}, ${beside}, not a percentage.`));
    if (principal > 0 && (callAmount < principal / 2 || callAmount > FAR * principal)) {
      warnings.push(slip(`${at}.callAmount is ${callAmount}, ${beside}, and includes the principal.`));
    }
    if (warnings.length > before) return;
  }
}

export function addUnitSlips(warnings: Warning[], { contract, market }: PriceRequest, terms: Terms): void {
  const { maturity, payoff, market: read } = terms;
  checkCurve(warnings, 'market.volatility', market.volatility, read.volatility, USUAL_MAX.volatility, maturity);
  checkCurve(warnings, 'market.rate', market.rate, read.rate, USUAL_MAX.rate, maturity);
  checkCurve(warnings, 'market.dividendYield', market.dividendYield, read.dividendYield, USUAL_MAX.rate, maturity);
  checkYearly(warnings, 'market.rateModel.longRunRate', market.rateModel?.longRunRate, USUAL_MAX.rate);
  checkYears(warnings, 'contract.maturity', contract.maturity, USUAL_MAX.years);
  checkYears(warnings, 'market.spotDate', market.spotDate, 1);
  checkYears(warnings, 'contract.deliveryDate', contract.deliveryDate, maturity + USUAL_MAX.lag);
  checkYears(warnings, 'contract.paymentDate', contract.paymentDate, maturity + USUAL_MAX.lag);
  if (payoff.type !== 'cash') checkLevel(warnings, 'contract.payoff.strike', payoff.strike, read.spot);
  if (payoff.type === 'note') checkNote(warnings, terms, payoff.principal);
  checkDividends(warnings, market.dividends, terms);
  for (const barrier of terms.barriers) checkBarrier(warnings, barrier, terms);
}
