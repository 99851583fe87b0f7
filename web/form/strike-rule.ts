// Strikes that are quoted by a rule, such as ATMF or 25D, and so move with the market and the maturity.
import { strikeAt } from '../../src/market/smile/fx.ts';
import { impliedDeviation } from '../../src/numerics/black.ts';
import { tidy } from '../../src/sheets/cells/numbers.ts';
import type { Draft, JsonObject } from '../draft.ts';
import { spreadOf, yearsOf } from './scale.ts';
import { type Estimate, european, forwardFrom, parityTrades, type Trade } from '../forward.ts';

const RULE = /^(?:(atm[fs]?|dns)|(\d\d?(?:\.\d+)?)\s*(?:d|δ|delta)\s*(c|call|p|put)?)$/i;
const MAX_ROUNDS = 20;
/** As a fraction of the standard deviation. */
const SETTLED = 1e-6;
const DIGITS = 6;

/** In its usual spelling, or undefined for any other text. */
export function readStrikeRule(text: string): string | undefined {
  const [, name, delta, side = ''] = (RULE.exec(text) ?? []) as (string | undefined)[];
  return name?.toUpperCase() ?? (Number(delta) > 0 ? `${Number(delta)}D${side.charAt(0).toUpperCase()}` : undefined);
}

/** As an `fx-quotes` surface has them. `atm` may also be the spot. */
export type Conventions = JsonObject;

/** Where the deviation that a strike is found with is also the one that the market has there. By the secant method. */
async function onSmile(
  start: number,
  strikeFor: (deviation: number) => number,
  deviationAt: (k: number) => Promise<number>,
) {
  let [deviation, last] = [start, { deviation: NaN, miss: NaN }];
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const k = strikeFor(deviation);
    const miss = Number.isNaN(k) ? NaN : (await deviationAt(k)) - deviation;
    if (Number.isNaN(miss)) break;
    const secant = (miss * (last.deviation - deviation)) / (miss - last.miss);
    const step = secant / miss > 0.2 && secant / miss < 5 ? secant : miss;
    [last, deviation] = [{ deviation, miss }, deviation + step];
    if (Math.abs(step) < SETTLED * deviation) return strikeFor(deviation);
  }
  return NaN;
}

/** NaN where no strike fits the rule. A delta is Black's, at the implied volatility of its own strike. */
export async function strikeBy(
  rule: string,
  draft: Draft,
  conventions: Conventions,
  price: (trades: Trade[]) => Promise<Estimate[]>,
): Promise<number> {
  const [contract, market] = [draft.object('/contract'), draft.object('/market')];
  const spot = Number(market.spot);
  const meant = rule === 'ATM' ? ({ spot: 'ATMS', forward: 'ATMF' }[String(conventions.atm)] ?? 'DNS') : rule;
  const { forward, discount } = forwardFrom(spot, await price(parityTrades({ contract, market })));
  if (meant === 'ATMS') return spot;
  if (meant === 'ATMF') return tidy(forward, DIGITS);
  // A surface's own local volatility gives its Europeans exactly, and soonest.
  const { stochastic, ...surface } = draft.object('/market/volatility');
  const quoted = stochastic ? { ...market, volatility: surface } : market;
  const deviationAt = async (k: number) => {
    const payoff = { type: 'vanilla', option: k < 0 ? 'put' : 'call', strike: forward * Math.exp(k) };
    const [option] = await price([{ contract: european(contract, payoff), market: quoted }]);
    return impliedDeviation(k, option.price / (discount * forward));
  };
  const adjusted = conventions.premiumAdjusted === true;
  const isLate = yearsOf(draft, contract.maturity) > yearsOf(draft, conventions.forwardDeltaAfter);
  const yieldDiscount = conventions.delta === 'forward' || isLate ? 1 : (forward * discount) / spot;
  const isPut = meant.endsWith('P') || (!meant.endsWith('C') && draft.get('/contract/payoff/option') === 'put');
  const strikeFor = (deviation: number) =>
    meant === 'DNS'
      ? ((adjusted ? -1 : 1) * deviation ** 2) / 2
      : strikeAt(parseFloat(meant) / 100 / yieldDiscount, isPut ? -1 : 1, deviation, adjusted);
  return tidy(forward * Math.exp(await onSmile(spreadOf(draft), strikeFor, deviationAt)), DIGITS);
}
