import type { Draft } from '../draft.ts';
import { type Controls, group, line } from './controls.ts';
import { readList } from './typed.ts';

const PAYOFF = '/contract/payoff';
const PAYOFFS = { vanilla: 'Vanilla', digital: 'Digital', 'asset-or-nothing': 'Asset or nothing', cash: 'Cash' };
const EXERCISES = { european: 'European', american: 'American', bermudan: 'Bermudan' };

function changePayoff(draft: Draft, type: string): void {
  const { option = 'call', strike = draft.get('/market/spot'), cash, amount } = draft.object(PAYOFF);
  const paid = cash ?? amount ?? 1;
  if (type === 'cash') draft.set(PAYOFF, { type, amount: paid });
  else draft.set(PAYOFF, { type, option, strike, ...(type === 'digital' && { cash: paid }) });
}

function changeExercise(draft: Draft, exercise: string): void {
  draft.set('/contract/exercise', exercise);
  draft.set('/contract/exerciseTimes', exercise === 'bermudan' ? [] : undefined);
}

export function contractFields(controls: Controls): HTMLElement {
  const { draft } = controls;
  const type = draft.get(`${PAYOFF}/type`);
  const terms =
    type === 'cash'
      ? [controls.text('Amount', `${PAYOFF}/amount`)]
      : [
          controls.choice('Option', `${PAYOFF}/option`, { call: 'Call', put: 'Put' }),
          controls.text('Strike', `${PAYOFF}/strike`),
        ];
  return group(
    'Contract',
    '/contract',
    line(controls.choice('Payoff', `${PAYOFF}/type`, PAYOFFS, { write: changePayoff.bind(null, draft) }), ...terms),
    line(
      controls.text('Maturity', '/contract/maturity', { empty: 'years or date' }),
      controls.choice('Exercise', '/contract/exercise', EXERCISES, {
        otherwise: 'european',
        write: changeExercise.bind(null, draft),
      }),
      type === 'digital' && controls.text('Cash', `${PAYOFF}/cash`, { empty: '1' }),
    ),
    draft.get('/contract/exercise') === 'bermudan' &&
      line(
        controls.text('Exercise times', '/contract/exerciseTimes', { read: readList, empty: '0.25, 0.5, …', span: 3 }),
      ),
  );
}
