// Nothing of the last underlying, product or unit may stay to pass for the new one's.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { useService } from '../service/harness.ts';
import {
  addressed,
  bookOutcome,
  downloaded,
  drop,
  field,
  figures,
  linkTo,
  press,
  sendingBook,
  settled,
  shown,
  type,
  useBrowser,
} from './browser.ts';

const [{ url }, open] = await Promise.all([useService({ WORKERS: '2' }), useBrowser()]);

const QUOTES = 'Expiry\tATM\t25D RR\t25D BF\n1Y\t9.5\t-1.2\t0.3';
const example = (name: string): [string, string] => [name, readFileSync(`examples/${name}`, 'utf8')];

it('takes the levels and the conventions from one pair to the next', async () => {
  const page = await open(url);
  await press(page, 'FX');
  const { contract, market } = await addressed(page);
  expect(contract.payoff.strike / market.spot).toBeCloseTo(1, 1);
  expect(await shown(page)).toBeGreaterThan(1e-3);

  const paste = async (text: string) => {
    await press(page, 'Smile');
    await page.getByRole('textbox', { name: 'Quotes' }).fill(text);
    await press(page, 'Price');
    return (await addressed(page)).market;
  };
  await paste(QUOTES);
  // The form remembers the quotes while the volatility is flat, with their conventions.
  await field(page, 'Volatility as').selectOption('flat');
  await page.getByLabel('Currency pair').fill('USDJPY');
  await field(page, 'Spot').clear();
  await field(page, 'Spot').pressSequentially('150');
  expect((await addressed(page)).contract.barrier.upper / 150).toBeCloseTo(contract.barrier.upper / market.spot, 4);
  expect((await paste(`${QUOTES}1`)).volatility).toMatchObject({ delta: 'spot', premiumAdjusted: true });

  // A later move of the spot is the market's, and leaves the contract alone.
  const before = (await addressed(page)).contract;
  await type(page, { Spot: '152' });
  expect((await addressed(page)).contract).toEqual(before);
  await page.getByLabel('Currency pair').fill('GBPUSD');
  expect((await addressed(page)).market.volatility.premiumAdjusted).toBeUndefined();

  const quoted = await paste('Expiry\tFwd pts\tATM bid\tATM ask\nMar-30\t25\t9\t10');
  expect(quoted.volatility.slices).toEqual([{ expiry: '2030-03-15', atm: 0.095 }]);
  expect(quoted.dividendYield.points).toEqual([{ time: '2030-03-15', value: 152.0025 }]);
});

it('keeps a strike at its rule, and a quantity with its kind of contract', async () => {
  const market = { spot: 1.1, volatility: 0.1, rate: 0.04, dividendYield: 0.02, valuationDate: '2027-01-15' };
  const contract = { payoff: { type: 'vanilla', option: 'call', strike: 1.1 }, maturity: '1Y' };
  const page = await open(linkTo(url, { contract, market }, 'asset=fx&pair=EURUSD&quantity=10m&'));
  await type(page, { Strike: 'atmf', Maturity: '2Y' });
  const forward = 1.1 * Math.exp((0.02 * 731) / 365);
  expect((await addressed(page)).contract.payoff.strike).toBeCloseTo(forward, 5);
  expect(await shown(page, 'forward', 'beside')).toBeCloseTo(forward, 10);
  expect(await page.locator('#beside').innerText()).toMatch(/Mon 15 Jan 29\s+731 days\s+Forward\s+1\.14495 USD/);
  await type(page, { Strike: '25D' });
  expect(await shown(page, 'delta')).toBeCloseTo(2.5e6, -3);
  expect(await page.locator('#greeks').innerText()).toMatch(/Delta\s+\S+\s+EUR.*Vega\s+\S+\s+USD per vol point/s);

  const quantity = page.getByLabel('Quantity', { exact: true });
  await field(page, 'Product').selectOption('One-touch');
  await type(page, { Payout: '1m' });
  const price = await shown(page);
  expect([await quantity.inputValue(), (await figures(page, '#quotations'))[1]]).toEqual(['', price]);
  await field(page, 'Product').selectOption('Vanilla');
  expect(await quantity.inputValue()).toBe('10m');
});

it("follows a note's term sheet as it is typed, and puts an error beside its field", async () => {
  const page = await open(url);
  await field(page, 'Product').selectOption('Autocallable');
  await field(page, 'Monitoring').selectOption('expiry');
  await field(page, 'Maturity').clear();
  await field(page, 'Maturity').pressSequentially('18m');
  await type(page, { Principal: '1000', 'Step-down': '5%' });
  await field(page, 'First call').selectOption({ label: '12M' });
  const { observations } = (await addressed(page)).contract;
  expect(observations.map(({ coupon }) => coupon)).toEqual(Array(6).fill(20));
  expect(observations.map(({ callLevel }) => callLevel).slice(2)).toEqual([undefined, 95, 90.25, 85.5]);
  for (const [text, message] of [
    ['lots', 'Coupon: "lots" is not a percentage'],
    ['-1', 'Coupon: Enter a number of at least 0%'],
  ]) {
    await type(page, { Coupon: text });
    await expect(shown(page)).rejects.toThrow(message);
    expect([
      await page.locator('#form .error').count(),
      await field(page, 'Coupon').getAttribute('aria-invalid'),
    ]).toEqual([1, 'true']);
  }

  await field(page, 'Product').selectOption('Accumulator');
  await field(page, 'Settles every').selectOption('month');
  await shown(page);
  await settled(page, 'solve');
  await page.getByRole('button', { name: /^Use/ }).click();
  expect(await shown(page)).toBeCloseTo(0, 1);
  expect(await page.locator('#calls').isVisible()).toBe(false);
});

it("sorts a run's dropped files, downloads what it shows, and keeps each value in sight on a phone", async () => {
  const page = await open(url, { viewport: { width: 390, height: 800 } });
  const names = ['yesterday.json', 'history.csv', 'book.csv', 'today.json'];
  await sendingBook(page, () =>
    drop(
      page,
      names.map((name) => example(`evening/${name}`)),
    ),
  );
  expect(await bookOutcome(page)).toBe('evening/book.csv: 4 trades priced');
  expect(await page.locator('.read-as').last().innerText()).toBe(
    'Buy USD 2m call 150, up-and-out 158, 14 Dec 26 to 14 Jun 27',
  );
  const vega = (await figures(page, '#book-totals .vega')).at(-1);
  await settled(page, 'book-vega');
  await page.getByLabel('Market of the risk').selectOption('USDJPY');
  const byQuote = await figures(page, '.maps > :first-child');
  expect(byQuote.reduce((sum, each) => sum + each) / vega).toBeCloseTo(1, 2);

  for (const [units, heading, factor] of [
    ['Desk units', 'Vega (currency per vol point)', 1],
    ['Plain', 'Vega (currency per 1.00 of vol)', 100],
  ] as const) {
    await press(page, units);
    const rows = parse(await downloaded(page, 'Download CSV'), { columns: true, bom: true });
    expect([rows[3].Currency, rows[3][heading] / vega]).toEqual(['JPY', expect.closeTo(factor, 9)]);
  }

  const ends = await page
    .locator('#book-totals data, #book-profit data, .sheet td:nth-child(2)')
    .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
  expect(Math.max(...ends)).toBeLessThan(390 - 8);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);

  await sendingBook(page, () => press(page, 'Remove evening/yesterday.json'));
  await bookOutcome(page);
  expect(await page.locator('#profit').isVisible()).toBe(false);
  await drop(page, [['broken.json', '{"ACME": ']]);
  await page.getByText('This is not JSON').waitFor();
  expect(await page.locator('#book-totals data').count()).toBe(0);
});
