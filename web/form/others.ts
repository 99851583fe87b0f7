// Whatever a request holds that the form has no field for, so that nothing is priced unseen.
import { type Child, element } from '../dom.ts';
import { isContainer, parentOf, pointerWithin } from '../draft.ts';
import type { Controls } from './controls.ts';
import { group } from './layout.ts';

const LONGEST = 120;

function unshown({ draft, shown }: Controls): string[] {
  const entered = new Set(['']);
  for (const pointer of shown) for (let at = parentOf(pointer); !entered.has(at); at = parentOf(at)) entered.add(at);
  const within = (pointer: string, value: unknown): string[] => {
    if (shown.has(pointer)) return [];
    if (!entered.has(pointer) || !isContainer(value)) return [pointer];
    return Object.entries(value).flatMap(([key, item]) => within(pointerWithin(pointer, key), item));
  };
  return within('', draft.request);
}

/** To be drawn last. */
export function otherFields(controls: Controls): Child {
  const { draft } = controls;
  const lines = unshown(controls).map((pointer) => {
    const json = JSON.stringify(draft.get(pointer));
    const remove = () => {
      const list = draft.get(parentOf(pointer));
      if (Array.isArray(list)) list.splice(Number(pointer.split('/').at(-1)), 1);
      else draft.set(pointer, undefined);
    };
    return element(
      'div',
      { class: 'row' },
      element('code', {}, `${pointer}: ${json.length > LONGEST ? `${json.slice(0, LONGEST)}…` : json}`),
      controls.action('×', remove, { class: 'quiet', 'aria-label': `Remove ${pointer}` }),
    );
  });
  return lines.length > 0 && group('Also in the JSON', 'others', ...lines);
}
