// The contract's price under each model that the market's surface allows, side by side.
import type { PriceAnswer } from '../../src/api/answer.ts';
import type { CalibrationAnswer } from '../../src/api/calibration.ts';
import { failureOf, post } from '../api.ts';
import { denominationOf } from '../desk.ts';
import { byId, complaint, element, exactly, fill, note, stat, withUnit } from '../dom.ts';
import { Draft } from '../draft.ts';
import { isSurface, STOCHASTIC, VOLATILITY } from '../form/smiles.ts';
import { errorOf, formatBound, formatShare, formatWithin } from '../format.ts';
import { Panel, type Priced } from '../panel.ts';
import { outlineOf } from '../plots/outline.ts';
import { reasonOf, reworded } from '../wording.ts';
import { calibrationOf } from './calibration.ts';

interface Model {
  readonly key: string;
  readonly name: string;
  /** Its `market.volatility`, and words for that. */
  readonly terms: () => Promise<{ volatility: unknown; remark: string }>;
}

/** Linear in total variance between expiries, and flat outside them. */
function atTheMoney({ smiles }: CalibrationAnswer, maturity: number): number {
  const before = smiles.findLast(({ expiry }) => expiry <= maturity) ?? smiles[0];
  const after = smiles.find(({ expiry }) => expiry > maturity) ?? before;
  if (before === after) return before.atTheMoney;
  const [start, end] = [before, after].map(({ atTheMoney: volatility, expiry }) => volatility ** 2 * expiry);
  return Math.sqrt((start + ((end - start) * (maturity - before.expiry)) / (after.expiry - before.expiry)) / maturity);
}

function modelsFor({ request }: Priced): Model[] {
  const draft = new Draft(request);
  const surface = { ...draft.object(VOLATILITY), stochastic: undefined };
  const stochastic = draft.object(STOCHASTIC);
  const flat = async () => {
    const volatility = atTheMoney(await calibrationOf(request.market), outlineOf(request).maturity);
    return { volatility, remark: `at the money, ${formatShare(volatility)}` };
  };
  const heston = async () => {
    const { errors, ...parameters } = (await calibrationOf(request.market)).heston;
    const remark = `misses quotes by up to ${(100 * errors.largest).toFixed(2)} vol points`;
    return { volatility: { type: 'heston', ...parameters }, remark };
  };
  const given = (volatility: unknown, remark: string) => () => Promise.resolve({ volatility, remark });
  const mixing = `mixing ${formatShare(Number(stochastic.mixing ?? 1), 0.01)}`;
  return [
    { key: 'flat', name: 'Black-Scholes', terms: flat },
    { key: 'local', name: 'Local volatility', terms: given(surface, 'fits the quotes') },
    { key: 'stochastic', name: 'Stochastic-local', terms: given({ ...surface, stochastic }, mixing) },
    { key: 'heston', name: 'Fitted Heston', terms: heston },
  ];
}

async function statOf({ key, name, terms }: Model, { request }: Priced, signal: AbortSignal): Promise<HTMLElement> {
  try {
    const { volatility, remark } = await terms();
    const body = { contract: request.contract, market: { ...request.market, volatility }, greeks: [] };
    const answer = await post<PriceAnswer>('v1/price', body, signal);
    const figure = exactly(answer.price, formatWithin(answer.price, errorOf(answer), 6));
    const doubts = answer.warnings
      .filter(({ code }) => code === 'tolerance-not-met')
      .map(({ message }) => reworded(message));
    return stat(
      key,
      name,
      withUnit(figure, denominationOf(request.market).money),
      `± ${formatBound(errorOf(answer))}`,
      remark,
      ...doubts,
    );
  } catch (error) {
    return stat(key, name, '–', complaint(reasonOf(failureOf(error))));
  }
}

export class ModelsPanel extends Panel<void> {
  private readonly output = byId('model-prices', HTMLElement);

  constructor() {
    super('models', 250);
  }

  /** Each price is shown as it comes, since one model may take a thousand times as long as another. */
  protected async ask(priced: Priced, signal: AbortSignal): Promise<void> {
    if (!isSurface(new Draft(priced.request))) {
      this.showNothing('With a surface, the price under each model appears here.');
      return;
    }
    const models = modelsFor(priced);
    const waiting = models.map(({ key, name }) => stat(key, name, '…'));
    fill(this.output, element('dl', {}, ...waiting));
    this.panel.classList.add('arriving');
    await Promise.all(
      models.map(async (model, index) => {
        const arrived = await statOf(model, priced, signal);
        if (!signal.aborted) waiting[index].replaceWith(arrived);
      }),
    );
  }

  override expire(): void {
    this.show();
    super.expire();
  }

  protected show(): void {
    this.panel.classList.remove('arriving');
  }

  protected showNothing(reason: string): void {
    fill(this.output, note(reason));
  }
}
