import type { FieldError } from '../src/input/refusal.ts';
import { Failure, failureOf } from './api.ts';
import { byId, element, onClick } from './dom.ts';
import { type JsonObject, parseRequest } from './draft.ts';

const area = byId('json', HTMLTextAreaElement);

export function showJson(request: JsonObject): void {
  area.value = JSON.stringify(request, undefined, 2);
}

export function showJsonErrors(errors: readonly FieldError[]): void {
  const items = errors.map(({ pointer, detail }) => element('li', {}, element('code', {}, pointer), ` ${detail}`));
  byId('json-errors', HTMLElement).replaceChildren(...items);
  area.ariaInvalid = String(errors.length > 0);
}

function readJson(): JsonObject | Failure {
  try {
    return parseRequest(area.value);
  } catch (error) {
    const detail = `The JSON cannot be read. ${failureOf(error).message}`;
    return new Failure(detail, [{ pointer: '', detail }]);
  }
}

export function onJsonEdit(listener: (request: JsonObject | Failure) => void): void {
  area.addEventListener('input', () => {
    listener(readJson());
  });
}

const EDITORS = { form: 'form', json: 'json-view' };

/** Binds the switch between the form and the JSON. */
export function onEditorChange(listener: () => void): void {
  for (const chosen of Object.keys(EDITORS)) {
    onClick(`show-${chosen}`, () => {
      if (byId(`show-${chosen}`, HTMLElement).ariaPressed === 'true') return;
      for (const [editor, id] of Object.entries(EDITORS)) {
        byId(id, HTMLElement).hidden = editor !== chosen;
        byId(`show-${editor}`, HTMLElement).ariaPressed = String(editor === chosen);
      }
      listener();
    });
  }
}
