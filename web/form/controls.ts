import { Misread } from '../../src/sheets/text.ts';
import { denominationOf } from '../desk.ts';
import { button, type Child, element } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { formatShare } from '../format.ts';
import { isDate, type Kind } from './kinds.ts';
import { spotOf } from './scale.ts';

export interface TextOptions {
  /** Shown while the field is empty: the default, or what leaving it out means. */
  readonly empty?: string;
  /** In place of the kind's. */
  readonly unit?: string;
  readonly write?: (value: unknown) => void;
  /** For a field whose value does not stand in the request as it is. */
  readonly get?: () => unknown;
  /** Of a term that many observations share: what 1 of it is in each, or undefined while they differ. */
  readonly inRequest?: () => number | undefined;
  /** How many of the form's three columns it takes. */
  readonly span?: 2 | 3;
}

interface ChoiceOptions extends Pick<TextOptions, 'span'> {
  /** What to show where the request has no word. */
  readonly otherwise?: string;
  readonly write?: (value: string) => void;
}

export interface Field {
  readonly label: string;
  readonly kind: Kind;
}

/** A field as it is drawn. One that has no `empty` needs a value. */
export interface BoundField extends Field, Pick<TextOptions, 'empty' | 'inRequest'> {
  readonly get: () => unknown;
  readonly write: (value: unknown) => void;
}

export const labelled = (label: string, id: string, control: HTMLElement, span = 1, aside?: Child): HTMLElement =>
  element('div', { class: `field span-${span}` }, element('label', { for: id }, label), aside, control);

/** Makes the inputs of one drawing of the form, bound to the draft. The id of each is its pointer. */
export class Controls {
  readonly draft: Draft;
  /** The inputs that take text, by pointer. */
  readonly fields = new Map<string, BoundField>();
  /** The pointers whose values the form shows, in a field or otherwise. */
  readonly shown = new Set<string>();
  /** For an edit that changes which fields there are. */
  readonly reshaped: () => void;
  private readonly onEdit: () => void;
  private readonly followers: (() => void)[] = [];

  constructor(draft: Draft, edited: () => void, reshaped: () => void) {
    this.draft = draft;
    this.onEdit = edited;
    this.reshaped = reshaped;
  }

  /** The currency of the spot, if it is known. */
  get money(): string | undefined {
    return denominationOf(this.draft.object('/market')).money;
  }

  /** Shows the request's values again, but for the one that is being typed. */
  refresh(): void {
    for (const follower of this.followers) follower();
  }

  /** Runs now and after each edit, for what depends on other fields. */
  follow(follower: () => void): void {
    this.followers.push(follower);
    follower();
  }

  text(label: string, pointer: string, kind: Kind, options: TextOptions = {}): HTMLElement {
    const aside = kind.isLevel && this.shareOfSpot(options.get ?? (() => this.draft.get(pointer)));
    return labelled(label, pointer, this.entry(pointer, { label, kind }, options), options.span, aside);
  }

  /** `choices` has the label of each value. */
  choice(label: string, pointer: string, choices: Record<string, string>, options: ChoiceOptions = {}): HTMLElement {
    const { otherwise = '', write, span } = options;
    const value = this.draft.get(pointer);
    if (typeof value === 'string') this.shown.add(pointer);
    const current = typeof value === 'string' ? value : otherwise;
    const all = Object.hasOwn(choices, current) ? choices : { ...choices, [current]: current };
    const select = element(
      'select',
      { id: pointer },
      ...Object.entries(all).map(([key, text]) => new Option(text, key)),
    );
    select.value = current;
    select.addEventListener('change', () => {
      if (write) write(select.value);
      else this.draft.set(pointer, select.value);
      this.reshaped();
    });
    return labelled(label, pointer, select, span);
  }

  tick(label: string, id: string, checked: boolean, write: (checked: boolean) => void): HTMLElement {
    const box = element('input', { id, type: 'checkbox', checked });
    box.addEventListener('change', () => {
      write(box.checked);
      this.reshaped();
    });
    return element('label', { class: 'tick' }, box, label);
  }

  /** A field that is true, or else left out. */
  flag(label: string, pointer: string): HTMLElement {
    const value = this.draft.get(pointer);
    if (typeof value === 'boolean') this.shown.add(pointer);
    return this.tick(label, pointer, value === true, (on) => {
      this.draft.set(pointer, on || undefined);
    });
  }

  /** A button that changes which fields there are. The focus then goes to `focus`. */
  action(label: string, act: () => void, attributes: Record<string, string | boolean>, focus?: string): HTMLElement {
    const onClick = () => {
      act();
      this.reshaped();
      if (focus) document.getElementById(focus)?.focus();
    };
    return button(label, onClick, attributes);
  }

  /** An input with its unit. Text that cannot be read goes into the request as it is, to be refused there. */
  entry(pointer: string, field: Field, options: TextOptions = {}): HTMLElement {
    const { draft } = this;
    const { kind } = field;
    const { empty, unit, inRequest, get = () => draft.get(pointer), write = draft.set.bind(draft, pointer) } = options;
    this.fields.set(pointer, { ...field, empty, inRequest, get, write });
    this.shown.add(pointer);
    const attributes = {
      'aria-label': field.label,
      autocomplete: 'off',
      spellcheck: 'false',
    };
    const input = element('input', { id: pointer, placeholder: empty, ...attributes });
    const suffix = element('span', { class: 'unit', 'aria-hidden': 'true' });
    const redraw = () => {
      const value = get();
      input.dataset.holds = JSON.stringify([value]);
      suffix.textContent = input.ariaDescription = unit ?? (kind.unit === 'money' ? this.money : kind.unit) ?? null;
      if (document.activeElement !== input) input.value = value === undefined ? '' : kind.show(value);
      suffix.hidden = !/^[-+\d.,]+$/.test(input.value || (empty ?? '0')) || typeof value === 'string';
    };
    input.addEventListener('input', () => {
      const text = input.value.trim();
      const read = text === '' ? undefined : kind.read(text, spotOf(draft));
      const value = read instanceof Misread ? text : read;
      if (pointer !== '/market/valuationDate' && [read].flat().some(isDate)) draft.ensureValuationDate();
      input.dataset.holds = JSON.stringify([value]);
      write(value);
      this.refresh();
      this.onEdit();
    });
    // Once left, it shows how it was read.
    input.addEventListener('blur', redraw);
    this.follow(redraw);
    return element('span', { class: `entry ${kind.unit === 'years' ? 'time' : ''}` }, input, suffix);
  }

  private shareOfSpot(get: () => unknown): HTMLElement {
    const aside = element('span', { class: 'aside', title: 'Of the spot' });
    this.follow(() => {
      const share = Number(get()) / (spotOf(this.draft) ?? NaN);
      aside.textContent = share > 0.001 && share < 10 ? formatShare(share, 0.001) : '';
    });
    return aside;
  }
}
