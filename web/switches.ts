// The controls of the desk's settings.
import { CHOICES, type Desk, desk, onDesk, setDesk } from './desk.ts';
import { button, byId } from './dom.ts';

type Choose = (changes: Partial<Desk>) => void;

/** Each `data-switch` of the page gets a button for each choice of the setting that it names. */
function fillSwitch(group: HTMLElement, choose: Choose): void {
  const key = group.dataset.switch as keyof typeof CHOICES;
  for (const [value, label] of Object.entries(CHOICES[key])) {
    const choice = button(label, () => {
      choose({ [key]: value });
    });
    const mark = () => (choice.ariaPressed = String(desk[key] === value));
    onDesk(mark, [key]);
    mark();
    group.append(choice);
  }
}

function bindText(key: 'pair' | 'name' | 'quantity', choose: Choose): void {
  const input = byId(key, HTMLInputElement);
  input.addEventListener('input', () => {
    choose({ [key]: input.value });
  });
  onDesk(() => {
    if (input.value !== desk[key]) input.value = desk[key];
  }, [key]);
}

function showView(): void {
  document.body.dataset.view = desk.view;
  for (const part of document.querySelectorAll<HTMLElement>('[data-views]')) {
    part.hidden = !part.dataset.views?.split(' ').includes(desk.view);
  }
  byId('pair', HTMLElement).hidden = desk.asset !== 'fx';
  byId('name', HTMLElement).hidden = desk.asset === 'fx';
}

/** `chosen` hears of each change that the user makes, with the settings before it. */
export function bindSwitches(chosen: (before: Desk) => void): void {
  const choose: Choose = (changes) => {
    const before = { ...desk };
    setDesk(changes);
    chosen(before);
  };
  for (const group of document.querySelectorAll<HTMLElement>('[data-switch]')) fillSwitch(group, choose);
  for (const key of ['pair', 'name', 'quantity'] as const) bindText(key, choose);
  onDesk(showView, ['view', 'asset']);
  showView();
}
