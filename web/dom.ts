export type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | boolean | undefined>>;

/** Strings become text nodes. The page never parses HTML, so ids and messages stay text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'string') node.setAttribute(name, value);
    else if (value) node.toggleAttribute(name);
  }
  fill(node, ...children);
  return node;
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const node = element('button', attributes, label);
  node.addEventListener('click', onClick);
  return node;
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const node = document.getElementById(id);
  if (node instanceof kind) return node;
  throw new Error(`The page has no ${kind.name} with the id ${id}.`);
}

export function onClick(id: string, listener: () => void): void {
  byId(id, HTMLButtonElement).addEventListener('click', listener);
}

/** Replaces what a node holds. */
export function fill(node: HTMLElement, ...children: Child[]): void {
  node.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export const note = (text: Child): HTMLElement => element('p', { class: 'note' }, text);
export const notice = (text: string): HTMLElement => element('p', { class: 'notice' }, text);
export const complaint = (text: string): HTMLElement => element('p', { class: 'error' }, text);

/** A figure that shows all its digits under the pointer. */
export const exactly = (value: number, text: string): HTMLElement =>
  element('data', { value: `${value}`, title: `${value}` }, text);

/** A figure with its currency or unit after it, where there is one. */
export const withUnit = (figure: HTMLElement, unit: string | false | undefined): HTMLElement =>
  unit ? element('span', {}, figure, ' ', element('small', { class: 'unit' }, unit)) : figure;

/** For a table that may be wider than its card. */
export const scroller = (label: string, content: HTMLElement): HTMLElement =>
  element('div', { class: 'scroller', tabindex: '0', role: 'region', 'aria-label': label }, content);

/** Hands the user a file. */
export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(URL.revokeObjectURL.bind(URL, href), 60_000);
}

/** An item of a `dl`: a name, a figure, and notes on it. */
export const stat = (key: string, name: Child, figure: Child, ...notes: Child[]): HTMLElement =>
  element(
    'div',
    { class: `stat ${key}` },
    element('dt', {}, name),
    element('dd', {}, figure),
    ...notes.map((text) => text && element('dd', { class: 'note' }, text)),
  );

export interface Column<Row> {
  readonly heading: string;
  readonly unit?: string;
  readonly kind: 'text' | 'figure';
  readonly cell: (row: Row) => Child;
}

/** A row's remark, if it has one, gets a line of its own under it. */
export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[], remarkOf?: (row: Row) => Child) {
  const headings = columns.map(({ heading, unit, kind }) =>
    element('th', { scope: 'col', class: kind }, heading, unit && element('small', {}, unit)),
  );
  const lines = rows.flatMap((row) => {
    const remark = remarkOf?.(row);
    return [
      element('tr', {}, ...columns.map(({ kind, cell }) => element('td', { class: kind }, cell(row)))),
      remark
        ? element(
            'tr',
            { class: 'remark' },
            element('td', { colspan: `${columns.length}` }, element('div', {}, remark)),
          )
        : undefined,
    ];
  });
  return element('table', {}, element('thead', {}, element('tr', {}, ...headings)), element('tbody', {}, ...lines));
}
