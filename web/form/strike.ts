// The strike's field. A rule that is typed there is a setting of the desk, and the request holds the strike that it gives.
import { Misread } from '../../src/sheets/text.ts';
import { Failure } from '../api.ts';
import { desk, setDesk } from '../desk.ts';
import { element } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { formatShort } from '../format.ts';
import { priceEach, pricesIn } from '../batch.ts';
import { european } from '../forward.ts';
import { type Conventions, readStrikeRule, strikeBy } from './strike-rule.ts';
import type { Controls } from './controls.ts';
import { type Kind, LEVEL } from './kinds.ts';
import { isScheduled } from './scheduled.ts';
import { usualConventions, VOLATILITY } from './smiles.ts';

export const STRIKE_AT = '/contract/payoff/strike';

export const STRIKE: Kind = {
  ...LEVEL,
  read(text, spot) {
    const read = readStrikeRule(text) ?? LEVEL.read(text, spot);
    return read instanceof Misread ? new Misread(text, 'is not a strike, such as 1,050.5, 90%, ATMF or 25D.') : read;
  },
};

export function strikeField(controls: Controls): HTMLElement {
  const { draft } = controls;
  const write = (value: unknown) => {
    draft.set(STRIKE_AT, value);
    setDesk({ strike: (typeof value === 'string' && readStrikeRule(value)) || '' });
  };
  const found = element('span', { class: 'aside found' });
  const field = controls.text('Strike', STRIKE_AT, STRIKE, { get: () => desk.strike || draft.get(STRIKE_AT), write });
  field.firstChild?.after(found);
  controls.follow(() => {
    const strike = draft.get(STRIKE_AT);
    found.textContent = desk.strike && typeof strike === 'number' ? formatShort(strike) : '';
  });
  return field;
}

/** Those of the market's FX quotes, else the pair's usual ones, else a share's: spot delta, and the spot as the money. */
function conventionsOf(draft: Draft): Conventions {
  const surface = draft.object(VOLATILITY);
  if (surface.type === 'fx-quotes') return { ...surface, slices: undefined };
  return desk.asset === 'fx' ? usualConventions() : { delta: 'spot', atm: 'spot' };
}

let last = { terms: '', strike: NaN };

/** Puts the strike that the desk's rule gives into the request. A contract that takes no rule ends it. */
export async function applyStrikeRule(draft: Draft, signal: AbortSignal): Promise<void> {
  const rule = readStrikeRule(desk.strike);
  const { type, option } = draft.object('/contract/payoff');
  if (rule === undefined || type === 'cash' || isScheduled(draft)) {
    setDesk({ strike: '' });
    return;
  }
  const conventions = conventionsOf(draft);
  const terms = JSON.stringify([
    rule,
    european(draft.object('/contract'), { option }),
    draft.get('/market'),
    conventions,
  ]);
  if (terms !== last.terms) {
    // Until it is found, the request has no strike that could pass for it.
    draft.set(STRIKE_AT, rule);
    const strike = await strikeBy(rule, draft, conventions, async (trades) =>
      pricesIn(await priceEach(trades, signal)),
    );
    signal.throwIfAborted();
    last = { terms, strike };
  }
  if (Number.isNaN(last.strike)) {
    const detail = `No strike is ${rule} at this maturity.`;
    throw new Failure(detail, [{ pointer: STRIKE_AT, detail }]);
  }
  draft.set(STRIKE_AT, last.strike);
}
