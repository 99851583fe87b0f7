// Warns of fields that are accepted but can have no effect. Past dates of a live trade are not among them.
import type { BarrierTerms, Period } from '../../contract/barrier-terms.ts';
import { SAME_DATE } from '../../contract/dates.ts';
import type { Warning } from '../../api/answer.ts';
import type { Barrier, Contract } from '../../contract/schema.ts';
import type { PriceRequest } from '../../api/request.ts';
import { paysAnything } from '../../contract/states.ts';
import type { Terms } from '../../contract/terms.ts';
import { fieldName } from '../../input/findings.ts';
import type { Market } from '../../market/schema.ts';

function note(warnings: Warning[], field: string, reason: string): void {
  warnings.push({ code: 'field-ignored', message: `${field} has no effect: ${reason}.` });
}

const hasLevel = ({ lower, upper }: Period): boolean => lower !== undefined || upper !== undefined;

function ofMarket(warnings: Warning[], { valuationDate, dayCount, calendar }: Market): void {
  if (valuationDate !== undefined) return;
  if (dayCount !== 'ACT/365F')
    note(warnings, 'market.dayCount', 'it counts dates, and there is no market.valuationDate');
  if (calendar) note(warnings, 'market.calendar', 'there is no market.valuationDate to count from');
}

function ofBarrier(warnings: Warning[], written: Barrier, barrier: BarrierTerms, maturity: number): void {
  const field = (rest = '') => fieldName(barrier.pointer + rest);
  if (written.rebate?.paid !== undefined && !paysAnything(barrier.rebate)) {
    const advice = 'A one-touch paid at the hit is a knock-out with a cash amount of 0, and its payout as the rebate';
    note(warnings, field('/rebate/paid'), `the rebate is 0. ${advice}`);
  }
  const { periods, fixings } = barrier;
  if (!periods.some(hasLevel)) {
    if (!barrier.touched) note(warnings, field(), 'none of its periods has a level');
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
  const unfixed = periods.findIndex((period, at) => hasLevel(period) && period.until > 0 && !fixed.has(at));
  if (unfixed >= 0) {
    note(warnings, field(periods.length > 1 ? `/periods/${unfixed}` : ''), 'no fixing falls in it');
  }
  if (written.monitoring?.times && fixed.has(periods.length)) {
    note(warnings, `The end of ${field('/monitoring/times')}`, 'it is after the last period');
  }
}

function ofNote(warnings: Warning[], { observations, memory, unpaidCoupons }: Contract): void {
  const list = Array.isArray(observations) ? observations : [];
  const idle = list.findIndex(
    ({ coupon, callLevel, issuerCall }) => (coupon ?? callLevel) === undefined && !issuerCall,
  );
  if (idle >= 0) note(warnings, `contract.observations[${idle}]`, 'it has no coupon and no call');
  if (memory && !unpaidCoupons && list.every(({ couponLevel }) => couponLevel === undefined)) {
    note(warnings, 'contract.memory', 'no coupon has a couponLevel, so none can be missed');
  }
}

export function addIgnoredFields(warnings: Warning[], { contract, market }: PriceRequest, terms: Terms): void {
  ofMarket(warnings, market);
  if (
    market.history?.length &&
    !terms.past &&
    (contract.observations ?? terms.barriers.some(({ touched }) => !touched))
  ) {
    note(warnings, 'market.history', 'the contract has no startDate to replay it from');
  }
  if (contract.payoff.type === 'note') ofNote(warnings, contract);
  for (const barrier of terms.barriers) {
    const written = contract.barrier ?? contract.barriers?.find(({ knock }) => knock === barrier.knock);
    if (written) ofBarrier(warnings, written, barrier, terms.maturity);
  }
  if (contract.exerciseTimes?.length === 0)
    note(warnings, 'contract.exercise', 'exerciseTimes is empty, so this is european');
}
