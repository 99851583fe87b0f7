// The files of a run: the book, today's markets, an earlier day's, and the history. Each has a slot on the page.
import { failureOf } from '../api.ts';
import { button, byId, complaint, element, fill } from '../dom.ts';
import { chooseFile, type Content, TABLES, textOf } from '../files.ts';
import { counted, formatDate } from '../format.ts';
import { dateOf, type MarketFile, readMarketFile } from '../markets.ts';

const SLOTS = {
  book: { title: 'Book', hint: 'CSV or .xlsx, a trade a row', noun: 'a book', accept: TABLES },
  markets: { title: 'Markets', hint: 'JSON, by name', noun: 'markets', accept: '.json' },
  previous: {
    title: 'Yesterday',
    hint: "Its markets, for the day's profit",
    noun: "yesterday's markets",
    accept: '.json',
  },
  history: { title: 'History', hint: 'Closes, lows and highs', noun: 'a history', accept: TABLES },
};

export type SlotName = keyof typeof SLOTS;

export interface Held {
  /** A copy, since a browser cannot send a file again that has changed on disk. */
  readonly file: File;
  /** Tells one choice of a file from the next. */
  readonly serial: number;
  readonly markets?: MarketFile;
  readonly fault?: string;
}

export class Slots {
  readonly held: Partial<Record<SlotName, Held>> = {};
  private readonly changed: (slot: SlotName) => void;
  private serial = 0;

  constructor(changed: Slots['changed']) {
    this.changed = changed;
    this.draw();
  }

  async put(slot: SlotName, file: File): Promise<void> {
    this.set(slot, await this.read(file, slot === 'markets' || slot === 'previous'));
  }

  /** Each goes by its content. Of two market files, the one with the earlier date is yesterday's. */
  async sort(files: readonly { file: File; content: Content | undefined }[]): Promise<void> {
    const all = await Promise.all(files.map(({ file, content }) => this.read(file, content === 'markets')));
    const markets = all.filter((_, at) => files[at].content === 'markets');
    const date = (held: Held | undefined) => dateOf(held?.markets?.markets);
    for (const held of markets.sort((one, other) => date(one).localeCompare(date(other)))) {
      const standing = this.held.markets;
      const isEarlier = date(held) !== '' && date(held) < date(standing);
      if (date(standing) !== '' && date(standing) < date(held)) this.held.previous = standing;
      this.set(isEarlier ? 'previous' : 'markets', held);
    }
    for (const [at, { content }] of files.entries())
      if (content !== 'markets') this.set(content === 'history' ? 'history' : 'book', all[at]);
  }

  private async read(original: File, isJson: boolean): Promise<Held> {
    const serial = ++this.serial;
    try {
      const file = new File([await original.arrayBuffer()], original.name);
      return { file, serial, ...(isJson && { markets: readMarketFile(await textOf(file)) }) };
    } catch (error) {
      return { file: original, serial, fault: failureOf(error).message };
    }
  }

  private set(slot: SlotName, held: Held | undefined): void {
    this.held[slot] = held;
    this.draw();
    this.changed(slot);
  }

  private draw(): void {
    const focused = document.activeElement?.closest<HTMLElement>('[data-slot]')?.dataset.slot;
    fill(byId('book-files', HTMLElement), ...(Object.keys(SLOTS) as SlotName[]).map((slot) => this.slotOf(slot)));
    document.querySelector<HTMLElement>(`[data-slot="${String(focused)}"] button`)?.focus();
  }

  private slotOf(slot: SlotName): HTMLElement {
    const { title, hint, noun, accept } = SLOTS[slot];
    const { file, markets: { markets } = {} as Partial<MarketFile>, fault } = this.held[slot] ?? {};
    const facts = markets && [counted(Object.keys(markets).length, 'market'), formatDate(dateOf(markets))];
    const choose = chooseFile.bind(null, accept, (chosen) => void this.put(slot, chosen));
    return element(
      'div',
      { class: `slot ${file ? 'filled' : ''}`, 'data-slot': slot },
      element('strong', {}, title),
      button('Choose', choose, { 'aria-label': `Choose ${noun}` }),
      file &&
        button('×', this.set.bind(this, slot, undefined), { class: 'quiet', 'aria-label': `Remove ${file.name}` }),
      element('p', { class: 'note' }, file ? [file.name, ...(facts ?? [])].filter(Boolean).join(' · ') : hint),
      fault !== undefined && complaint(fault),
    );
  }
}
