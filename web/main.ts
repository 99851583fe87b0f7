import type { PriceAnswer } from '../src/api/answer.ts';
import type { PriceRequestInput } from '../src/api/request.ts';
import { Failure, post } from './api.ts';
import { BookView } from './book/panel.ts';
import { type Desk, desk, onDesk, setDesk } from './desk.ts';
import { byId, onClick } from './dom.ts';
import { asJson, Draft, type JsonObject } from './draft.ts';
import { takeDrops } from './drops.ts';
import { EXAMPLES, FIRST_EXAMPLE, settingsFor, SMILE_EXAMPLE } from './examples.ts';
import { Form } from './form/form.ts';
import { applyStrikeRule, STRIKE_AT } from './form/strike.ts';
import { onEditorChange, onJsonEdit, showJson, showJsonErrors } from './json-view.ts';
import { askForKey } from './key.ts';
import { Latest } from './latest.ts';
import type { Priced } from './panel.ts';
import { ConvergencePlot } from './plots/convergence.ts';
import { CorridorPlot } from './plots/corridor.ts';
import { LadderPlot } from './plots/ladder.ts';
import { BesidePanel } from './quote/beside.ts';
import { CallsPanel } from './quote/calls.ts';
import { quotePanel, showNoQuote, showQuote } from './quote/price.ts';
import { Quantities } from './quote/size.ts';
import { SolvePanel } from './quote/solve.ts';
import { addressOf, copy, curlOf, readAddress } from './share.ts';
import { ChainBox } from './smile/chain-box.ts';
import { FitPlots } from './smile/fit.ts';
import { ModelsPanel } from './smile/models.ts';
import { QuotesBox } from './smile/paste.ts';
import { bindSwitches } from './switches.ts';
import { Underlying } from './underlying.ts';

const TYPING_PAUSE = 120;

const draft = new Draft();
const form = new Form(draft, edited, reshaped);
const quotes = new Latest(quotePanel);
const ladder = new LadderPlot();
const solver = new SolvePanel(
  () => form.fields,
  (pointer, value) => {
    form.fields.get(pointer)?.write(value);
    reshaped();
  },
);
const underlying = new Underlying(draft, form.refresh.bind(form));
const quantities = new Quantities();
const book = new BookView(draft);
const pasted = new QuotesBox(draft, reshaped, (file) => {
  chains.open(file);
});
const chains: ChainBox = new ChainBox({ draft, underlying, reshaped, paste: pasted.paste.bind(pasted) });
/** These follow the draft, whether or not its contract has a price. */
const followers = [chains, pasted, new FitPlots(draft, chains), book];
const panels = [
  new BesidePanel(),
  solver,
  new CallsPanel(),
  new CorridorPlot(),
  ladder,
  new ModelsPanel(),
  new ConvergencePlot(),
];
const examples = byId('example', HTMLSelectElement);
let priced: Priced | undefined;

function refuse({ message, errors }: Failure): void {
  priced = undefined;
  quotes.cancel();
  showJsonErrors(errors);
  const [first = message, ...others] = form.showErrors(errors);
  showNoQuote(others.length > 0 ? `${first} And ${others.length} more.` : first);
  for (const panel of panels) panel.clear();
  for (const follower of followers) follower.catchUp();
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

/** Fills in what the request takes from elsewhere: its market from a chain, and its strike from a rule. */
async function complete(signal: AbortSignal): Promise<PriceRequestInput> {
  if (await chains.chain?.fit(signal)) {
    showDraft();
    for (const follower of followers) follower.catchUp();
  }
  if (form.faults.length > 0) throw new Failure('The term sheet cannot be read.', form.faults);
  await applyStrikeRule(draft, signal).finally(form.refresh.bind(form));
  // Once the service has priced it, it has this type.
  return asJson(draft.request) as PriceRequestInput;
}

function reprice(delay = 0): void {
  priced = undefined;
  quantities.follow(draft);
  for (const panel of panels) panel.expire();
  for (const follower of followers) follower.catchUp();
  void quotes.run({
    delay,
    ask: async (signal) => {
      const request = await complete(signal).finally(updateAddress);
      const answer = await post<PriceAnswer>('v1/price', request, signal);
      return { request, answer: { ...answer, warnings: [...(chains.chain?.warnings ?? []), ...answer.warnings] } };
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
  chains.close();
  quantities.reset();
  setDesk({ ...settings, ...(draft.get('/market/volatility/type') === 'fx-quotes' && { asset: 'fx' }) });
  underlying.settle();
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
    const strike = draft.get(STRIKE_AT);
    draft.load(request);
    if (draft.get(STRIKE_AT) !== strike) setDesk({ strike: '' });
    underlying.settle();
    form.render();
    edited();
  }
});

onEditorChange(() => {
  showDraft();
  // Text that was not JSON has just been dropped for the last request that was.
  reprice();
});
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

takeDrops(book.choices.slots, chains);
bindSwitches((before) => {
  if (underlying.follow(before) || desk.pair !== before.pair) reshaped();
});
onDesk(form.render.bind(form), ['view', 'asset', 'pair']);
onDesk(ladder.refresh.bind(ladder), ['units']);
onDesk(() => {
  updateAddress();
  if (priced) showQuote(priced);
  for (const part of [...panels, ...followers]) part.catchUp();
});

loadAddress();
void form.loadMethods();
