// What goes with a change of underlying, so that no level or convention of the last one is left to pass for the new one's.
import { currencies, type Desk, desk, pairName, setDesk } from './desk.ts';
import { byId, fill, note, notice } from './dom.ts';
import { asJson, type Draft, type JsonObject } from './draft.ts';
import { EXAMPLES } from './examples.ts';
import { isStruckAt, withLevelsMoved } from './form/move-levels.ts';
import { spotOf, typicalVolatility } from './form/scale.ts';
import { conventionsInWords, usualConventions, VOLATILITY } from './form/smiles.ts';
import { formatShort } from './format.ts';

/** Made up, like the examples' markets that they replace. */
const MARKETS = {
  equity: { spot: 100, volatility: 0.25, rate: 0.04 },
  fx: { spot: 1.085, volatility: 0.08, rate: 0.04, dividendYield: 0.025 },
};
/** A spot this many times the last one, or this fraction of it, is another underlying's. */
const FAR = 3;
const SPOT = '/market/spot';

const isFar = (one: number, other: number): boolean => Math.max(one / other, other / one) >= FAR;
const MADE_UP: JsonObject[] = [
  ...Object.values(EXAMPLES).map(({ value }) => value.market as JsonObject),
  ...Object.values(MARKETS),
];

/** Whether these fields of the market are still those of an example. */
export const isMadeUp = (draft: Draft, ...keys: string[]): boolean =>
  MADE_UP.some((market) =>
    keys.every((key) => JSON.stringify(market[key]) === JSON.stringify(draft.get(`/market/${key}`))),
  );

export class Underlying {
  private readonly status = byId('underlying-status', HTMLElement);
  private readonly draft: Draft;
  /** The last pair that was named in full. */
  private pair: string | undefined;
  /** Whether the next spot that is typed is the new underlying's first. */
  private awaitsSpot = false;
  /** As they were before the spot was typed in. */
  private before: { readonly contract: JsonObject; readonly spot: number | undefined } | undefined;

  /** `refresh` shows the request's values in the form as it stands. */
  constructor(draft: Draft, refresh: () => void) {
    this.draft = draft;
    const form = byId('form', HTMLElement);
    const idOf = ({ target }: Event) => (target instanceof HTMLElement ? target.id : '');
    const leaveSpot = () => {
      this.awaitsSpot &&= !this.before;
      this.before = undefined;
    };
    const beforeInput = (event: Event) => {
      const id = idOf(event);
      if (id === SPOT) this.before ??= { contract: asJson(draft.object('/contract')), spot: spotOf(draft) };
      else if (/^\/contract\/.*(?:strike|lower|upper|Level)$/.test(id)) this.settle();
      else leaveSpot();
      if (id === 'product') fill(this.status);
    };
    form.addEventListener('input', beforeInput, { capture: true });
    form.addEventListener('input', (event) => {
      if (idOf(event) === SPOT && this.followSpot()) refresh();
    });
    form.addEventListener('focusout', (event) => {
      if (idOf(event) === SPOT && !form.classList.contains('redrawing')) leaveSpot();
    });
  }

  /** The request and the desk belong together as they are. */
  settle(): void {
    this.pair = desk.asset === 'fx' && desk.pair !== '' ? (pairName() ?? this.pair) : undefined;
    this.awaitsSpot = false;
    this.before = undefined;
    fill(this.status);
  }

  /** After the user has changed a setting. True if the request may have changed with it. */
  follow(before: Desk): boolean {
    if (desk.asset !== before.asset) this.changeAsset();
    else if (desk.pair !== before.pair && pairName() !== undefined && pairName() !== this.pair) this.changePair();
    else return false;
    return true;
  }

  /** For a file of quotes, which may be on the same underlying as the page. */
  takeSpot(spot: number, isAnother: boolean): void {
    const { draft } = this;
    const from = spotOf(draft);
    this.settle();
    draft.set(SPOT, spot);
    if (from && from !== spot && (isFar(from, spot) ? isStruckAt(draft.object('/contract'), from, spot) : isAnother))
      this.move(draft.object('/contract'), from, spot);
  }

  private move(contract: JsonObject, from: number, to: number, widening?: number): void {
    this.draft.set('/contract', withLevelsMoved(contract, from, to, widening));
    this.draft.forget();
    fill(
      this.status,
      note(`The contract's levels moved with the spot, from ${formatShort(from)} to ${formatShort(to)}.`),
    );
  }

  private followSpot(): boolean {
    const { contract = {}, spot: from } = this.before ?? {};
    const to = spotOf(this.draft);
    if (!from || !to) return false;
    if (to !== from && (isFar(from, to) ? isStruckAt(contract, from, to) : this.awaitsSpot)) {
      this.move(contract, from, to);
    } else {
      this.draft.set('/contract', contract);
      fill(this.status);
    }
    return true;
  }

  /** An example's market gives way to one of the new kind. The user's own stays. */
  private changeAsset(): void {
    const { draft } = this;
    const [from, volatility] = [spotOf(draft), typicalVolatility(draft)];
    const market = MARKETS[desk.asset as keyof typeof MARKETS];
    this.settle();
    setDesk({ quantity: '' });
    draft.set('/market/currency', undefined);
    if (from && isMadeUp(draft, 'spot') && isFar(from, market.spot)) {
      const { valuationDate, dayCount, calendar } = draft.object('/market');
      draft.set('/market', { ...market, valuationDate, dayCount, calendar });
      this.move(draft.object('/contract'), from, market.spot, market.volatility / volatility);
      if (desk.asset === 'fx') setDesk({ pair: (this.pair = 'EURUSD') });
    }
    this.awaitsSpot = true;
  }

  private changePair(): void {
    const { draft } = this;
    const { awaitsSpot, pair: last } = this;
    this.settle();
    this.awaitsSpot = awaitsSpot || last !== undefined;
    draft.forget();
    if (draft.get('/market/currency') !== undefined) draft.set('/market/currency', currencies()?.domestic);
    const surface = draft.object(VOLATILITY);
    const isQuoted = surface.type === 'fx-quotes';
    // The kind of strangle goes with the table that was pasted, and the rest with the pair.
    const usual = { atm: undefined, forwardDeltaAfter: undefined, ...usualConventions(), strangle: surface.strangle };
    if (isQuoted) draft.set(VOLATILITY, { ...surface, ...usual });
    fill(
      this.status,
      last !== undefined &&
        notice(
          `The market is still that of ${last}. Enter the spot of ${String(this.pair)}, and the levels move with it.`,
        ),
      isQuoted && note(`Quotes are now read as ${conventionsInWords(draft)}.`),
    );
  }
}
