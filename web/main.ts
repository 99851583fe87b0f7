import { PRICE_EXAMPLES } from '../openapi/examples.ts';
import type { PriceAnswer } from '../src/contract/schemas/answer.ts';
import type { PriceRequestInput } from '../src/contract/schemas/request.ts';
import { Failure, post } from './api.ts';
import { watchForBooks } from './book/panel.ts';
import { byId, onClick } from './dom.ts';
import { Draft, type JsonObject } from './draft.ts';
import { Form } from './form/form.ts';
import { onJsonEdit, showJson, showJsonErrors } from './json-view.ts';
import { askForKey } from './key.ts';
import { Latest } from './latest.ts';
import { ConvergencePlot } from './plots/convergence.ts';
import { CorridorPlot } from './plots/corridor.ts';
import { LadderPlot } from './plots/ladder.ts';
import { quotePanel, showNoQuote, showQuote } from './quote.ts';
import { addressOf, copy, curlOf, requestInAddress } from './share.ts';

const TYPING_PAUSE = 120;

const draft = new Draft();
const form = new Form(draft, edited);
const quotes = new Latest(quotePanel);
const plots = [new CorridorPlot(), new LadderPlot(), new ConvergencePlot()];
const examples = byId('example', HTMLSelectElement);

function showErrors(errors: Failure['errors']): void {
  form.showErrors(errors);
  showJsonErrors(errors);
}

function refuse(failure: Failure): void {
  quotes.cancel();
  showNoQuote(failure);
  showErrors(failure.errors);
  for (const plot of plots) plot.clear();
}

function reprice(delay = 0): void {
  const request = structuredClone(draft.request);
  for (const plot of plots) plot.expire();
  void quotes.run({
    delay,
    ask: (signal) => {
      history.replaceState(null, '', addressOf(request));
      return post<PriceAnswer>('v1/price', request, signal);
    },
    show: (answer) => {
      showQuote(answer);
      showErrors([]);
      // The service has priced it, so it has this type.
      for (const plot of plots) plot.update(request as PriceRequestInput);
    },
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

function load(request: JsonObject): void {
  draft.request = structuredClone(request);
  const same = Object.entries(PRICE_EXAMPLES).find(
    ([, { value }]) => JSON.stringify(value) === JSON.stringify(request),
  );
  examples.value = same?.[0] ?? '';
  showDraft();
  reprice();
}

function loadAddress(): void {
  try {
    load(requestInAddress() ?? PRICE_EXAMPLES.double.value);
  } catch {
    // Pricing an example instead would pass it off as the contract that was shared.
    draft.request = {};
    examples.value = '';
    showDraft();
    refuse(
      new Failure('The request in this address is damaged, perhaps cut short. Ask for it again, or pick an example.'),
    );
  }
}

function showView(view: 'form' | 'json'): void {
  byId('form', HTMLElement).hidden = view !== 'form';
  byId('json-view', HTMLElement).hidden = view !== 'json';
  for (const each of ['form', 'json']) byId(`show-${each}`, HTMLElement).ariaPressed = String(each === view);
  showDraft();
  // Text that was not JSON has just been dropped for the last request that was.
  reprice();
}

const ownRequest = new Option('Your own request', '');
ownRequest.disabled = true;
examples.append(ownRequest, ...Object.entries(PRICE_EXAMPLES).map(([name, { summary }]) => new Option(summary, name)));
examples.addEventListener('change', () => {
  load(PRICE_EXAMPLES[examples.value as keyof typeof PRICE_EXAMPLES].value);
});

onJsonEdit((request) => {
  if (request instanceof Failure) {
    refuse(request);
  } else {
    draft.request = request;
    edited();
  }
});

for (const view of ['form', 'json'] as const) {
  onClick(`show-${view}`, () => {
    if (byId(`show-${view}`, HTMLElement).ariaPressed !== 'true') showView(view);
  });
}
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

watchForBooks();
loadAddress();
void form.loadMethods();
