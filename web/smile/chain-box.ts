// The card that takes a file of quotes, and says how its chain was fitted.
import type { QuotesFile } from '../../src/api/quotes-file.ts';
import { callForJson, Failure } from '../api.ts';
import { withCurrencies } from '../markets.ts';
import { denominationOf, desk, marketName, setDesk } from '../desk.ts';
import { byId, type Child, complaint, fill, note, notice, onClick, save } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { chooseFile, optionsIn, TABLES } from '../files.ts';
import { counted } from '../format.ts';
import { Latest } from '../latest.ts';
import { isMadeUp, type Underlying } from '../underlying.ts';
import { reasonOf } from '../wording.ts';
import { Chain, type FileChain } from './chain.ts';
import { reportOn } from './chain-report.ts';

const status = byId('chain-status', HTMLElement);
const exercise = byId('chain-exercise', HTMLSelectElement);
const options = byId('chain-options', HTMLInputElement);
const saveButton = byId('save-market', HTMLButtonElement);

interface Page {
  readonly draft: Draft;
  readonly underlying: Underlying;
  readonly reshaped: () => void;
  /** For a file that holds a table of volatilities. */
  readonly paste: (text: string) => void;
}

export class ChainBox {
  private readonly page: Page;
  private readonly reading = new Latest(status);
  private held: Chain | undefined;
  private file: File | undefined;
  /** Why the last file was not read. */
  private refusal: Child[] = [];
  /** What the card now shows. */
  private shown: unknown[] = [];

  constructor(page: Page) {
    this.page = page;
    onClick('chain-choose', chooseFile.bind(null, TABLES, this.open.bind(this)));
    onClick('chain-close', () => {
      this.close();
      page.reshaped();
    });
    options.addEventListener('change', () => {
      if (this.file) this.open(this.file);
    });
    exercise.addEventListener('change', () => {
      if (this.held) this.held.exercise = exercise.value;
      page.reshaped();
    });
    saveButton.addEventListener('click', () => {
      const name = marketName() ?? 'market';
      const markets = withCurrencies({ [name]: page.draft.object('/market') });
      save(`${name}.json`, new Blob([JSON.stringify({ markets }, undefined, 2)]));
    });
  }

  /** The one that the page's market comes from, if any. */
  get chain(): Chain | undefined {
    if (this.held && !this.held.isSource) this.close();
    return this.held;
  }

  close(): void {
    this.reading.cancel();
    this.held = this.file = undefined;
    this.refusal = [];
  }

  open(file: File): void {
    setDesk({ view: 'smile' });
    this.file = file;
    const sent = { method: 'POST', headers: { 'content-type': 'text/csv' }, body: file };
    void this.reading.run({
      delay: 0,
      ask: (signal) => callForJson<QuotesFile>(`v1/quotes?${optionsIn(options.value).toString()}`, { ...sent, signal }),
      show: ({ chain, table = '' }) => {
        this.refusal = [];
        if (chain) this.adopt(file.name, chain);
        else this.page.paste(table);
        this.catchUp();
      },
      fail: ({ message, errors }) => {
        const reasons = errors.length > 0 ? errors.map(({ detail }) => detail) : [message];
        this.refusal = [`${file.name} was not read, and the market is unchanged.`, ...reasons].map(complaint);
        this.catchUp();
      },
    });
  }

  catchUp(): void {
    const { chain, refusal } = this;
    const outcome = chain?.outcome;
    byId('quotes', HTMLElement).classList.toggle('of-chain', chain !== undefined);
    exercise.hidden = byId('chain-close', HTMLElement).hidden = !chain;
    exercise.value = chain?.exercise ?? '';
    exercise.ariaInvalid = String(chain?.exercise === '');
    options.hidden = !this.file;
    saveButton.disabled = chain !== undefined && (!outcome || outcome instanceof Failure);
    // Lists that the user has opened stay open while nothing changes.
    const shown = [chain, outcome, refusal, denominationOf(this.page.draft.object('/market')).money];
    if (shown.every((part, at) => part === this.shown[at])) return;
    this.shown = shown;
    fill(status, ...refusal, ...(chain ? this.statusOf(chain) : []));
  }

  private statusOf({ fileName, read, outcome, exercise: chosen }: Chain): Child[] {
    const untold = [read.spot === undefined && 'spot', read.valuationDate === undefined && 'date'].filter(Boolean);
    const fit = () => {
      if (!outcome) return [note('Being fitted…')];
      if (!(outcome instanceof Failure))
        return reportOn(outcome, read, denominationOf(this.page.draft.object('/market')).money);
      return [
        complaint(
          chosen
            ? reasonOf(outcome)
            : 'The file does not say whether its options are European or American. Choose above.',
        ),
      ];
    };
    return [
      note(`${fileName}: ${counted(read.quotes.length, 'quote')}.`),
      untold.length > 0 &&
        notice(`The file gives no ${untold.join(' and no ')}, so the fit uses what stands under Market.`),
      ...read.notes.map(notice),
      ...fit(),
    ];
  }

  private adopt(fileName: string, read: FileChain): void {
    const { draft, underlying, reshaped } = this.page;
    const { name = desk.name, spot, valuationDate } = read;
    const isAnother = desk.asset === 'fx' ? read.name !== undefined : name !== desk.name;
    const chosen = isAnother ? '' : this.held?.exercise;
    // An example's rate must not pass for the user's.
    if (!this.held && isMadeUp(draft, 'spot', 'rate', 'valuationDate'))
      for (const key of ['rate', 'rateModel', 'dividendYield']) draft.set(`/market/${key}`, undefined);
    if (isAnother) {
      // A currency and dividends that were typed for a named underlying are that one's.
      if (marketName() !== undefined)
        for (const key of ['currency', 'dividends', 'dividendYield']) draft.set(`/market/${key}`, undefined);
      setDesk({ asset: 'equity', name, quantity: '' });
    }
    if (spot !== undefined) underlying.takeSpot(spot, isAnother);
    if (valuationDate !== undefined) draft.set('/market/valuationDate', valuationDate);
    else draft.ensureValuationDate();
    this.held = new Chain(draft, fileName, read);
    this.held.exercise ||= chosen ?? '';
    reshaped();
  }
}
