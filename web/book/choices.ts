// What the user chooses about a book: its files, how they are read, and the markets that it is priced on.
import { desk, marketName } from '../desk.ts';
import { byId, onClick } from '../dom.ts';
import { asJson, type Draft } from '../draft.ts';
import { optionsIn } from '../files.ts';
import { isSmile } from '../form/smiles.ts';
import type { Book } from './job.ts';
import { type MarketFile, type Markets, withCurrencies } from '../markets.ts';
import { ReportingChoice } from './reporting.ts';
import { sampleBook } from './sample.ts';
import { Slots } from './slots.ts';

const marketChoice = byId('book-market', HTMLSelectElement);
const headingChoices = byId('book-headings', HTMLInputElement);
const dialectChoices = {
  decimal: byId('book-decimal', HTMLSelectElement),
  dateOrder: byId('book-date-order', HTMLSelectElement),
};

function chosenOptions(): URLSearchParams {
  const options = optionsIn(headingChoices.value);
  for (const [name, { value }] of Object.entries(dialectChoices)) if (value !== '') options.set(name, value);
  return options;
}

export interface Choice {
  /** Differs whenever the figures could. */
  readonly terms: string;
  readonly book?: Book;
  /** Why the book cannot be priced as it is. */
  readonly obstacle?: string;
}

export class BookChoices {
  readonly slots: Slots;
  private readonly draft: Draft;
  private readonly reporting: ReportingChoice;
  private marketWasChosen = false;

  /** `typed` is for a change that more may soon follow. */
  constructor(draft: Draft, changed: () => void, typed: () => void) {
    this.draft = draft;
    this.reporting = new ReportingChoice(typed);
    this.slots = new Slots((slot) => {
      if (slot === 'markets') this.marketWasChosen = false;
      changed();
    });
    marketChoice.addEventListener('change', () => (this.marketWasChosen = true));
    for (const choice of [marketChoice, ...Object.values(dialectChoices), headingChoices])
      choice.addEventListener('change', changed);
    onClick('book-sample', () => {
      void this.slots.put('book', sampleBook(Object.entries(this.markets()?.markets ?? {}).at(0)));
    });
  }

  current(): Choice {
    const { book, markets, previous, history } = this.slots.held;
    const [on, options] = [this.portfolio(), chosenOptions()];
    const usesFile = marketChoice.value === 'file';
    document.body.classList.toggle('own-markets', usesFile && desk.view === 'book');
    const faulty = [book, usesFile ? markets : undefined, previous, history].find((held) => held?.fault !== undefined);
    const idle = !on && (previous ?? history);
    const obstacle = faulty
      ? `${faulty.file.name} cannot be read.`
      : idle
        ? `${idle.file.name} needs today's markets. Choose a market file, or this page's market.`
        : undefined;
    const terms = JSON.stringify([book?.serial, history?.serial, on, options.toString(), obstacle]);
    return { terms, obstacle, book: book && { file: book.file, history: history?.file, options, on } };
  }

  /** Until the user says otherwise: a market file, or else a smile on the page, since no row can hold one. */
  private markets(): MarketFile | undefined {
    const { markets, previous } = this.slots.held;
    byId('book-on-file', HTMLOptionElement).disabled = !markets;
    if (!this.marketWasChosen) marketChoice.value = markets ? 'file' : isSmile(this.draft) ? 'page' : 'rows';
    if (marketChoice.value !== 'page') return marketChoice.value === 'file' ? markets?.markets : undefined;
    // In a book of several underlyings, the name picks this one's rows.
    const earlier = Object.keys(previous?.markets?.markets ?? {});
    const name = marketName() ?? (earlier.length === 1 ? earlier[0] : 'workbench');
    return { markets: { [name]: asJson(this.draft.object('/market')) } };
  }

  private portfolio(): MarketFile | undefined {
    const file = this.markets();
    const markets: Markets = withCurrencies(file?.markets ?? {});
    const reporting = this.reporting.reportingFor(file && { ...file, markets });
    if (!file) return undefined;
    // An earlier file may have markets that are no longer needed.
    const earlier = this.slots.held.previous?.markets?.markets ?? file.previousMarkets;
    const needed = earlier && Object.entries(withCurrencies(earlier)).filter(([name]) => Object.hasOwn(markets, name));
    return asJson({ ...file, markets, previousMarkets: needed && Object.fromEntries(needed), reporting });
  }
}
