import { byId } from './dom.ts';

const STORED_AS = 'corridor-key';

const dialog = byId('key-dialog', HTMLDialogElement);
const input = byId('key', HTMLInputElement);

/** A browser that blocks storage throws at the mere mention of it. The key then lasts until a reload. */
function inStorage<Value>(use: (storage: Storage) => Value): Value | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

let key = inStorage((storage) => storage.getItem(STORED_AS)) ?? undefined;
let asking: Promise<boolean> | undefined;
let declined = false;

export const currentKey = (): string | undefined => key;

/** The button that opens the prompt is there only once the service is known to need a key. */
const changeButton = byId('change-key', HTMLButtonElement);
changeButton.hidden = key === undefined;

export const needsKey = (): boolean => !changeButton.hidden;

function takeAnswer(): boolean {
  declined = dialog.returnValue !== 'use';
  if (!declined) {
    const given = input.value.trim();
    key = given;
    inStorage((storage) => {
      storage.setItem(STORED_AS, given);
    });
  }
  input.value = '';
  asking = undefined;
  return !declined;
}

/** Resolves to whether a key was given. Calls that wait at the same time share one prompt. */
export function askForKey(complaint = ''): Promise<boolean> {
  asking ??= new Promise((resolve) => {
    changeButton.hidden = false;
    byId('key-error', HTMLElement).textContent = complaint;
    dialog.returnValue = '';
    dialog.onclose = () => {
      resolve(takeAnswer());
    };
    dialog.showModal();
  });
  return asking;
}

/** After a 401: whether there is now another key to try. Someone who declined is not asked at every keystroke. */
export async function replaceKey(refused: string | undefined): Promise<boolean> {
  if (key !== refused) return true;
  return !declined && askForKey(refused === undefined ? '' : 'The service refused that key.');
}
