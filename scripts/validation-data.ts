// The figures that the papers print, for validation-tables.ts and the tests. docs/reference/methods.md names the papers.
import { readFileSync } from 'node:fs';
import { price, type PriceRequest } from '../src/pricing/index.ts';

const QUANTITIES = ['price', 'delta', 'gamma', 'vega'] as const;
type Quantity = (typeof QUANTITIES)[number];

export interface Entry extends Partial<Record<Quantity, number>> {
  readonly steps: number;
  readonly spaceSteps?: number;
  /** How far a faithful implementation may be from each printed quantity, in the order above. */
  readonly within: readonly number[];
}

export interface PaperContract extends Pick<PriceRequest, 'contract' | 'market'> {
  readonly table: string;
  readonly label: string;
  /** By method, in rising order of steps. */
  readonly printed: Readonly<Record<string, readonly Entry[]>>;
}

export interface Figure {
  readonly printed: number;
  readonly ours: number;
  readonly within: number;
}

export const PAPER_CONTRACTS: readonly PaperContract[] = JSON.parse(
  readFileSync(new URL('validation-data.json', import.meta.url), 'utf8'),
);

/** Each quantity that an entry prints, beside ours. */
export function compare({ contract, market }: PaperContract, type: string, entry: Entry): Record<string, Figure> {
  const { steps, spaceSteps, within } = entry;
  const quantities = QUANTITIES.filter((quantity) => quantity in entry);
  const method = { type, steps, ...(spaceSteps && { spaceSteps }) } as PriceRequest['method'];
  const answer = price({ contract, market, method, greeks: quantities.filter((quantity) => quantity !== 'price') });
  const ours = { price: answer.price, ...answer.greeks };
  return Object.fromEntries(
    quantities.map((quantity, i) => [quantity, { printed: entry[quantity], ours: ours[quantity], within: within[i] }]),
  );
}
