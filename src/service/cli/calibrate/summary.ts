// What a calibration fitted and left out, for a person to read.
import type { CalibrationAnswer } from '../../../api/calibration.ts';
import { groupByReason } from '../../../sheets/chain/reasons.ts';
import { listed } from '../../../sheets/text.ts';
import type { Json } from './request.ts';

const HEADINGS = ['years', 'forward', 'at the money', 'fitted', 'inside spread', 'largest miss'];

const points = (volatility: number): string => `${(100 * volatility).toFixed(2)}%`;

function expiryTable({ smiles, quotes }: CalibrationAnswer): string[] {
  const rows = smiles.map(({ expiry, forward, atTheMoney }) => {
    const own = quotes.filter((quote) => quote.expiry === expiry);
    const inside = own.some((quote) => quote.inside !== undefined) ? own.filter((quote) => quote.inside).length : '';
    const miss = own.reduce((max, { error }) => Math.max(max, Math.abs(error)), 0);
    return [expiry.toFixed(4), forward.toPrecision(6), points(atTheMoney), own.length, inside, points(miss)].map(
      String,
    );
  });
  const widths = HEADINGS.map((heading, at) => Math.max(heading.length, ...rows.map((row) => row[at].length)));
  return [HEADINGS, ...rows].map((row) => row.map((cell, at) => cell.padStart(widths[at] + 2)).join(''));
}

function droppedLines({ dropped }: CalibrationAnswer, placeOf: (pointer: string) => string): string[] {
  return groupByReason(dropped).map(
    ({ reason, pointers }) =>
      `  ${pointers.length} left out. ${reason} (${listed([...new Set(pointers.map(placeOf))])})`,
  );
}

export function summaryOf(
  name: string,
  market: Json,
  answer: CalibrationAnswer,
  placeOf: (pointer: string) => string,
): string[] {
  const { quotes, dropped, smiles } = answer;
  const day = typeof market.valuationDate === 'string' ? ` on ${market.valuationDate}` : '';
  return [
    `${name} at ${String(market.spot)}${day}: ${quotes.length} quotes of ${smiles.length} expiries are fitted, and ${dropped.length} left out.`,
    ...expiryTable(answer),
    ...droppedLines(answer, placeOf),
  ];
}
