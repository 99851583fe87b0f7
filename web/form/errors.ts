import type { FieldError } from '../../src/input/refusal.ts';
import { element } from '../dom.ts';

/** The field at the pointer or, failing that, the nearest list or group that holds it. */
function nearest(form: HTMLElement, pointer: string): HTMLElement {
  if (pointer === '') return form;
  return document.getElementById(pointer) ?? nearest(form, pointer.slice(0, Math.max(0, pointer.lastIndexOf('/'))));
}

function attach(form: HTMLElement, { pointer, detail }: FieldError, id: string): void {
  const target = nearest(form, pointer);
  const message = element('p', { id, class: 'error' });
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) {
    const name = target.ariaLabel ?? target.labels?.[0].textContent ?? '';
    const item = /^\/(\d+)$/.exec(pointer.slice(target.id.length));
    message.textContent = `${name}${item ? `, item ${Number(item[1]) + 1}` : ''}: ${detail}`;
    target.ariaInvalid = 'true';
    target.setAttribute('aria-describedby', id);
    target.closest('.line, .row, .ticks')?.append(message);
  } else {
    message.textContent = target.id === pointer || pointer === '' ? detail : `${pointer}: ${detail}`;
    target.append(message);
  }
}

/** Replaces the messages in the form. */
export function placeErrors(form: HTMLElement, errors: readonly FieldError[]): void {
  for (const message of form.querySelectorAll('.error')) message.remove();
  for (const field of form.querySelectorAll('[aria-invalid]')) {
    field.removeAttribute('aria-invalid');
    field.removeAttribute('aria-describedby');
  }
  errors.forEach((error, index) => {
    attach(form, error, `error-${index}`);
  });
}
