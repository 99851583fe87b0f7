// The fields of a surface or a model. A surface's quotes are edited as a table, in the Smile view.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { currencies, setDesk } from '../desk.ts';
import { button, type Child, element } from '../dom.ts';
import type { Draft, JsonObject } from '../draft.ts';
import type { Controls } from './controls.ts';
import { NUMBER, PERCENT, TIME } from './kinds.ts';
import { line } from './layout.ts';
import { levelAway, yearsOf } from './scale.ts';

export const VOLATILITY = '/market/volatility';
export const STOCHASTIC = `${VOLATILITY}/stochastic`;

export const SURFACES = { 'fx-quotes': 'FX quotes', grid: 'Strike grid', svi: 'SVI slices' };
export const SMILES = { ...SURFACES, heston: 'Heston' };

const isAmong = (types: object) => (draft: Draft) =>
  Object.keys(types).some((type) => type === draft.get(`${VOLATILITY}/type`));
export const isSurface = isAmong(SURFACES);
export const isSmile = isAmong(SMILES);

const HESTON = {
  variance: 'Variance',
  longRunVariance: 'Long-run variance',
  meanReversion: 'Mean reversion',
  volatilityOfVariance: 'Vol of variance',
  correlation: 'Correlation',
};

/** What brokers mostly mean. The premium is in the foreign currency, and so in the delta, unless the domestic is USD. */
export function usualConventions(): JsonObject {
  const { domestic = 'DOM' } = currencies() ?? {};
  return { delta: 'spot', strangle: 'market', premiumAdjusted: !['USD', 'DOM'].includes(domestic) || undefined };
}

export function conventionsInWords(draft: Draft): string {
  const { delta, premiumAdjusted, strangle } = draft.object(VOLATILITY);
  const deltas = `${premiumAdjusted ? 'premium-adjusted' : 'unadjusted'} ${String(delta)} deltas`;
  return typeof strangle === 'string' ? `${deltas} and ${strangle} strangles` : deltas;
}

/** One that is flat at `value`, or nearly. */
export function freshSmile(draft: Draft, type: string, value: number, expiry: unknown): JsonObject {
  const variance = tidy(value * value);
  if (type === 'heston') {
    return {
      type,
      variance,
      longRunVariance: variance,
      meanReversion: 1.5,
      volatilityOfVariance: value,
      correlation: 0,
    };
  }
  if (type === 'fx-quotes') {
    return { type, ...usualConventions(), slices: [{ expiry, atm: value, riskReversal25: 0, butterfly25: 0 }] };
  }
  const strikes = [-1, 0, 1].map((deviations) => levelAway(draft, deviations));
  if (type === 'grid') return { type, slices: [{ expiry, strikes, values: strikes.map(() => value) }] };
  return { type, slices: [{ expiry, a: tidy(variance * yearsOf(draft, expiry), 6), b: 0, rho: 0, m: 0, sigma: 0.1 }] };
}

const hestonLine = (controls: Controls, at: string, empty?: string): HTMLElement =>
  line(...Object.entries(HESTON).map(([key, label]) => controls.text(label, `${at}/${key}`, NUMBER, { empty })));

function conventionLines(controls: Controls): Child[] {
  const at = (key: string) => `${VOLATILITY}/${key}`;
  const atm = { 'delta-neutral': 'Delta-neutral', forward: 'Forward' };
  return [
    line(
      controls.choice('Delta', at('delta'), { spot: 'Spot', forward: 'Forward' }),
      controls.choice('At the money', at('atm'), atm, { otherwise: 'delta-neutral' }),
      controls.choice('Strangle', at('strangle'), { market: 'Market', smile: 'Smile' }),
    ),
    line(
      controls.text('Forward delta after', at('forwardDeltaAfter'), TIME, { empty: 'never' }),
      controls.flag('Premium-adjusted delta', at('premiumAdjusted')),
    ),
  ];
}

export function smileLines(controls: Controls, type: string): Child[] {
  const { draft } = controls;
  if (type === 'heston') return [hestonLine(controls, VOLATILITY)];
  if (!isSurface(draft)) return [];
  controls.shown.add(`${VOLATILITY}/slices`);
  const model = draft.get(STOCHASTIC) === undefined ? 'local' : 'stochastic';
  const edit = () => {
    setDesk({ view: 'smile' });
    document.getElementById('quotes-text')?.focus();
  };
  return [
    ...(type === 'fx-quotes' ? conventionLines(controls) : []),
    line(
      controls.choice(
        'Model',
        STOCHASTIC,
        { local: 'Local vol', stochastic: 'Stochastic-local' },
        {
          otherwise: model,
          write: (chosen) => {
            draft.swap(STOCHASTIC, model, chosen, chosen === 'local' ? undefined : {});
          },
        },
      ),
      controls.choice('Sticky', `${VOLATILITY}/sticky`, { quotes: 'Quotes', model: 'Model' }, { otherwise: 'quotes' }),
      model === 'stochastic' && controls.text('Mixing', `${STOCHASTIC}/mixing`, PERCENT, { empty: '100' }),
    ),
    model === 'stochastic' && hestonLine(controls, STOCHASTIC, 'fitted'),
    element('div', { id: `${VOLATILITY}/slices` }, button('Edit the quotes', edit, { class: 'quiet add' })),
  ];
}
