import type { PriceAnswer } from '../src/api/answer.ts';
import type { PriceRequestInput } from '../src/api/request.ts';
import { Failure, post } from './api.ts';
import { BookView } from './book/panel.ts';
import { type Desk, onDesk, setDesk } from './desk.ts';
import { byId, onClick } from './dom.ts';
import { asJson, Draft, type JsonObject } from './draft.ts';
import { EXAMPLES, FIRST_EXAMPLE, settingsFor, SMILE_EXAMPLE } from './examples.ts';
import { Form } from './form/form.ts';
import { onJsonEdit, showJson, showJsonErrors } from './json-view.ts';
import { askForKey } from './key.ts';
import { Latest } from './latest.ts';
import type { Priced } from './panel.ts';
import { ConvergencePlot } from './plots/convergence.ts';
import { CorridorPlot } from './plots/corridor.ts';
import { LadderPlot } from './plots/ladder.ts';
import { BesidePanel } from './quote/beside.ts';
import { quotePanel, showNoQuote, showQuote } from './quote/price.ts';
import { SolvePanel } from './quote/solve.ts';
import { addressOf, copy, curlOf, readAddress } from './share.ts';
import { FitPlots } from './smile/fit.ts';
import { ModelsPanel } from './smile/models.ts';
import { QuotesBox } from './smile/paste.ts';
import { bindSwitches } from './switches.ts';

const TYPING_PAUSE = 120;

const draft = new Draft();
const form = new Form(draft, edited, reshaped);
const quotes = new Latest(quotePanel);
const ladder = new LadderPlot();
const solver = new SolvePanel(
  () => form.fields,
  (pointer, value) => {
    draft.set(pointer, value);
    reshaped();
  },
);
/** These follow the draft, whether or not its contract has a price. */
const followers = [new QuotesBox(draft, reshaped), new FitPlots(draft), new BookView(draft)];
const panels = [new BesidePanel(), solver, new CorridorPlot(), ladder, new ModelsPanel(), new ConvergencePlot()];
const examples = byId('example', HTMLSelectElement);
let priced: Priced | undefined;

function refuse({ message, errors }: Failure): void {
  priced = undefined;
  quotes.cancel();
  showJsonErrors(errors);
  const [first = message, ...others] = form.showErrors(errors);
  showNoQuote(others.length > 0 ? `${first} And ${others.length} more.` : first);
  for (const panel of panels) panel.clear();
}

function showPriced(latest: Priced): void {
  priced = latest;
  showQuote(latest);
  showJsonErrors([]);
  form.showErrors([]);
  for (const panel of panels) panel.update(latest);
}

function updateAddress(): void {
  history.replaceState(null, '', addressOf(draft.request));
}

function reprice(delay = 0): void {
  // Once the service has priced it, it has this type.
  const request = asJson(draft.request) as PriceRequestInput;
  for (const panel of panels) panel.expire();
  for (const follower of followers) follower.catchUp();
  void quotes.run({
    delay,
    ask: async (signal) => {
      updateAddress();
      return { request, answer: await post<PriceAnswer>('v1/price', request, signal) };
    },
    show: showPriced,
    fail: refuse,
  });
}

function edited(): void {
  examples.value = '';
  reprice(TYPING_PAUSE);
}

function showDraft(): void {
  form.render();
  showJson(draft.request);
}

function reshaped(): void {
  showDraft();
  edited();
}

function load(request: JsonObject, settings: Partial<Desk>): void {
  draft.load(request);
  const same = Object.entries(EXAMPLES).find(([, { value }]) => JSON.stringify(value) === JSON.stringify(request));
  examples.value = same?.[0] ?? '';
  priced = undefined;
  setDesk({ ...settings, ...(draft.get('/market/volatility/type') === 'fx-quotes' && { asset: 'fx' }) });
  showDraft();
  reprice();
}

function loadAddress(): void {
  try {
    const { request = FIRST_EXAMPLE, settings } = readAddress();
    load(request, settings);
  } catch {
    // Pricing an example instead would pass it off as the contract that was shared.
    draft.load({});
    examples.value = '';
    showDraft();
    refuse(
      new Failure('The request in this address is damaged, perhaps cut short. Ask for it again, or pick an example.'),
    );
  }
}

function showEditor(editor: 'form' | 'json'): void {
  byId('form', HTMLElement).hidden = editor !== 'form';
  byId('json-view', HTMLElement).hidden = editor !== 'json';
  for (const each of ['form', 'json']) byId(`show-${each}`, HTMLElement).ariaPressed = String(each === editor);
  showDraft();
  // Text that was not JSON has just been dropped for the last request that was.
  reprice();
}

const ownRequest = new Option('Examples', '');
ownRequest.disabled = true;
examples.append(ownRequest, ...Object.entries(EXAMPLES).map(([name, { summary }]) => new Option(summary, name)));
examples.addEventListener('change', () => {
  const example = EXAMPLES[examples.value];
  load(example.value, settingsFor(example));
});

onJsonEdit((request) => {
  if (request instanceof Failure) {
    refuse(request);
  } else {
    draft.load(request);
    form.render();
    edited();
  }
});

for (const editor of ['form', 'json'] as const) {
  onClick(`show-${editor}`, () => {
    if (byId(`show-${editor}`, HTMLElement).ariaPressed !== 'true') showEditor(editor);
  });
}
onClick('quotes-sample', () => {
  load(SMILE_EXAMPLE.value, settingsFor(SMILE_EXAMPLE));
});
onClick('copy-curl', () => void copy(curlOf(draft.request)));
onClick('copy-link', () => void copy(addressOf(draft.request)));
onClick('change-key', () => {
  void askForKey().then((given) => {
    if (!given) return;
    void form.loadMethods();
    reprice();
  });
});
addEventListener('hashchange', loadAddress);

bindSwitches();
onDesk(form.render.bind(form), ['view', 'asset', 'pair']);
onDesk(ladder.refresh.bind(ladder), ['units']);
onDesk(() => {
  updateAddress();
  if (priced) showQuote(priced);
  for (const part of [...panels, ...followers]) part.catchUp();
});

loadAddress();
void form.loadMethods();
