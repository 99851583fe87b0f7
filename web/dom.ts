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
  node.append(...children.filter((child) => child !== false && child !== undefined));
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

export interface Column<Row> {
  readonly heading: string;
  readonly kind: 'text' | 'figure';
  readonly cell: (row: Row) => Child;
}

/** A row's remark, if it has one, gets a line of its own under it. */
export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[], remarkOf?: (row: Row) => Child) {
  const headings = columns.map(({ heading, kind }) => element('th', { scope: 'col', class: kind }, heading));
  const lines = rows.flatMap((row) => {
    const remark = remarkOf?.(row);
    return [
      element('tr', {}, ...columns.map(({ kind, cell }) => element('td', { class: kind }, cell(row)))),
      remark ? element('tr', { class: 'remark' }, element('td', { colspan: `${columns.length}` }, remark)) : undefined,
    ];
  });
  return element('table', {}, element('thead', {}, element('tr', {}, ...headings)), element('tbody', {}, ...lines));
}
