import { element, note } from '../dom.ts';
import { inWords } from '../format.ts';
import { DEFAULT_GREEKS, GREEKS } from '../units.ts';
import type { Controls } from './controls.ts';
import { COUNT } from './kinds.ts';
import { fold, group, line } from './layout.ts';

/** What the form reads of GET /v1/methods. */
export interface MethodSummary {
  readonly type: string;
  readonly description: string;
  readonly parameters: readonly { readonly name: string; readonly default?: number }[];
}

function greekTicks(controls: Controls): HTMLElement {
  const { draft } = controls;
  const listed = draft.get('/greeks');
  const wanted = listed === undefined ? DEFAULT_GREEKS : draft.list('/greeks');
  if (Array.isArray(listed) && wanted.every((name) => GREEKS.some((greek) => greek === name)))
    controls.shown.add('/greeks');
  const ticks = GREEKS.map((greek) =>
    controls.tick(inWords(greek), `greek-${greek}`, wanted.includes(greek), (on) => {
      draft.set(
        '/greeks',
        GREEKS.filter((each) => (each === greek ? on : wanted.includes(each))),
      );
    }),
  );
  return element('div', { id: '/greeks', class: 'ticks', role: 'group', 'aria-label': 'Greeks' }, ...ticks);
}

export function methodFields(controls: Controls, methods: readonly MethodSummary[]): HTMLElement {
  const { draft } = controls;
  const { type = 'auto', ...given } = draft.object('/method');
  const chosen = methods.find((method) => method.type === type);
  const changeType = (to: string) => {
    const known = draft.remember('/method', draft.object('/method'));
    const parameters = methods.find((method) => method.type === to)?.parameters ?? [];
    draft.set('/method', { type: to, ...Object.fromEntries(parameters.map(({ name }) => [name, known[name]])) });
  };
  // Until the list of methods is here, the request's own parameters are all that is known.
  const parameters: MethodSummary['parameters'] = chosen?.parameters ?? Object.keys(given).map((name) => ({ name }));
  const fields = parameters.map(({ name, default: byDefault }) =>
    controls.text(inWords(name), `/method/${name}`, COUNT, {
      empty: byDefault === undefined ? 'default' : COUNT.show(byDefault),
      write: (value) => {
        draft.set('/method', { type, ...draft.object('/method'), [name]: value });
      },
    }),
  );
  const types = Object.fromEntries(methods.map((method) => [method.type, method.type]));
  return group(
    'Method',
    '/method',
    line(
      controls.choice('Method', '/method/type', types, { otherwise: 'auto', write: changeType, span: 2 }),
      ...fields,
    ),
    type !== 'auto' && note(chosen?.description),
    fold('Greeks', draft.get('/greeks') !== undefined, greekTicks(controls)),
  );
}
