// Files that are dropped on the page. Each goes to the slot that it falls on, else by its content, else to the open view.
import type { SlotName, Slots } from './book/slots.ts';
import { desk, setDesk } from './desk.ts';
import { contentOf } from './files.ts';
import type { ChainBox } from './smile/chain-box.ts';

async function openFiles(files: File[], target: Element | undefined, slots: Slots, chains: ChainBox): Promise<void> {
  const sorted = await Promise.all(files.map(async (file) => ({ file, content: await contentOf(file) })));
  const slot = target?.closest<HTMLElement>('[data-slot]')?.dataset.slot as SlotName | undefined;
  const [{ file, content }] = sorted;
  const isQuotes =
    content === 'quotes' || (desk.view === 'smile' && (content === undefined || target?.closest('#quotes')));
  if (files.length === 1 && slot) await slots.put(slot, file);
  else if (files.length === 1 && isQuotes) chains.open(file);
  else {
    setDesk({ view: 'book' });
    await slots.sort(sorted);
  }
}

/** Anywhere on the page, since a browser would otherwise leave the page to open a file that missed its mark. */
export function takeDrops(slots: Slots, chains: ChainBox): void {
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      const [files, target] = [
        [...event.dataTransfer.files],
        event.target instanceof Element ? event.target : undefined,
      ];
      if (type === 'drop' && files.length > 0) void openFiles(files, target, slots, chains);
    });
  }
}
