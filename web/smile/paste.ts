// The box that holds a surface's quotes as text, kept in step with the request both ways.
import { listed, quoted } from '../../src/sheets/text.ts';
import { setDesk } from '../desk.ts';
import { byId, type Child, complaint, fill, note, notice } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { isDate } from '../form/kinds.ts';
import { spotOf } from '../form/scale.ts';
import { SURFACES, usualConventions, VOLATILITY } from '../form/smiles.ts';
import { formOf } from '../form/curves.ts';
import { counted, formatShort } from '../format.ts';
import { Unreadable } from '../../src/sheets/quotes/cells.ts';
import { type Quotes, readQuotes } from '../../src/sheets/quotes/read-quotes.ts';
import { writeQuotes } from './write-quotes.ts';

const area = byId('quotes-text', HTMLTextAreaElement);
const status = byId('quotes-status', HTMLElement);

function statusOf(draft: Draft, { type, slices, inPoints, skipped }: Quotes): Child[] {
  const unit = inPoints === undefined ? '' : inPoints ? ', in vol points' : ', as decimals';
  const conventions = type === 'fx-quotes' ? ' Check the conventions of delta and strangle under Market.' : '';
  const strikes = slices.flatMap((slice) => (slice.strikes ?? []) as number[]);
  const [spot, low, high] = [spotOf(draft) ?? NaN, Math.min(...strikes), Math.max(...strikes)];
  return [
    note(`${SURFACES[type]}: ${counted(slices.length, 'expiry', 'expiries')}${unit}.${conventions}`),
    skipped.length > 0 && notice(`These columns are not read: ${listed(skipped.map((heading) => quoted(heading)))}.`),
    strikes.length > 0 &&
      (spot < low || spot > high) &&
      notice(`The spot lies outside the strikes, which run from ${formatShort(low)} to ${formatShort(high)}.`),
  ];
}

function adopt(draft: Draft, { type, slices, strangle }: Quotes): void {
  const { sticky, stochastic } = draft.object(VOLATILITY);
  const form = formOf(draft.get(VOLATILITY));
  if (type === 'fx-quotes') setDesk({ asset: 'fx' });
  draft.swap(VOLATILITY, form, type, { type, ...(type === 'fx-quotes' && usualConventions()), sticky, stochastic });
  draft.set(`${VOLATILITY}/slices`, slices);
  if (strangle) draft.set(`${VOLATILITY}/strangle`, strangle);
  if (slices.some(({ expiry }) => isDate(expiry))) draft.ensureValuationDate();
}

export class QuotesBox {
  private readonly draft: Draft;
  /** The quotes that the text stands for. While the request has the same, the text stays as it was pasted. */
  private held = '';
  private read: Quotes | undefined;

  constructor(draft: Draft, reshaped: () => void) {
    this.draft = draft;
    area.addEventListener('input', () => {
      if (this.take()) reshaped();
    });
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

  private take(): boolean {
    const { draft } = this;
    try {
      this.read = readQuotes(area.value, spotOf(draft));
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      area.ariaInvalid = 'true';
      fill(status, complaint(`${error.message} The market's volatility is unchanged.`));
      return false;
    }
    area.ariaInvalid = 'false';
    adopt(draft, this.read);
    this.held = writeQuotes(draft.object(VOLATILITY));
    return true;
  }
}
