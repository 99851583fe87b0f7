import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { COMMAND } from '../built.ts';
import { useService } from '../service/harness.ts';
import {
  addressed,
  bookOutcome,
  choose,
  chooseBook,
  downloaded,
  field,
  figures,
  plotted,
  press,
  sendingBook,
  settled,
  shown,
  type,
  useBrowser,
} from './browser.ts';

const [{ url, http }, open] = await Promise.all([useService(), useBrowser()]);

const corridor = (args: string, input?: string) =>
  execFileSync(process.execPath, [COMMAND, ...args.split(' ')], {
    input,
    encoding: 'utf8',
    env: { WORKERS: '1' },
    stdio: 'pipe',
  });
const guide = (name: string) => readFileSync(`docs/guide/${name}.md`, 'utf8').replace(/\s+/g, ' ');

it("prices the guide's book on its pasted smile, step by step, as the two files do", async () => {
  const page = await open(url);
  await press(page, 'FX');
  expect(await page.getByLabel('Currency pair').inputValue()).toBe('EURUSD');
  const market = { Spot: '1.09', 'Valuation date': '18 Dec 26', 'Domestic rate': '4', 'Foreign rate': '2.5' };
  await type(page, market);
  await press(page, 'Smile');
  await page.getByRole('textbox', { name: 'Quotes' }).fill(readFileSync('examples/fx-smile.tsv', 'utf8'));
  const { markets } = JSON.parse(readFileSync('examples/fx-market.json', 'utf8'));
  await expect.poll(async () => (await addressed(page)).market).toEqual(markets.EURUSD);
  expect(await shown(page)).toBeGreaterThan(1e-3);
  expect(await page.locator('#quote .state').innerText()).toBe('Alive');

  await chooseBook(page, readFileSync('examples/fx-book.csv'));
  expect(await bookOutcome(page)).toContain('5 trades priced');
  const { body } = await http
    .post('/v1/portfolio')
    .attach('book', 'examples/fx-book.csv')
    .attach('markets', 'examples/fx-market.json');
  const total = await page.locator('#book-totals .value data').first().getAttribute('value');
  expect(Number(total)).toBe(body.totals.EURUSD.value);
});

it("turns the guide's chain into a market, and prices its autocallable there, as the commands do", async () => {
  const page = await open(url);
  await press(page, 'Smile');
  await choose(page, 'Choose a chain', 'examples/chain.csv');
  await page.getByText('does not say whether its options are European or American').waitFor();
  await expect(shown(page)).rejects.toThrow('no price');
  await page.getByLabel('Exercise of the chain').selectOption('american');
  await expect(shown(page)).rejects.toThrow('Rate: A value is needed.');
  await type(page, { Rate: '4', Currency: 'USD' });
  await shown(page);
  await page.getByText('Dividends, calendar and rate model').click();
  await press(page, '+ Add dividend');
  await type(page, { 'Time, dividend 1': '18 Feb 27', 'Amount, dividend 1': '0.6' });
  await shown(page);
  const written = corridor('calibrate examples/chain.csv --rate 4% --exercise american --dividend 2027-02-18:0.6');
  const { ACME } = JSON.parse(written).markets;
  const { markets } = JSON.parse((await downloaded(page, 'Save market')).toString());
  expect(markets.ACME).toMatchObject({
    currency: 'USD',
    dividendYield: ACME.dividendYield,
    volatility: { slices: ACME.volatility.slices },
  });
  expect(await page.locator('#chain-status').innerText()).toContain('42 quotes of 4 expiries are fitted');
  await page.getByLabel('Expiry to plot').selectOption('21 Jan 28');
  expect(await plotted(page, 'implied')).toMatch(/at 21 Jan 28, with 14 spreads and 1 left out$/);

  await press(page, 'Price');
  await field(page, 'Product').selectOption('Autocallable');
  const { body } = await http.post('/v1/portfolio').attach('book', 'examples/autocall.csv').field('markets', written);
  const [{ price, errorEstimate }] = body.positions;
  expect(Math.abs((await shown(page)) - price)).toBeLessThanOrEqual(2 * errorEstimate);
  await settled(page, 'calls');
  const [never, , , ...dates] = await figures(page, '#calls');
  expect(never + dates.at(-1)).toBeCloseTo(1, 6);
  await settled(page, 'solve');
  const [coupon] = await figures(page, '#solve');
  for (const figure of [price.toFixed(2), `${(100 * coupon).toFixed(2)}%`, `${(100 * dates[0]).toFixed(0)}%`])
    expect(guide('note')).toContain(figure);
  await page.getByRole('button', { name: /^Use/ }).click();
  expect(await shown(page)).toBeCloseTo(100, 2);
  expect(Number(await field(page, 'Coupon').inputValue())).toBeCloseTo(100 * coupon, 5);
});

it("runs the guide's two-currency book over two days, as the command does", async () => {
  const page = await open(url);
  await press(page, 'Book');
  const files = { markets: 'today.json', "yesterday's markets": 'yesterday.json', 'a history': 'history.csv' };
  for (const [slot, name] of Object.entries(files)) {
    await choose(page, `Choose ${slot}`, `examples/evening/${name}`);
    await page.getByText(name).waitFor();
  }
  await page.getByLabel('JPY in USD').fill('0.00657');
  await sendingBook(page, () => choose(page, 'Choose a book', 'examples/evening/book.csv'));
  expect(await bookOutcome(page)).toBe('book.csv: 4 trades priced');
  const flags =
    '--markets @today.json --previous @yesterday.json --history @history.csv --currency USD --rate JPY:0.00657';
  const { total, totals } = JSON.parse(
    corridor(`price @book.csv ${flags} --format json`.replaceAll('@', 'examples/evening/')),
  );
  const sums = [total, totals.ACME, totals.USDJPY];
  expect(await figures(page, '#book-totals .value')).toEqual(sums.map(({ value }) => value));
  const causes = ['time', 'spot', 'rates', 'volatility', 'total'];
  expect(await figures(page, '#book-profit')).toEqual(causes.flatMap((cause) => sums.map(({ pnl }) => pnl[cause])));
  expect(await page.locator('#book-barriers').innerText()).toMatch(
    /FX-1\s+KO 158.*0\.56.*EQ-2.*Hit since 17 Dec 26: EQ-1.*EQ-3/s,
  );
  for (const figure of [total.value, total.pnl.total])
    expect(guide('evening')).toContain(Math.round(-figure).toLocaleString('en-US'));
});
