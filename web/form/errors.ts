import type { FieldError } from '../../src/input/refusal.ts';
import { Misread } from '../../src/sheets/text.ts';
import { element } from '../dom.ts';
import { parentOf } from '../draft.ts';
import { inPercentTerms, reworded, sentenceOf } from '../wording.ts';
import type { Controls } from './controls.ts';
import { PERCENT } from './kinds.ts';
import { spotOf } from './scale.ts';

/** The field at the pointer or, failing that, the nearest list or group that holds it. */
const nearest = (form: HTMLElement, pointer: string): HTMLElement =>
  pointer === '' ? form : (document.getElementById(pointer) ?? nearest(form, parentOf(pointer)));

/** Text that the form could not read is explained by the form, since the service takes fewer ways of writing it. */
function wordsFor({ draft, fields }: Controls, id: string, { pointer, detail }: FieldError): string {
  const field = fields.get(id);
  const item = /^(?:\/(\d+))?$/.exec(pointer.slice(id.length));
  if (!field || !item) return sentenceOf({ pointer, detail });
  const value = draft.get(id);
  const read = typeof value === 'string' ? field.kind.read(value, spotOf(draft)) : undefined;
  const fault =
    read instanceof Misread ? read.detail : reworded(field.kind === PERCENT ? inPercentTerms(detail) : detail);
  return `${field.label}${item[0] ? `, item ${Number(item[1]) + 1}` : ''}: ${fault}`;
}

/** Replaces the messages in the form, and gives their words. */
export function placeErrors(form: HTMLElement, controls: Controls, errors: readonly FieldError[]): string[] {
  for (const message of form.querySelectorAll('.error')) message.remove();
  for (const field of form.querySelectorAll('[aria-invalid]')) {
    field.removeAttribute('aria-invalid');
    field.removeAttribute('aria-describedby');
  }
  return errors.map((error, index) => {
    const target = nearest(form, error.pointer);
    const words = wordsFor(controls, target.id, error);
    const message = element('p', { id: `error-${index}`, class: 'error' }, words);
    if (target.matches('input, select')) {
      target.ariaInvalid = 'true';
      target.setAttribute('aria-describedby', message.id);
    }
    (target.closest('.line, .row, .ticks') ?? target).append(message);
    target.closest('details')?.toggleAttribute('open', true);
    return words;
  });
}
