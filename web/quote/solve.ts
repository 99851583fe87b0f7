// Finds the value of one field that gives a price, by /v1/solve.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import type { SolveAnswer } from '../../src/api/solve.ts';
import { Misread } from '../../src/sheets/text.ts';
import { Failure, post } from '../api.ts';
import { button, byId, element, exactly, fill, note, notice } from '../dom.ts';
import { Draft } from '../draft.ts';
import type { Field } from '../form/controls.ts';
import { AMOUNT, type Kind, LEVEL, PERCENT, PREMIUM, SPOT } from '../form/kinds.ts';
import { payoutOf } from '../form/products.ts';
import { levelAway, spotOf } from '../form/scale.ts';
import { formatShare, formatWithin } from '../format.ts';
import { Panel, type Priced } from '../panel.ts';
import { reworded } from '../wording.ts';

const SOLVABLE = /^\/contract\/|^\/market\/(?:spot|volatility|rate|dividendYield)$/;
const KINDS = [LEVEL, SPOT, AMOUNT, PERCENT];
/** In standard deviations. */
const REACH = 5;

function usualRange(draft: Draft, pointer: string, kind: Kind, price: number): number[] {
  if (kind === PERCENT) return pointer === '/market/volatility' ? [0.01, 1] : [-0.1, 0.25];
  if (kind === AMOUNT) return [0, tidy(Math.max(100 * price, 10 * Number(draft.get(pointer))) || 1, 1)];
  const spot = spotOf(draft) ?? 1;
  const [low, high] = [levelAway(draft, -REACH) || spot / 100, levelAway(draft, REACH)];
  return [pointer.endsWith('/upper') ? spot : low, pointer.endsWith('/lower') ? spot : high];
}

function typed(input: HTMLInputElement, kind: Kind, whole: number | undefined): number | undefined {
  const text = input.value.trim();
  const value = text === '' ? undefined : (kind.read(text, whole) as number | Misread);
  input.ariaInvalid = String(value instanceof Misread);
  if (value instanceof Misread) throw new Failure(value.detail);
  return value;
}

type Solved = SolveAnswer & { readonly pointer: string; readonly field: Field };

export class SolvePanel extends Panel<Solved | undefined> {
  private readonly choice = byId('solve-field', HTMLSelectElement);
  private readonly target = byId('solve-price', HTMLInputElement);
  private readonly ends = [byId('solve-from', HTMLInputElement), byId('solve-to', HTMLInputElement)];
  private readonly output = byId('solutions', HTMLElement);
  private readonly formFields: () => ReadonlyMap<string, Field>;
  private readonly use: (pointer: string, value: number) => void;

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
      .filter(
        ([pointer, { kind }]) =>
          SOLVABLE.test(pointer) && KINDS.includes(kind) && typeof draft.get(pointer) === 'number',
      )
      .map(([pointer, { label }]) => {
        const ofPair = /^\/contract\/barriers\/\d/.exec(pointer)?.[0];
        return new Option(
          ofPair ? `${label}, knock-${draft.get(`${ofPair}/knock`) === 'in' ? 'in' : 'out'}` : label,
          pointer,
        );
      });
    const chosen = this.choice.value;
    this.choice.replaceChildren(...options);
    if (options.some(({ value }) => value === chosen)) this.choice.value = chosen;
    else for (const end of this.ends) end.value = '';
    super.update(priced);
  }

  protected async ask({ request }: Priced, signal: AbortSignal): Promise<Solved | undefined> {
    const draft = new Draft(request);
    const pointer = this.choice.value;
    const field = this.formFields().get(pointer);
    if (!field) return undefined;
    const { kind } = field;
    const price = typed(this.target, PREMIUM, payoutOf(draft) ?? request.market.spot);
    const range = usualRange(draft, pointer, kind, price ?? 0).map((usual, index) => {
      this.ends[index].placeholder = kind.show(usual) + (kind === PERCENT ? '%' : '');
      return typed(this.ends[index], kind, request.market.spot) ?? usual;
    });
    if (price === undefined) return undefined;
    // By auto, as a search needs an error bound.
    const body = { contract: request.contract, market: request.market, greeks: [], field: pointer, price, range };
    return { ...(await post<SolveAnswer>('v1/solve', body, signal)), pointer, field };
  }

  protected show(solved: Solved | undefined, { request }: Priced): void {
    if (!solved) {
      this.showNothing(
        `Type a price for one unit, or a percentage of the ${payoutOf(new Draft(request)) ? 'payout' : 'spot'}.`,
      );
      return;
    }
    const { solutions, uncertainties, warnings, pointer, field } = solved;
    const found = solutions.map((value, index) => {
      const text = (field.kind === PERCENT ? formatShare : formatWithin)(value, uncertainties[index], 7);
      const use = button('Use', this.use.bind(null, pointer, tidy(value, 9)), { 'aria-label': `Use ${text}` });
      return element('span', { class: 'solution' }, exactly(value, text), use);
    });
    fill(this.output, ...found, ...warnings.map(({ message }) => notice(reworded(message))));
  }

  protected showNothing(reason: string): void {
    fill(this.output, note(reason));
  }
}
