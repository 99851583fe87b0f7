import own from '../../examples/desk.csv';
import { Draft, type JsonObject } from '../draft.ts';
import { levelAway } from '../form/scale.ts';

/** A book with its own markets or, given a named one, a book with levels around that market's spot. */
export function sampleBook(named: [string, JsonObject] | undefined): File {
  if (!named) return new File([own], 'sample.csv');
  const [name, market] = named;
  const draft = new Draft({ contract: { maturity: 0.5 }, market });
  const at = (deviations: number) => levelAway(draft, deviations);
  const size = (sum: number) => Number((sum / at(0)).toPrecision(1));
  const rows = [
    ['Trade ID', 'Buy/Sell', 'Quantity', 'Product', 'Strike', 'Expiry', 'Lower', 'Upper', 'Payout'],
    ['T1', 'Buy', size(1e7), 'Up-and-out call', at(0), '6M', '', at(1.5), ''],
    ['T2', 'Sell', size(5e6), 'Down-and-in put', at(-0.3), '1Y', at(-1.5), '', ''],
    ['T3', 'Buy', size(8e6), 'Vanilla call', at(0.3), '3M', '', '', ''],
    ['T4', 'Sell', 1, 'Double no-touch', '', '3M', at(-1), at(1), 250_000],
    ['T5', 'Buy', 1, 'One-touch at hit', '', '1M', at(-0.6), '', 100_000],
  ];
  const lines = rows.map((row, index) =>
    [...row, index === 0 ? 'Market' : `"${name.replaceAll('"', '""')}"`].join(','),
  );
  return new File([lines.join('\n')], 'sample.csv');
}
