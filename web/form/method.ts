import { element } from '../dom.ts';
import { inWords } from '../format.ts';
import { DEFAULT_GREEKS, GREEKS } from '../greeks.ts';
import { type Controls, group, line } from './controls.ts';

/** What the form reads of GET /v1/methods. */
export interface MethodSummary {
  readonly type: string;
  readonly description: string;
  readonly parameters: readonly { readonly name: string; readonly default?: number }[];
}

function greekTicks(controls: Controls): HTMLElement {
  const { draft } = controls;
  const wanted = () => (draft.get('/greeks') === undefined ? DEFAULT_GREEKS : draft.list('/greeks'));
  const ticks = GREEKS.map((greek) =>
    controls.tick(inWords(greek), `greek-${greek}`, wanted().includes(greek), (on) => {
      draft.set(
        '/greeks',
        GREEKS.filter((each) => (each === greek ? on : wanted().includes(each))),
      );
    }),
  );
  return element('div', { id: '/greeks', class: 'ticks', role: 'group', 'aria-label': 'Greeks' }, ...ticks);
}

export function methodFields(controls: Controls, methods: readonly MethodSummary[]): HTMLElement {
  const { draft } = controls;
  const chosen = methods.find(({ type }) => type === (draft.get('/method/type') ?? 'auto'));
  const changeType = (type: string) => {
    const parameters = methods.find((method) => method.type === type)?.parameters ?? [];
    const kept = parameters.map(({ name }) => [name, draft.get(`/method/${name}`)] as const);
    draft.set('/method', { type, ...Object.fromEntries(kept) });
  };
  const parameters = chosen?.parameters.map(({ name, default: byDefault }) =>
    controls.text(inWords(name), `/method/${name}`, {
      empty: `${byDefault ?? 'default'}`,
      write: (value) => {
        draft.set('/method', { type: chosen.type, ...draft.object('/method'), [name]: value });
      },
    }),
  );
  const types = Object.fromEntries(methods.map(({ type }) => [type, type]));
  return group(
    'Method',
    '/method',
    line(
      controls.choice('Method', '/method/type', types, { otherwise: 'auto', write: changeType, span: 2 }),
      ...(parameters ?? []),
    ),
    element('p', { class: 'note' }, chosen?.description),
    greekTicks(controls),
  );
}
