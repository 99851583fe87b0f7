import type { FieldError } from '../../src/input/refusal.ts';
import { callForJson } from '../api.ts';
import { desk } from '../desk.ts';
import { byId, fill } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { barrierFields } from './barrier.ts';
import { contractFields } from './contract.ts';
import { type BoundField, Controls } from './controls.ts';
import { faultsOf, placeErrors } from './errors.ts';
import { marketFields } from './market.ts';
import { methodFields, type MethodSummary } from './method.ts';
import { otherFields } from './others.ts';

/** Text that is being typed stays, with its caret, while it stands for the same value. The form is marked meanwhile, since the focus leaves it. */
function keepingFocus(form: HTMLElement, redraw: () => void): void {
  const old = document.activeElement;
  const typed = old instanceof HTMLInputElement && old.type === 'text' ? old : undefined;
  const [text, start, end] = [typed?.value ?? '', typed?.selectionStart ?? 0, typed?.selectionEnd ?? 0];
  form.classList.add('redrawing');
  redraw();
  form.classList.remove('redrawing');
  const fresh = old?.id ? document.getElementById(old.id) : null;
  if (!fresh || fresh === old) return;
  fresh.focus({ preventScroll: true });
  if (!typed || !(fresh instanceof HTMLInputElement) || fresh.dataset.holds !== typed.dataset.holds) return;
  fresh.value = text;
  fresh.setSelectionRange(start, end);
}

export class Form {
  private readonly root = byId('form', HTMLElement);
  private readonly newControls: () => Controls;
  private controls: Controls;
  private methods: readonly MethodSummary[] = [];
  private errors: readonly FieldError[] = [];

  /** `reshaped` is for an edit after which the form must be drawn again. */
  constructor(draft: Draft, edited: () => void, reshaped: () => void) {
    this.newControls = () => new Controls(draft, edited, reshaped);
    this.controls = this.newControls();
  }

  /** The fields that take text, by pointer. */
  get fields(): ReadonlyMap<string, BoundField> {
    return this.controls.fields;
  }

  get faults(): FieldError[] {
    return faultsOf(this.controls);
  }

  refresh(): void {
    this.controls.refresh();
  }

  render(): void {
    const controls = (this.controls = this.newControls());
    const [contract, market] = [[contractFields(controls), ...barrierFields(controls)], marketFields(controls)];
    // A smile's conventions then stand beside its quotes.
    const groups = desk.view === 'smile' ? [market, ...contract] : [...contract, market];
    keepingFocus(this.root, () => {
      fill(this.root, ...groups, methodFields(controls, this.methods), otherFields(controls));
    });
    this.showErrors(this.errors);
  }

  /** Gives each error in the form's words. */
  showErrors(errors: readonly FieldError[]): string[] {
    this.errors = errors;
    return placeErrors(this.root, this.controls, errors);
  }

  /** If this fails, the form offers only the request's own method, and the price panel says what is wrong. */
  async loadMethods(): Promise<void> {
    const list = await callForJson<{ methods: MethodSummary[] }>('v1/methods').catch(() => undefined);
    if (!list) return;
    this.methods = list.methods;
    keepingFocus(this.root, () => {
      byId('/method', HTMLElement).replaceWith(methodFields(this.controls, this.methods));
    });
    this.showErrors(this.errors);
  }
}
