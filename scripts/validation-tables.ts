// Prices the papers' contracts again, and rewrites the tables between the markers in docs/reference/validation.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { price } from '../src/pricing/index.ts';
import { compare, type Entry, type Figure, PAPER_CONTRACTS, type PaperContract } from './validation-data.ts';

const PAGE = 'docs/reference/validation.md';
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

const TABLES: Record<string, () => string> = {
  article: () => prices('Article'),
  thesis: () => prices('Thesis'),
  greeks,
  digital: () => prices('Digital paper'),
  costabile: () => prices('Costabile'),
  cir,
};

const page = readFileSync(PAGE, 'utf8').replace(
  /<!-- table (\w+) -->[^]*?<!-- end -->/g,
  (_, name) => `<!-- table ${name} -->\n\n${TABLES[name]()}\n\n<!-- end -->`,
);
writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
