import type { FieldError } from '../../src/input/refusal.ts';
import { callForJson } from '../api.ts';
import { desk } from '../desk.ts';
import { byId, fill } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { barrierFields } from './barrier.ts';
import { contractFields } from './contract.ts';
import { Controls, type Field } from './controls.ts';
import { placeErrors } from './errors.ts';
import { marketFields } from './market.ts';
import { methodFields, type MethodSummary } from './method.ts';
import { otherFields } from './others.ts';

function keepingFocus(redraw: () => void): void {
  const focused = document.activeElement?.id;
  redraw();
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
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
  get fields(): ReadonlyMap<string, Field> {
    return this.controls.fields;
  }

  render(): void {
    const controls = (this.controls = this.newControls());
    const [contract, market] = [[contractFields(controls), ...barrierFields(controls)], marketFields(controls)];
    // A smile's conventions then stand beside its quotes.
    const groups = desk.view === 'smile' ? [market, ...contract] : [...contract, market];
    keepingFocus(() => {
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
    keepingFocus(() => {
      byId('/method', HTMLElement).replaceWith(methodFields(this.controls, this.methods));
    });
    this.showErrors(this.errors);
  }
}
