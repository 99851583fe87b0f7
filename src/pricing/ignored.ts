// Warns of fields that are accepted but can have no effect. Past dates of a live trade are not among them.
import { type Period, SAME_DATE } from '../contract/barrier-terms.ts';
import type { Warning } from '../contract/schemas/answer.ts';
import type { Contract } from '../contract/schemas/contract.ts';
import type { PriceRequest } from '../contract/schemas/request.ts';
import type { Terms } from '../contract/terms.ts';
import type { Market } from '../market/schema.ts';

function note(warnings: Warning[], field: string, reason: string): void {
  warnings.push({ code: 'field-ignored', message: `${field} has no effect: ${reason}.` });
}

const hasLevel = ({ lower, upper }: Period): boolean => lower !== undefined || upper !== undefined;

function ofMarket(warnings: Warning[], { valuationDate, dayCount, calendar, rateModel }: Market): void {
  if (valuationDate === undefined) {
    if (dayCount !== 'ACT/365F')
      note(warnings, 'market.dayCount', 'it counts dates, and there is no market.valuationDate');
    if (calendar) note(warnings, 'market.calendar', 'there is no market.valuationDate to count from');
  }
  if (rateModel?.volatility === 0 && rateModel.correlation !== 0) {
    note(warnings, 'market.rateModel.correlation', "the rate's volatility is 0");
  }
  if (rateModel?.meanReversion === 0 && rateModel.longRunRate !== 0) {
    note(warnings, 'market.rateModel.longRunRate', 'meanReversion is 0');
  }
}

function ofBarrier(warnings: Warning[], { barrier: written }: Contract, { barriers, maturity }: Terms): void {
  const barrier = barriers.at(0);
  if (!written || !barrier) return;
  if (written.rebate?.paid !== undefined && barrier.rebate.amount === 0) {
    const advice = 'A one-touch paid at the hit is a knock-out with a cash amount of 0, and its payout as the rebate';
    note(warnings, 'contract.barrier.rebate.paid', `the rebate is 0. ${advice}`);
  }
  const { periods, fixings } = barrier;
  if (!periods.some(hasLevel)) {
    if (!barrier.touched) note(warnings, 'contract.barrier', 'none of its periods has a level');
    return;
  }
  if (!fixings || barrier.touched) return;
  const slack = SAME_DATE * maturity;
  const fixed = new Set<number>();
  let index = 0;
  for (const time of fixings) {
    while (index < periods.length && periods[index].until < time - slack) index++;
    fixed.add(index);
  }
  const unwatched = periods.findIndex((period, at) => hasLevel(period) && period.until > 0 && !fixed.has(at));
  if (unwatched >= 0) {
    note(
      warnings,
      periods.length > 1 ? `contract.barrier.periods[${unwatched}]` : 'contract.barrier',
      'no fixing falls in it',
    );
  }
  if (written.monitoring?.times && fixed.has(periods.length)) {
    note(warnings, 'The end of contract.barrier.monitoring.times', 'it is after the last period');
  }
}

export function addIgnoredFields(warnings: Warning[], { contract, market }: PriceRequest, terms: Terms): void {
  ofMarket(warnings, market);
  ofBarrier(warnings, contract, terms);
  if (contract.exerciseTimes?.length === 0)
    note(warnings, 'contract.exercise', 'exerciseTimes is empty, so this is european');
}
