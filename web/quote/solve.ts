// Finds the value of one field that gives a price, by /v1/solve.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import type { SolveAnswer } from '../../src/api/solve.ts';
import { Misread } from '../../src/sheets/text.ts';
import { Failure, post } from '../api.ts';
import { denominationOf } from '../desk.ts';
import { button, byId, element, exactly, fill, note, notice, withUnit } from '../dom.ts';
import { Draft } from '../draft.ts';
import type { BoundField } from '../form/controls.ts';
import { AMOUNT, type Kind, LEVEL, PERCENT, PREMIUM } from '../form/kinds.ts';
import { COUPON } from '../form/note.ts';
import { payoutOf } from '../form/products.ts';
import { levelAway, spotOf } from '../form/scale.ts';
import { isAccumulator, isNote } from '../form/scheduled.ts';
import { STRIKE_AT } from '../form/strike.ts';
import { PRINCIPAL, sheetOf } from '../form/term-sheet.ts';
import { formatShare, formatWithin } from '../format.ts';
import { Panel, type Priced } from '../panel.ts';
import { reworded } from '../wording.ts';
import { sizeOf } from './size.ts';

const SOLVABLE = /^\/contract\/|^\/market\/(?:spot|volatility|rate|dividendYield)$/;
/** In standard deviations. */
const REACH = 5;

function usualRange(draft: Draft, pointer: string, kind: Kind, price: number): number[] {
  if (pointer === COUPON) return [0, 1];
  if (kind === PERCENT) return pointer === '/market/volatility' ? [0.01, 1] : [-0.1, 0.25];
  if (kind === AMOUNT) return [0, tidy(Math.max(100 * price, 10 * Number(draft.get(pointer))) || 1, 1)];
  const spot = spotOf(draft) ?? 1;
  const [low, high] = [levelAway(draft, -REACH) || spot / 100, levelAway(draft, REACH)];
  return [pointer.endsWith('/upper') ? spot : low, pointer.endsWith('/lower') ? spot : high];
}

/** What 1 of a field is in the request. Undefined for one that cannot be solved for. */
function scaleOf(draft: Draft, pointer: string, { kind, get, inRequest }: BoundField): number | undefined {
  if (!SOLVABLE.test(pointer) || (kind !== PERCENT && kind.unit !== 'money')) return undefined;
  if (pointer.includes('/*/')) return typeof get() === 'number' ? inRequest?.() : undefined;
  // A term sheet stands for its dates, and its coupon is a rate of the principal.
  if (isNote(draft) && (pointer === PRINCIPAL || (/\/observations\//.test(pointer) && sheetOf(draft))))
    return undefined;
  return typeof draft.get(pointer) === 'number' ? 1 : undefined;
}

/** A note is sold at par, and an accumulator for nothing. */
const usualPrice = (draft: Draft): string => (isNote(draft) ? '100%' : isAccumulator(draft) ? '0' : '');

const wholeOf = (draft: Draft): [name: string, sum: number | undefined] => {
  if (isNote(draft)) return ['principal', Number(draft.get(PRINCIPAL))];
  return payoutOf(draft) ? ['payout', payoutOf(draft)] : ['spot', spotOf(draft)];
};

function typed(input: HTMLInputElement, kind: Kind, whole: number | undefined, usual = ''): number | undefined {
  const text = input.value.trim() || usual;
  const value = text === '' ? undefined : ((kind.isLevel ? LEVEL : kind).read(text, whole) as number | Misread);
  input.ariaInvalid = String(value instanceof Misread);
  if (value instanceof Misread) throw new Failure(value.detail);
  return value;
}

type Solved = SolveAnswer & { readonly pointer: string; readonly field: BoundField; readonly scale: number };

export class SolvePanel extends Panel<Solved | undefined> {
  private readonly choice = byId('solve-field', HTMLSelectElement);
  private readonly target = byId('solve-price', HTMLInputElement);
  private readonly ends = [byId('solve-from', HTMLInputElement), byId('solve-to', HTMLInputElement)];
  private readonly output = byId('solutions', HTMLElement);
  private readonly formFields: () => ReadonlyMap<string, BoundField>;
  private readonly use: (pointer: string, value: number) => void;
  private size = '';

  constructor(formFields: SolvePanel['formFields'], use: SolvePanel['use']) {
    super('solve', 250);
    this.formFields = formFields;
    this.use = use;
    this.panel.addEventListener('input', ({ target }) => {
      if (target === this.choice) for (const end of this.ends) end.value = '';
      this.refresh();
    });
  }

  override update(priced: Priced): void {
    const draft = new Draft(priced.request);
    const options = [...this.formFields()]
      .filter(([pointer, field]) => scaleOf(draft, pointer, field) !== undefined)
      .map(([pointer, { label }]) => {
        const ofPair = /^\/contract\/barriers\/\d/.exec(pointer)?.[0];
        return new Option(
          ofPair ? `${label}, knock-${draft.get(`${ofPair}/knock`) === 'in' ? 'in' : 'out'}` : label,
          pointer,
        );
      });
    // A price or a range that was typed for another kind of contract means nothing for this one.
    const isOther = this.size !== sizeOf(draft);
    if (isOther) for (const input of [this.target, ...this.ends]) input.value = '';
    this.size = sizeOf(draft);
    this.target.placeholder = usualPrice(draft);
    const chosen = isOther ? (isNote(draft) ? COUPON : STRIKE_AT) : this.choice.value;
    this.choice.replaceChildren(...options);
    if (options.some(({ value }) => value === chosen)) this.choice.value = chosen;
    else for (const end of this.ends) end.value = '';
    super.update(priced);
  }

  protected async ask({ request }: Priced, signal: AbortSignal): Promise<Solved | undefined> {
    const draft = new Draft(request);
    const pointer = this.choice.value;
    const field = this.formFields().get(pointer);
    const scale = field && scaleOf(draft, pointer, field);
    if (!field || !scale) return undefined;
    const { kind } = field;
    const price = typed(this.target, PREMIUM, wholeOf(draft)[1], usualPrice(draft));
    const range = usualRange(draft, pointer, kind, price ?? 0).map((usual, index) => {
      this.ends[index].placeholder = kind.show(usual) + (kind === PERCENT ? '%' : '');
      return scale * (typed(this.ends[index], kind, request.market.spot) ?? usual);
    });
    if (price === undefined) return undefined;
    // By auto, as a search needs an error bound.
    const body = { contract: request.contract, market: request.market, greeks: [], field: pointer, price, range };
    return { ...(await post<SolveAnswer>('v1/solve', body, signal)), pointer, field, scale };
  }

  protected show(solved: Solved | undefined, { request }: Priced): void {
    if (!solved) {
      this.showNothing(`Type a price for one unit, or a percentage of the ${wholeOf(new Draft(request))[0]}.`);
      return;
    }
    const { solutions, uncertainties, warnings, pointer, field, scale } = solved;
    const unit = pointer === COUPON ? 'a year' : field.kind.unit === 'money' && denominationOf(request.market).money;
    const found = solutions.map((solution, index) => {
      const value = solution / scale;
      const text = (field.kind === PERCENT ? formatShare : formatWithin)(value, uncertainties[index] / scale, 7);
      const use = button('Use', this.use.bind(null, pointer, tidy(value, 9)), { 'aria-label': `Use ${text}` });
      return element('span', { class: 'solution' }, withUnit(exactly(value, text), unit), use);
    });
    fill(this.output, ...found, ...warnings.map(({ message }) => notice(reworded(message))));
  }

  protected showNothing(reason: string): void {
    fill(this.output, note(reason));
  }
}
