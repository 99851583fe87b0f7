// The examples of the guide that are not blocks to run: its tables of products and models, and the smile to paste.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { calibrate, price } from '../../src/pricing/index.ts';
import { Draft } from '../../web/draft.ts';
import { productOf } from '../../web/form/products.ts';
import { readQuotes } from '../../src/sheets/quotes/read-quotes.ts';
import { examplesIn } from './markdown.ts';

const page = readFileSync('docs/guide/products.md', 'utf8');
const { contract, market } = JSON.parse(examplesIn(page)[0].text);
const { barrier, ...plain } = contract;

/** Each row of the tables with this first heading, as its name and its filled cells by heading. */
const rowsUnder = (first: string) =>
  (page.match(new RegExp(`^\\| ${first} .*\\n(?:\\|.*\\n)+`, 'gm')) ?? []).flatMap((table) => {
    const lines = table.trim().replaceAll('`', '').split('\n');
    const [[, ...headings], , ...rows] = lines.map((line) => line.split(/ *\| */).slice(1, -1));
    return rows.map(([name, ...cells]) => ({
      name,
      cells: headings.map((heading, at) => [heading, cells[at]]).filter(([, cell]) => cell),
    }));
  });

const requestFor = (terms) => ({ contract: terms, market: { ...market, valuationDate: '2026-12-18' }, greeks: [] });

it.each(rowsUnder('product'))('writes a $name as the workbench knows it', ({ name, cells }) => {
  const request = requestFor({ ...plain, ...Object.fromEntries(cells.map(([key, cell]) => [key, JSON.parse(cell)])) });
  const [product] = name.split(',');
  expect(productOf(new Draft(request), product)).toBe(product);
  expect(price(request)).toMatchObject({ state: 'alive', warnings: [] });
});

it.each(rowsUnder('term'))('changes the price of a put by: $name', ({ cells: [[heading, cell]] }) => {
  const put = { ...contract, payoff: { ...contract.payoff, option: 'put' } };
  const term = JSON.parse(`{${cell}}`);
  const answer = price(
    requestFor({ ...put, ...(heading.endsWith('barrier') ? { barrier: { ...barrier, ...term } } : term) }),
  );
  expect(answer.warnings).toEqual([]);
  expect(answer.price).not.toBeCloseTo(price(requestFor(put)).price, 3);
});

it('shows the same smile in the guide, in the file to paste and in the market file', () => {
  const pasted = readFileSync('examples/fx-smile.tsv', 'utf8');
  const { spot, volatility } = JSON.parse(readFileSync('examples/fx-market.json', 'utf8')).markets.EURUSD;
  expect(readFileSync('docs/guide/book.md', 'utf8')).toContain(pasted);
  expect(readQuotes(pasted, spot)).toMatchObject({ type: volatility.type, slices: volatility.slices });
});

it('gives the price under each model that the table of models shows', () => {
  const models = readFileSync('docs/guide/models.md', 'utf8');
  const request = JSON.parse(examplesIn(models)[0].text);
  const { stochastic, ...surface } = request.market.volatility;
  const fit = calibrate({ market: request.market }).heston;
  delete fit.errors;
  const rateModel = { type: 'cir', meanReversion: 0.5, longRunRate: 0.04, volatility: 0.1, correlation: 0.3 };
  const changes = [
    { volatility: 0.1 },
    { volatility: surface },
    {},
    { volatility: { ...surface, stochastic: { ...stochastic, mixing: 1 } } },
    { volatility: { type: 'heston', ...fit } },
    { volatility: 0.1, rateModel },
  ];
  const prices = changes.map((change) => price({ ...request, market: { ...request.market, ...change } }).price);
  expect(models.match(/0\.\d+(?= +\|$)/gm)).toEqual(prices.map((each) => each.toFixed(3)));
});
