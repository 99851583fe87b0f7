import sample from '../../examples/book.csv';
import type { Failure } from '../api.ts';
import { byId, element, onClick } from '../dom.ts';
import { formatCount } from '../format.ts';
import { Latest } from '../latest.ts';
import { type Job, priceBook, type PricedBook } from './job.ts';
import { resultsTable } from './results.ts';

const panel = byId('book', HTMLElement);
const picker = byId('book-file', HTMLInputElement);
const progress = byId('book-progress', HTMLProgressElement);
const downloads = {
  csv: byId('book-download', HTMLAnchorElement),
  xlsx: byId('book-download-xlsx', HTMLAnchorElement),
};
const headingChoices = byId('book-headings', HTMLInputElement);
const output = byId('book-results', HTMLElement);
const dialectChoices = {
  decimal: byId('book-decimal', HTMLSelectElement),
  dateOrder: byId('book-date-order', HTMLSelectElement),
};
const jobs = new Latest(output);
let lastFile: File | undefined;

const trades = (count: number) => `${formatCount(count)} ${count === 1 ? 'trade' : 'trades'}`;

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

function showResults({ name }: File, { results, warnings, csv, workbook }: PricedBook): void {
  const failed = results.filter((row) => 'error' in row).length;
  showStatus(
    `${name}: ${trades(results.length - failed)} priced${failed > 0 ? `, ${formatCount(failed)} failed` : ''}`,
  );
  const notes = warnings.map(({ message }) => element('p', { class: 'notice' }, message));
  output.replaceChildren(...notes, resultsTable(results));
  offer(name, 'csv', csv);
  offer(name, 'xlsx', workbook);
}

function showRefusal({ name }: File, { message, errors }: Failure): void {
  showStatus(`${name} was not priced`);
  const reasons = errors.length > 1 ? errors.map(({ detail }) => detail) : [message];
  output.replaceChildren(...reasons.map((reason) => element('p', { class: 'error' }, reason)));
}

/** The options of the call. Those for headings are typed as a refusal suggests them: map=Floor:lower; keep=Hedge. */
function chosenOptions(): URLSearchParams {
  const options = new URLSearchParams();
  for (const [name, { value }] of Object.entries(dialectChoices)) if (value !== '') options.set(name, value);
  for (const choice of headingChoices.value.split(/;|\s(?=(?:map|keep|sheet)=)/)) {
    const [name, ...value] = choice.trim().split('=');
    if (name !== '') options.append(name, value.join('='));
  }
  return options;
}

function start(file: File | undefined): void {
  if (!file) return;
  lastFile = file;
  const showProgress = ({ status, rows, progress: share }: Job) => {
    showStatus(`${file.name}: ${trades(rows)} ${status === 'queued' ? 'queued' : 'being priced'}`, true);
    progress.value = share;
  };
  output.replaceChildren();
  for (const link of Object.values(downloads)) link.hidden = true;
  progress.removeAttribute('value');
  showStatus(`Sending ${file.name}`, true);
  panel.scrollIntoView({ block: 'nearest' });
  void jobs.run({
    delay: 0,
    ask: (signal) => priceBook(file, chosenOptions(), signal, showProgress),
    show: showResults.bind(null, file),
    fail: showRefusal.bind(null, file),
  });
}

/** Anywhere on the page, since a browser would otherwise leave the page to open a file that missed its mark. */
function watchForDrops(): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') start(event.dataTransfer.files[0]);
    });
  }
}

export function watchForBooks(): void {
  watchForDrops();
  picker.addEventListener('change', () => {
    start(picker.files?.[0]);
    // Or choosing the same file again, once it is mended, would be no change.
    picker.value = '';
  });
  for (const choice of [...Object.values(dialectChoices), headingChoices]) {
    choice.addEventListener('change', () => {
      start(lastFile);
    });
  }
  onClick('book-choose', () => {
    picker.click();
  });
  onClick('book-sample', () => {
    start(new File([sample], 'sample.csv'));
  });
  onClick('book-cancel', () => {
    jobs.cancel();
    showStatus('Cancelled');
  });
}
