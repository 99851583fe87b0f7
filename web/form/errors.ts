import type { FieldError } from '../../src/input/refusal.ts';
import { Misread } from '../../src/sheets/text.ts';
import { element } from '../dom.ts';
import { parentOf } from '../draft.ts';
import { inPercentTerms, reworded, sentenceOf } from '../wording.ts';
import type { Controls } from './controls.ts';
import { PERCENT } from './kinds.ts';
import { spotOf } from './scale.ts';

/** A term sheet has one field for a term of all observations. */
const sharedBy = (pointer: string): string => pointer.replace(/(?<=^\/contract\/observations\/)\d+(?=\/)/, '*');

/** The field at the pointer or, failing that, the nearest list or group that holds it. */
const nearest = (form: HTMLElement, pointer: string): HTMLElement =>
  pointer === '' ? form : (document.getElementById(pointer) ?? nearest(form, parentOf(pointer)));

/** Text that the form could not read is explained by the form, since the service takes fewer ways of writing it. */
function wordsFor({ draft, fields }: Controls, id: string, { pointer, detail }: FieldError): string {
  const field = fields.get(id);
  const item = /^(?:\/(\d+))?$/.exec(pointer.slice(id.length));
  if (!field || !item) return sentenceOf({ pointer, detail });
  const value = field.get();
  const read = typeof value === 'string' ? field.kind.read(value, spotOf(draft)) : undefined;
  const fault =
    read instanceof Misread ? read.detail : reworded(field.kind === PERCENT ? inPercentTerms(detail) : detail);
  return `${field.label}${item[0] ? `, item ${Number(item[1]) + 1}` : ''}: ${fault}`;
}

/** Of the fields whose text does not reach the request, and so cannot be refused by the service. */
export function faultsOf({ fields }: Controls): FieldError[] {
  return [...fields].flatMap(([pointer, { get, empty }]) => {
    const isFaulty =
      pointer.includes('/*/') && typeof get() !== 'number' && (get() !== undefined || empty === undefined);
    return isFaulty ? { pointer, detail: 'A value is needed.' } : [];
  });
}

/** Replaces the messages in the form, and gives their words. */
export function placeErrors(form: HTMLElement, controls: Controls, errors: readonly FieldError[]): string[] {
  for (const message of form.querySelectorAll('.error')) message.remove();
  for (const field of form.querySelectorAll('[aria-invalid]')) {
    field.removeAttribute('aria-invalid');
    field.removeAttribute('aria-describedby');
  }
  const placed = errors.map(({ pointer, detail }) => ({
    pointer: controls.fields.has(sharedBy(pointer)) ? sharedBy(pointer) : pointer,
    detail,
  }));
  const distinct = new Map(placed.map((error) => [JSON.stringify(error), error]));
  return [...distinct.values()].map((error, index) => {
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
