import type { FieldError } from '../../src/input/refusal.ts';
import { callForJson } from '../api.ts';
import { byId } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { barrierFields } from './barrier.ts';
import { contractFields } from './contract.ts';
import { Controls } from './controls.ts';
import { placeErrors } from './errors.ts';
import { marketFields } from './market.ts';
import { methodFields, type MethodSummary } from './method.ts';

function keepingFocus(redraw: () => void): void {
  const focused = document.activeElement?.id;
  redraw();
  if (focused) document.getElementById(focused)?.focus();
}

export class Form {
  private readonly root = byId('form', HTMLElement);
  private readonly controls: Controls;
  private methods: readonly MethodSummary[] = [];
  private errors: readonly FieldError[] = [];

  constructor(draft: Draft, edited: () => void) {
    this.controls = new Controls(draft, edited, () => {
      this.render();
      edited();
    });
  }

  render(): void {
    const { controls, methods } = this;
    const groups = [contractFields, barrierFields, marketFields, methodFields].map((make) => make(controls, methods));
    keepingFocus(() => {
      this.root.replaceChildren(...groups);
    });
  }

  showErrors(errors: readonly FieldError[]): void {
    this.errors = errors;
    placeErrors(this.root, errors);
  }

  /** If this fails, the form offers only the request's own method, and the price panel says what is wrong. */
  async loadMethods(): Promise<void> {
    const list = await callForJson<{ methods: MethodSummary[] }>('v1/methods').catch(() => undefined);
    if (!list) return;
    this.methods = list.methods;
    keepingFocus(() => {
      byId('/method', HTMLElement).replaceWith(methodFields(this.controls, this.methods));
    });
    placeErrors(this.root, this.errors);
  }
}
