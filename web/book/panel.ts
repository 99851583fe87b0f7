// The Book view. It prices the book again whenever its files, the choices or the market that it was priced on change.
import type { FieldError } from '../../src/input/refusal.ts';
import { nameOfKeys, withoutPaths } from '../../src/input/wording.ts';
import type { Failure } from '../api.ts';
import { desk, onDesk } from '../desk.ts';
import { byId, complaint, fill, notice, onClick, save } from '../dom.ts';
import { type Draft, keysOf } from '../draft.ts';
import { counted, formatCount } from '../format.ts';
import type { Job } from '../job.ts';
import { Latest } from '../latest.ts';
import { sentenceOf } from '../wording.ts';
import { barriersOf } from './barriers.ts';
import { BookChoices } from './choices.ts';
import { csvOf, workbookOf } from './download.ts';
import { type Book, priceBook, type PricedBook } from './job.ts';
import { profitOf } from './profit.ts';
import { resultsTable } from './results.ts';
import { priceRisk, riskJobs } from './risk.ts';
import { totalsOf } from './totals.ts';

const TYPING_PAUSE = 600;

const progress = byId('book-progress', HTMLProgressElement);
const downloads = byId('book-downloads', HTMLElement);
const notes = byId('book-notes', HTMLElement);
const output = byId('book-results', HTMLElement);

const PANELS = [
  [byId('book-totals', HTMLElement), totalsOf],
  [byId('book-profit', HTMLElement), profitOf],
  [byId('book-barriers', HTMLElement), barriersOf],
  [output, (priced: PricedBook) => [resultsTable(priced)]],
] as const;

function showStatus(text: string, running = false): void {
  byId('book-status', HTMLElement).textContent = text;
  progress.hidden = byId('book-cancel', HTMLElement).hidden = !running;
}

/** A fault of the book has no pointer, and is in the file's terms already. */
function reasonFor({ pointer, detail }: FieldError): string {
  const [part, name, ...keys] = keysOf(pointer.replace(/^\/request/, '')) as [string?, string?, ...string[]];
  if (pointer === '') return detail;
  if (name === undefined || (part !== 'markets' && part !== 'previousMarkets')) return sentenceOf({ pointer, detail });
  const market = `${part === 'markets' ? 'Market' : "Yesterday's market"}${name === 'workbench' ? '' : ` ${name}`}`;
  return `${market}${keys.length > 0 ? `, ${nameOfKeys(keys)}` : ''}: ${withoutPaths(detail)}`;
}

function showRefusal({ file }: Book, { message, errors }: Failure): void {
  showStatus(`${file.name} was not priced`);
  fill(notes, ...(errors.length > 0 ? errors.map(reasonFor) : [message]).map(complaint));
}

function showOutcome({ book, results, warnings }: PricedBook): void {
  const errors = results.filter((row) => 'error' in row).map(({ error }) => error.detail);
  const failed = errors.length > 0 ? `, ${formatCount(errors.length)} failed` : '';
  showStatus(`${book.file.name}: ${counted(results.length - errors.length, 'trade')} priced${failed}`);
  const lacks = (field: RegExp) => errors.some((error) => field.test(error));
  const where = document.body.classList.contains('own-markets')
    ? 'Give each market a valuation date.'
    : 'Enter a valuation date under Market.';
  fill(
    notes,
    book.on && lacks(/needs? a valuationDate/) && notice(`The book has dates. ${where}`),
    !book.on &&
      lacks(/column (?:spot|volatility): A value/i) &&
      notice("Rows without a market can be priced on a market file, or on this page's market."),
    ...warnings.map(({ message }) => notice(message)),
  );
}

export class BookView {
  readonly choices: BookChoices;
  private readonly jobs = new Latest(output);
  /** What the figures on show, or on their way, are for. */
  private terms = '';
  private priced: PricedBook | undefined;

  constructor(draft: Draft) {
    this.choices = new BookChoices(draft, this.catchUp.bind(this, 0), this.catchUp.bind(this, TYPING_PAUSE));
    onClick('book-cancel', () => {
      this.jobs.cancel();
      showStatus('Cancelled');
    });
    onClick('book-download', () => void this.download('csv', csvOf));
    onClick('book-download-xlsx', () => void this.download('xlsx', workbookOf));
    onDesk(() => {
      this.show(this.priced);
      for (const job of riskJobs) job.redraw();
    }, ['units']);
  }

  catchUp(delay = TYPING_PAUSE): void {
    const { terms, book, obstacle } = this.choices.current();
    if (desk.view !== 'book' || terms === this.terms) return;
    this.terms = terms;
    this.show(undefined);
    for (const job of riskJobs) job.clear();
    fill(notes, book && obstacle !== undefined && complaint(obstacle));
    if (book && obstacle === undefined) {
      this.start(book, delay);
    } else {
      this.jobs.cancel();
      showStatus(book ? `${book.file.name} was not priced` : '');
    }
  }

  private show(priced: PricedBook | undefined): void {
    this.priced = priced;
    downloads.hidden = !priced;
    for (const [panel, draw] of PANELS) fill(panel, ...(priced ? draw(priced) : []));
  }

  private async download(extension: string, write: (priced: PricedBook) => Blob | Promise<Blob>): Promise<void> {
    const { priced } = this;
    if (priced) save(`${priced.book.file.name.replace(/\.\w+$/, '')}-prices.${extension}`, await write(priced));
  }

  private start(book: Book, delay: number): void {
    const { name } = book.file;
    const showProgress = ({ status, rows, progress: share }: Job) => {
      showStatus(`${name}: ${counted(rows, 'trade')} ${status === 'queued' ? 'queued' : 'being priced'}`, true);
      progress.value = share;
    };
    progress.removeAttribute('value');
    showStatus(`Sending ${name}`, true);
    // The risk has jobs of its own.
    const on = book.on && { ...book.on, buckets: undefined, scenarios: undefined };
    void this.jobs.run({
      delay,
      ask: (signal) => priceBook({ ...book, on }, signal, showProgress),
      show: (priced) => {
        showOutcome(priced);
        this.show(priced);
        priceRisk(priced, book.on?.scenarios);
      },
      fail: showRefusal.bind(null, book),
    });
  }
}
