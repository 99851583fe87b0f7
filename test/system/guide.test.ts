import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { useService } from '../service/harness.ts';
import { addressed, bookOutcome, chooseBook, field, press, useBrowser } from './browser.ts';

const [{ url, http }, open] = await Promise.all([useService(), useBrowser()]);

it("prices the guide's book on its pasted smile, step by step, as the two files do", async () => {
  const page = await open(url);
  await press(page, 'FX');
  await page.getByLabel('Currency pair').fill('EURUSD');
  const market = { Spot: '1.09', 'Valuation date': '18 Dec 26', 'Domestic rate': '4', 'Foreign rate': '2.5' };
  for (const [label, text] of Object.entries(market)) await field(page, label).fill(text);
  await press(page, 'Smile');
  await page.getByRole('textbox', { name: 'Quotes' }).fill(readFileSync('examples/fx-smile.tsv', 'utf8'));
  const { markets } = JSON.parse(readFileSync('examples/fx-market.json', 'utf8'));
  await expect.poll(async () => (await addressed(page)).market).toEqual(markets.EURUSD);

  await chooseBook(page, readFileSync('examples/fx-book.csv'));
  expect(await bookOutcome(page)).toContain('5 trades priced');
  const { body } = await http
    .post('/v1/portfolio')
    .attach('book', 'examples/fx-book.csv')
    .attach('markets', 'examples/fx-market.json');
  const total = await page.locator('#book-totals .value data').first().getAttribute('value');
  expect(Number(total)).toBe(body.totals.EURUSD.value);
});
