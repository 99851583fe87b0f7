// The Book view. It prices the file again whenever the choices or the market that it was priced on change.
import type { Failure } from '../api.ts';
import { desk, onDesk, setDesk } from '../desk.ts';
import { byId, complaint, fill, notice, onClick } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { counted, formatCount } from '../format.ts';
import { Latest } from '../latest.ts';
import type { Market } from '../units.ts';
import { sentenceOf } from '../wording.ts';
import { chosenMarket, chosenOptions, watchChoices } from './choices.ts';
import { type Book, type Job, priceBook, type PricedBook } from './job.ts';
import { resultsTable } from './results.ts';
import { priceRisk, riskPanels } from './risk.ts';
import { totalsOf } from './totals.ts';

const TYPING_PAUSE = 600;

const progress = byId('book-progress', HTMLProgressElement);
const downloads = {
  csv: byId('book-download', HTMLAnchorElement),
  xlsx: byId('book-download-xlsx', HTMLAnchorElement),
};
const notes = byId('book-notes', HTMLElement);
const output = byId('book-results', HTMLElement);
const totals = byId('book-totals', HTMLElement);

function showStatus(text: string, running = false): void {
  byId('book-status', HTMLElement).textContent = text;
  progress.hidden = byId('book-cancel', HTMLElement).hidden = !running;
}

function offer(name: string, extension: keyof typeof downloads, content: Blob | undefined): void {
  const link = downloads[extension];
  URL.revokeObjectURL(link.href);
  link.hidden = !content;
  if (!content) return;
  link.href = URL.createObjectURL(content);
  link.download = `${name.replace(/\.\w+$/, '')}-prices.${extension}`;
}

function showRefusal({ file }: Book, { message, errors }: Failure): void {
  showStatus(`${file.name} was not priced`);
  // A fault of the file has no pointer, and is in the file's terms already.
  const reasons = errors.map(({ pointer, detail }) =>
    pointer === '' ? detail : sentenceOf({ pointer: pointer.replace(/^.*?\/markets\/[^/]+/, '/market'), detail }),
  );
  fill(notes, ...(reasons.length > 0 ? reasons : [message]).map(complaint));
}

function showFigures({ on }: Book, priced: PricedBook): void {
  // The service has priced on it, so it has this type.
  const market = on?.market as Market | undefined;
  fill(totals, ...(priced.results.some((row) => 'price' in row) ? totalsOf(priced, market) : []));
  fill(output, resultsTable(priced.results, market));
}

function showResults(book: Book, priced: PricedBook): void {
  const { results, warnings } = priced;
  const errors = results.filter((row) => 'error' in row).map(({ error }) => error.detail);
  const failed = errors.length > 0 ? `, ${formatCount(errors.length)} failed` : '';
  showStatus(`${book.file.name}: ${counted(results.length - errors.length, 'trade')} priced${failed}`);
  const lacks = (field: RegExp) => errors.some((error) => field.test(error));
  fill(
    notes,
    book.on && lacks(/needs? a valuationDate/) && notice('The book has dates. Enter a valuation date under Market.'),
    !book.on &&
      lacks(/column (?:spot|volatility): A value/i) &&
      notice("Rows without a market can be priced on this page's."),
    ...warnings.map(({ message }) => notice(message)),
  );
  showFigures(book, priced);
  if (errors.length < results.length) priceRisk(book, errors.length);
}

export class BookView {
  private readonly jobs = new Latest(output);
  private readonly draft: Draft;
  private file: File | undefined;
  /** What the figures on show, or on their way, are for. */
  private terms = '';
  private redraw: (() => void) | undefined;

  constructor(draft: Draft) {
    this.draft = draft;
    const open = (file: File) => {
      setDesk({ view: 'book' });
      this.file = file;
      this.terms = '';
      this.catchUp(0);
    };
    watchChoices(draft, open, this.catchUp.bind(this, 0));
    onClick('book-cancel', () => {
      this.jobs.cancel();
      showStatus('Cancelled');
    });
    onDesk(() => {
      this.redraw?.();
      for (const panel of riskPanels) panel.redraw();
    }, ['units', 'asset']);
  }

  catchUp(delay = TYPING_PAUSE): void {
    const { file } = this;
    const [on, options] = [chosenMarket(this.draft), chosenOptions()];
    const terms = JSON.stringify([on, options.toString()]);
    if (!file || desk.view !== 'book' || terms === this.terms) return;
    this.terms = terms;
    this.start({ file, options, on }, delay);
  }

  private start(book: Book, delay: number): void {
    const { name } = book.file;
    const showProgress = ({ status, rows, progress: share }: Job) => {
      showStatus(`${name}: ${counted(rows, 'trade')} ${status === 'queued' ? 'queued' : 'being priced'}`, true);
      progress.value = share;
    };
    this.redraw = undefined;
    for (const part of [notes, totals, output]) fill(part);
    for (const panel of riskPanels) panel.clear();
    for (const link of Object.values(downloads)) link.hidden = true;
    progress.removeAttribute('value');
    showStatus(`Sending ${name}`, true);
    void this.jobs.run({
      delay,
      ask: (signal) => priceBook(book, signal, showProgress),
      show: ({ priced, csv, xlsx }) => {
        this.redraw = showFigures.bind(null, book, priced);
        showResults(book, priced);
        offer(name, 'csv', csv);
        offer(name, 'xlsx', xlsx);
      },
      fail: showRefusal.bind(null, book),
    });
  }
}
