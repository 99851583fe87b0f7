// Plots the fitted smiles through their quotes, and the local volatility. They need a market, and no contract.
import { Failure } from '../api.ts';
import { desk } from '../desk.ts';
import { byId } from '../dom.ts';
import type { Draft } from '../draft.ts';
import { spotOf } from '../form/scale.ts';
import { isSurface } from '../form/smiles.ts';
import { counted, formatShort } from '../format.ts';
import { Latest } from '../latest.ts';
import { Chart } from '../plots/chart.ts';
import { reasonOf } from '../wording.ts';
import { calibrationOf } from './calibration.ts';
import type { Chain } from './chain.ts';
import { coloured, drawingOf } from './drawing.ts';
import { type Slice, slicesOf } from './slices.ts';

const TYPING_PAUSE = 150;
/** Of a chain with more, one expiry is plotted at first, since the bars of all would hide each other. */
const MAX_EXPIRIES = 6;

function fitOf(slices: readonly Slice[]): string {
  const quotes = slices.flatMap(({ quotes: own, label }) => own.map((quote) => ({ ...quote, slice: label })));
  if (quotes.length === 0) return 'No quote of this expiry is fitted.';
  const { error, slice, label, strike } = quotes.reduce((worst, quote) =>
    Math.abs(quote.error) > Math.abs(worst.error) ? quote : worst,
  );
  const miss = 100 * Math.abs(error);
  const fit =
    miss < 0.001
      ? 'all within 0.001 vol points'
      : `at most ${miss.toFixed(3)} vol points off, at ${slice}, ${label ?? `strike ${formatShort(strike)}`}`;
  return [
    `Through ${counted(quotes.length, 'point')}: ${fit}.`,
    slices.some(({ spreads }) => spreads.length > 0) && 'A bar runs from bid to ask.',
    slices.some(({ dropped }) => dropped.length > 0) && 'A cross is a quote that was left out.',
  ]
    .filter(Boolean)
    .join(' ');
}

export class FitPlots {
  private readonly implied = new Chart(byId('implied', HTMLElement));
  private readonly local = new Chart(byId('local', HTMLElement));
  private readonly latest = new Latest(byId('implied', HTMLElement));
  private readonly choice = byId('smile-expiry', HTMLSelectElement);
  private readonly draft: Draft;
  private readonly source: { readonly chain: Chain | undefined };
  /** What the plots are of: a market as JSON, or a chain's outcome. */
  private plotted: unknown = '';
  private isChosen = false;

  constructor(draft: Draft, source: FitPlots['source']) {
    this.draft = draft;
    this.source = source;
  }

  catchUp(): void {
    const { draft } = this;
    const { chain } = this.source;
    const [market, outcome] = [JSON.stringify(draft.object('/market')), chain?.outcome];
    if (desk.view !== 'smile' || (chain ? outcome : market) === this.plotted) return;
    this.plotted = chain ? outcome : market;
    if (chain && !outcome) this.latest.expire();
    else if (chain || !isSurface(draft)) {
      this.latest.cancel();
      if (!outcome) this.showNothing('Drop a chain or paste quotes above to see the surface.');
      else if (outcome instanceof Failure) this.showNothing('Nothing to show until the chain is fitted.');
      else this.show(slicesOf(outcome, draft, chain?.read));
    } else {
      void this.latest.run({
        delay: TYPING_PAUSE,
        ask: () => calibrationOf(JSON.parse(market)),
        show: (answer) => {
          this.show(slicesOf(answer, draft));
        },
        fail: (failure) => {
          this.plotted = '';
          this.showNothing(reasonOf(failure));
        },
      });
    }
  }

  private show(slices: readonly Slice[]): void {
    const { choice } = this;
    const [all, spot] = [coloured(slices), spotOf(this.draft) ?? NaN];
    const isCrowded = all.length > MAX_EXPIRIES && all.some(({ spreads }) => spreads.length > 0);
    const usual = isCrowded ? all[all.length >> 1].label : '';
    const chosen =
      this.isChosen && ['', ...all.map(({ label }) => label)].includes(choice.value) ? choice.value : usual;
    choice.replaceChildren(new Option('All expiries', ''), ...all.map(({ label }) => new Option(label)));
    choice.value = chosen;
    choice.hidden = false;
    const draw = () => {
      const shown = all.filter(({ label }) => choice.value === '' || label === choice.value);
      this.implied.draw(drawingOf(shown, spot, false), fitOf(shown));
      this.local.draw(
        drawingOf(shown, spot, true),
        'The volatility that the spot has at each level, just before each expiry.',
      );
    };
    choice.onchange = () => {
      this.isChosen = true;
      draw();
    };
    draw();
  }

  private showNothing(reason: string): void {
    this.choice.hidden = true;
    for (const chart of [this.implied, this.local]) chart.clear(reason);
  }
}
