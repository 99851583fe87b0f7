// Prices the papers' contracts, and prints their tables beside ours. docs/reference/validation.md has the errata.
import { format } from 'prettier';
import { price } from '../src/pricing/index.ts';
import { compare, type Entry, type Figure, PAPER_CONTRACTS, type PaperContract } from './validation-data.ts';

const CIR_TREES = ['bivariate-tree', 'wei', 'hst'];
const GREEKS = ['delta', 'gamma', 'vega'] as const;

const table = (heading: string[], rows: string[][]) =>
  [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const stepsOf = ({ steps, spaceSteps }: Entry) => (spaceSteps ? `${steps} × ${spaceSteps}` : String(steps));

const decimalsIn = (name: string) => (name === 'Costabile, Table 1' ? 3 : name.startsWith('Costabile') ? 4 : 6);

const side = ({ printed, ours }: Figure, decimals = 6) => `${printed.toFixed(decimals)} / ${ours.toFixed(6)}`;

function converged({ contract, market }: PaperContract): string {
  const tolerance = market.rateModel ? 1e-3 : 2e-5;
  const answer = price({ contract, market, method: { type: 'auto', tolerance }, greeks: [] });
  const decimals = market.rateModel ? 3 : answer.method.type === 'analytic' ? 6 : 4;
  return answer.price.toFixed(decimals);
}

/** A paper's column of one method for one contract, with each of its entries priced. */
function columnsOf(paperContract: PaperContract) {
  return Object.entries(paperContract.printed).map(([method, entries]) => ({
    lead: [paperContract.table.replace(/.*Table /, ''), paperContract.label, `\`${method}\``, stepsOf(entries.at(-1))],
    figures: entries.map((entry) => compare(paperContract, method, entry)),
  }));
}

function prices(paper: string): string {
  const chosen = PAPER_CONTRACTS.filter(({ table, market }) => table.startsWith(paper) && !market.rateModel);
  const rows = chosen.flatMap((paperContract) =>
    columnsOf(paperContract).map(({ lead, figures }) => {
      const gap = Math.max(...figures.map(({ price }) => Math.abs(price.ours - price.printed)));
      return [
        ...lead,
        side(figures.at(-1).price, decimalsIn(paperContract.table)),
        gap.toExponential(0),
        converged(paperContract),
      ];
    }),
  );
  return table(['Table', 'Contract', 'Method', 'Steps', 'Printed / ours', 'Largest gap', 'True'], rows);
}

function greeks(): string {
  const rows = PAPER_CONTRACTS.filter(({ printed }) => printed['finite-difference'])
    .flatMap(columnsOf)
    .map(({ lead, figures }) => [...lead, ...GREEKS.map((greek) => side(figures.at(-1)[greek]))]);
  return table(['Table', 'Contract', 'Method', 'Steps', 'Delta', 'Gamma', 'Vega'], rows);
}

function cir(): string {
  const rows = PAPER_CONTRACTS.filter(({ market }) => market.rateModel).map((paperContract) => [
    paperContract.table.replace(/.*Table /, ''),
    paperContract.label,
    ...CIR_TREES.map((method) => {
      const entry = paperContract.printed[method]?.at(-1);
      return entry ? side(compare(paperContract, method, entry).price) : 'left out';
    }),
    converged(paperContract),
  ]);
  return table(['Table', 'Contract', ...CIR_TREES.map((method) => `\`${method}\``), 'True'], rows);
}

const SECTIONS: [heading: string, contracts: string, table: () => string][] = [
  [
    'The article',
    'Tables 1 to 3 price a knock-out call with K = 100, H = 140, σ = 0.25, r = 0.1 and T = 1. Table 4 is a two-step ' +
      'put, Table 5 an early-ending call and Table 6 a sixteen-step put.',
    () => prices('Article'),
  ],
  [
    'The thesis',
    "Tables 2.5 to 2.7 use the article's call. Table 2.11 is its sixteen-step put with a volatility that rises from " +
      '0.2 to 0.5. Table 3.3 is a digital call with S = 150.',
    () => prices('Thesis'),
  ],
  ["The thesis's Greeks", 'Each cell is printed / ours.', greeks],
  [
    'The digital paper',
    'Down-and-out digital calls with S = 150, σ = 0.25, r = 0.1 and T = 1.',
    () => prices('Digital paper'),
  ],
  [
    'Costabile',
    'Knock-out calls with S = 95, K = 100, σ = 0.25, r = 0.1 and T = 1, whose barriers grow at δ a year: from 90 in ' +
      'Tables 1 to 3, from 94.9 in Table 4, and from 70 and 120 in Table 5.',
    () => prices('Costabile'),
  ],
  [
    'The thesis: a CIR rate',
    'Puts with S = K = 100 and σ = 0.25, under a rate with r = 0.06, κ = 0.5, θ = 0.1, ρ = −0.25 and volatility σr. ' +
      'Each cell is printed / ours in the row for 300 steps.',
    cir,
  ],
];

console.log(
  'A row shows the last entry of a printed column. Largest gap is the greatest distance between printed and ours ' +
    'over the whole column. True is the price from auto.',
);
for (const [heading, contracts, tableOf] of SECTIONS) {
  console.log(`\n${await format(`## ${heading}\n\n${contracts}\n\n${tableOf()}`, { parser: 'markdown' })}`);
}
