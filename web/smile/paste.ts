// The box that holds a surface's quotes as text, kept in step with the request both ways.
import { pairIn, pipOf } from '../../src/sheets/cells/currencies.ts';
import { HoldsPrices, Unreadable } from '../../src/sheets/quotes/cells.ts';
import { type ReadQuotes, readQuotes } from '../../src/sheets/quotes/read-quotes.ts';
import { pairName, setDesk } from '../desk.ts';
import { byId, type Child, complaint, fill, note, notice } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { isDate } from '../form/kinds.ts';
import { spotOf } from '../form/scale.ts';
import { conventionsInWords, SURFACES, usualConventions, VOLATILITY } from '../form/smiles.ts';
import { formOf } from '../form/curves.ts';
import { counted, formatShort } from '../format.ts';
import { writeQuotes } from './write-quotes.ts';

const YIELD = '/market/dividendYield';

const area = byId('quotes-text', HTMLTextAreaElement);
const status = byId('quotes-status', HTMLElement);

function statusOf(draft: Draft, { type, slices, inPoints, forwards, notes }: ReadQuotes): Child[] {
  const unit = inPoints === undefined ? '' : inPoints ? ', in vol points' : ', as decimals';
  const conventions = type === 'fx-quotes' ? ` Read as ${conventionsInWords(draft)}: check these under Market.` : '';
  const strikes = slices.flatMap((slice) => (slice.strikes ?? []) as number[]);
  const [spot, low, high] = [spotOf(draft) ?? NaN, Math.min(...strikes), Math.max(...strikes)];
  return [
    note(
      `${SURFACES[type]}: ${counted(slices.length, 'expiry', 'expiries')}${unit}${forwards ? ', with their forwards' : ''}.${conventions}`,
    ),
    ...notes.map(notice),
    strikes.length > 0 &&
      (spot < low || spot > high) &&
      notice(`The spot lies outside the strikes, which run from ${formatShort(low)} to ${formatShort(high)}.`),
  ];
}

function adopt(draft: Draft, { type, slices, strangle, forwards }: ReadQuotes, before: ReadQuotes | undefined): void {
  const { sticky, stochastic } = draft.object(VOLATILITY);
  const form = formOf(draft.get(VOLATILITY));
  if (type === 'fx-quotes') setDesk({ asset: 'fx' });
  draft.swap(VOLATILITY, form, type, { type, ...(type === 'fx-quotes' && usualConventions()), sticky, stochastic });
  draft.set(`${VOLATILITY}/slices`, slices);
  if (strangle) draft.set(`${VOLATILITY}/strangle`, strangle);
  // The last table's kind of strangle and its forwards go with it.
  else if (before?.strangle && type === 'fx-quotes') draft.set(`${VOLATILITY}/strangle`, usualConventions().strangle);
  const [from, to] = [formOf(draft.get(YIELD)), forwards ? 'forwards' : 'flat'];
  if (forwards ?? (before?.forwards && from === 'forwards')) draft.swap(YIELD, from, to, undefined);
  if (forwards) draft.set(YIELD, { type: 'forwards', points: forwards });
  if (slices.some(({ expiry }) => isDate(expiry))) draft.ensureValuationDate();
}

export class QuotesBox {
  private readonly draft: Draft;
  /** The quotes that the text stands for. While the request has the same, the text stays as it was pasted. */
  private held = '';
  private read: ReadQuotes | undefined;
  private readonly reshaped: () => void;
  private readonly openChain: (file: File) => void;

  constructor(draft: Draft, reshaped: () => void, openChain: (file: File) => void) {
    [this.draft, this.reshaped, this.openChain] = [draft, reshaped, openChain];
    area.addEventListener('input', () => {
      if (this.take()) reshaped();
    });
  }

  paste(text: string): void {
    area.value = text;
    if (this.take(false)) this.reshaped();
  }

  catchUp(): void {
    const written = writeQuotes(this.draft.object(VOLATILITY));
    if (written !== this.held) {
      area.value = this.held = written;
      area.ariaInvalid = 'false';
      this.read = undefined;
    }
    if (area.ariaInvalid !== 'true') fill(status, ...(this.read ? statusOf(this.draft, this.read) : []));
  }

  private take(mayBeChain = true): boolean {
    const { draft, read: before } = this;
    const pair = pairIn(pairName() ?? '');
    try {
      this.read = readQuotes(area.value, spotOf(draft), pair && pipOf(pair));
    } catch (error) {
      if (error instanceof HoldsPrices && mayBeChain) {
        this.openChain(new File([area.value], 'The pasted chain'));
        area.value = this.held;
        return false;
      }
      if (!(error instanceof Unreadable)) throw error;
      area.ariaInvalid = 'true';
      fill(status, complaint(`${error.message} The market's volatility is unchanged.`));
      return false;
    }
    area.ariaInvalid = 'false';
    adopt(draft, this.read, before);
    this.held = writeQuotes(draft.object(VOLATILITY));
    return true;
  }
}
