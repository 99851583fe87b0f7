// The controls of the desk's settings.
import { CHOICES, desk, onDesk, setDesk } from './desk.ts';
import { button, byId } from './dom.ts';

/** Each `data-switch` of the page gets a button for each choice of the setting that it names. */
function fillSwitch(group: HTMLElement): void {
  const key = group.dataset.switch as keyof typeof CHOICES;
  for (const [value, label] of Object.entries(CHOICES[key])) {
    const choice = button(label, () => {
      setDesk({ [key]: value });
    });
    const mark = () => (choice.ariaPressed = String(desk[key] === value));
    onDesk(mark, [key]);
    mark();
    group.append(choice);
  }
}

function bindText(key: 'pair' | 'quantity'): void {
  const input = byId(key, HTMLInputElement);
  input.addEventListener('input', () => {
    setDesk({ [key]: input.value });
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
}

export function bindSwitches(): void {
  document.querySelectorAll<HTMLElement>('[data-switch]').forEach(fillSwitch);
  bindText('pair');
  bindText('quantity');
  onDesk(showView, ['view', 'asset']);
  showView();
}
