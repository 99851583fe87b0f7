import type { CalibrationAnswer } from '../../src/api/calibration.ts';
import { post } from '../api.ts';
import { Draft } from '../draft.ts';
import { STOCHASTIC } from '../form/smiles.ts';

let last: { readonly body: string; readonly answer: Promise<CalibrationAnswer> } | undefined;

/** Several panels ask for one market, and again after each edit of the contract. So none of them may abort the call. */
export function calibrationOf(market: unknown): Promise<CalibrationAnswer> {
  const draft = new Draft({ market });
  draft.set(STOCHASTIC, undefined);
  const body = JSON.stringify(draft.request);
  if (last?.body !== body) {
    const asked = (last = { body, answer: post<CalibrationAnswer>('v1/calibrate', draft.request) });
    asked.answer.catch(() => {
      if (last === asked) last = undefined;
    });
  }
  return last.answer;
}
