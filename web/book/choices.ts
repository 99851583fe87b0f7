// What the user chooses about a book: its file, how that is read, and the market that it is priced on.
import { currencies } from '../desk.ts';
import { byId, onClick } from '../dom.ts';
import { asJson, type Draft } from '../draft.ts';
import { isSmile } from '../form/smiles.ts';
import type { Book } from './job.ts';
import { sampleBook } from './sample.ts';

const picker = byId('book-file', HTMLInputElement);
const marketChoice = byId('book-market', HTMLSelectElement);
const headingChoices = byId('book-headings', HTMLInputElement);
const dialectChoices = {
  decimal: byId('book-decimal', HTMLSelectElement),
  dateOrder: byId('book-date-order', HTMLSelectElement),
};
let marketWasChosen = false;

/** The options of the call. Those for headings are typed as a refusal suggests them: map=Floor:lower; keep=Hedge. */
export function chosenOptions(): URLSearchParams {
  const options = new URLSearchParams();
  for (const [name, { value }] of Object.entries(dialectChoices)) if (value !== '') options.set(name, value);
  for (const choice of headingChoices.value.split(/;|\s(?=(?:map|keep|sheet)=)/)) {
    const [name, ...value] = choice.trim().split('=');
    if (name !== '') options.append(name, value.join('='));
  }
  return options;
}

/** Until the user says otherwise, a smile on the page is the book's market, since no row can hold one. */
export function chosenMarket(draft: Draft): Book['on'] {
  if (!marketWasChosen) marketChoice.value = isSmile(draft) ? 'page' : 'rows';
  if (marketChoice.value === 'rows') return undefined;
  // In a book of several pairs, the name picks this pair's rows.
  const { foreign = 'FOR', domestic = '' } = currencies() ?? {};
  return { name: foreign === 'FOR' ? 'workbench' : foreign + domestic, market: asJson(draft.object('/market')) };
}

/** Anywhere on the page, since a browser would otherwise leave the page to open a file that missed its mark. */
function watchForDrops(open: (file: File) => void): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      const file = event.dataTransfer.files.item(0);
      if (type === 'drop' && file) open(file);
    });
  }
}

export function watchChoices(draft: Draft, open: (file: File) => void, changed: () => void): void {
  watchForDrops(open);
  picker.addEventListener('change', () => {
    const file = picker.files?.item(0);
    if (file) open(file);
    // Or choosing the same file again, once it is mended, would be no change.
    picker.value = '';
  });
  marketChoice.addEventListener('change', () => (marketWasChosen = true));
  for (const choice of [marketChoice, ...Object.values(dialectChoices), headingChoices]) {
    choice.addEventListener('change', changed);
  }
  onClick('book-choose', () => {
    picker.click();
  });
  onClick('book-sample', () => {
    open(sampleBook(chosenMarket(draft)?.market));
  });
}
