// Warns of fields that are accepted but can have no effect. Past dates of a live trade are not among them.
import { SAME_DATE } from '../contract/barrier-terms.ts';
import type { Warning } from '../contract/schemas/answer.ts';
import type { Contract } from '../contract/schemas/contract.ts';
import type { Terms } from '../contract/terms.ts';
import type { Market } from '../market/schema.ts';

type Note = (field: string, reason: string) => void;

function ofMarket(note: Note, { valuationDate, dayCount, calendar, rateModel }: Market): void {
  if (valuationDate === undefined) {
    if (dayCount !== 'ACT/365F') note('market.dayCount', 'it counts dates, and there is no market.valuationDate');
    if (calendar) note('market.calendar', 'there is no market.valuationDate to count from');
  }
  if (rateModel?.volatility === 0 && rateModel.correlation !== 0) {
    note('market.rateModel.correlation', "the rate's volatility is 0");
  }
  if (rateModel?.meanReversion === 0 && rateModel.longRunRate !== 0) {
    note('market.rateModel.longRunRate', 'meanReversion is 0');
  }
}

function ofBarrier(note: Note, { barrier: written }: Contract, { barrier, maturity }: Terms): void {
  if (!written || !barrier) return;
  if (written.rebate?.paid !== undefined && barrier.rebate.amount === 0) {
    const advice = 'A one-touch paid at the hit is a knock-out with a cash amount of 0, and its payout as the rebate';
    note('contract.barrier.rebate.paid', `the rebate is 0. ${advice}`);
  }
  const { periods, fixings } = barrier;
  const hasLevel = ({ lower, upper }: (typeof periods)[number]) => lower !== undefined || upper !== undefined;
  if (!periods.some(hasLevel)) {
    if (!barrier.touched) note('contract.barrier', 'none of its periods has a level');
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
    note(periods.length > 1 ? `contract.barrier.periods[${unwatched}]` : 'contract.barrier', 'no fixing falls in it');
  }
  if (written.monitoring?.times && fixed.has(periods.length)) {
    note('The end of contract.barrier.monitoring.times', 'it is after the last period');
  }
}

export function ignoredFields({ contract, market }: { contract: Contract; market: Market }, terms: Terms): Warning[] {
  const warnings: Warning[] = [];
  const note: Note = (field, reason) =>
    warnings.push({ code: 'field-ignored', message: `${field} has no effect: ${reason}.` });
  ofMarket(note, market);
  ofBarrier(note, contract, terms);
  if (contract.exerciseTimes?.length === 0) note('contract.exercise', 'exerciseTimes is empty, so this is european');
  return warnings;
}
