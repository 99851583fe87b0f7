import * as XLSX from '@e965/xlsx';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { useService } from '../service/harness.ts';
import { bookOutcome, chooseBook, downloaded, drop, press, sendingBook, useBrowser } from './browser.ts';

const [{ url, http }, open] = await Promise.all([useService({ WORKERS: '2' }), useBrowser()]);

const HEADER = 'id,payoff,option,strike,maturity,lower,upper,spot,volatility,rate,method,paths';
const trade = (id, spot = '95', method = ',') => `${id},vanilla,call,100,1,90,140,${spot},0.25,0.1,${method}`;
const bookOf = (...rows) => [HEADER, ...rows].join('\n');

const column = (page, index) => page.locator(`.sheet tbody tr:not(.remark) td:nth-child(${index})`).allTextContents();

it('round-trips a dropped book, with ids and messages as text', async () => {
  const ids = ['<img src=x onerror=alert(1)>', '007', '=1+1', 'Zürich &amp; co'];
  const book = bookOf(...ids.map((id) => trade(id)), trade('bad', '<b>95</b>'));
  const page = await open(url);
  await sendingBook(page, () => drop(page, [['<u>desk.csv', book]]));

  expect(await bookOutcome(page)).toBe('<u>desk.csv: 4 trades priced, 1 failed');
  expect(await column(page, 1)).toEqual([...ids, 'bad']);
  expect(await column(page, 2)).toEqual([...ids.map(() => '1.4584'), '']);
  expect(await page.locator('.remark .error').innerText()).toContain('"<b>95</b>"');
  expect(await page.locator('main :is(img, b, u)').count()).toBe(0);

  expect(Number(await page.locator('#book-totals .value data').getAttribute('value'))).toBeCloseTo(4 * 1.458385, 5);
  expect(await page.locator('#book-totals').innerText()).toContain('These leave out 1 trade that failed.');

  // On a phone the whole of an error can be read, however far the table is scrolled.
  await page.setViewportSize({ width: 340, height: 700 });
  await page.locator('.sheet').evaluate((sheet) => (sheet.scrollLeft = 300));
  const { x, width } = await page.locator('.remark .error').boundingBox();
  expect(x > 0 && x + width < 340).toBe(true);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);

  const rows = parse(await downloaded(page, 'Download CSV'), { columns: true, bom: true });
  expect(rows.map(({ Id }) => Id)).toEqual([ids[0], '007', "'=1+1", ids[3], 'bad']);
  expect(rows[4].Error).toContain('"<b>95</b>"');
});

it('adds up each currency on its own', async () => {
  const page = await open(url);
  await chooseBook(
    page,
    [`${HEADER},Currency`, ...['USD', 'JPY', 'USD'].map((code, id) => `${trade(id)},${code}`)].join('\n'),
  );
  await bookOutcome(page);
  expect(await page.locator('#book-totals .value').allTextContents()).toEqual([
    expect.stringMatching(/2\.9.*USD/),
    expect.stringMatching(/1\.4.*JPY/),
  ]);
});

it('pages through a long book in UTF-16, and finds the row that failed', async () => {
  const rows = Array.from({ length: 250 }, (_, index) => trade(`é${index}`, index === 222 ? '-1' : '95'));
  const page = await open(url);
  await chooseBook(page, `\ufeff${bookOf(...rows)}`, 'utf16le');
  expect(await bookOutcome(page)).toBe('desk.csv: 249 trades priced, 1 failed');
  await press(page, 'Next');
  await press(page, 'Next');
  expect(await column(page, 1)).toEqual(Array.from({ length: 50 }, (_, index) => `é${200 + index}`));
  await page.getByLabel('Only errors and warnings').check();
  expect(await column(page, 1)).toEqual(['é222']);
});

it('says why a file is refused, and prices it again when its dialect is set', async () => {
  const page = await open(url);
  await chooseBook(page, bookOf(trade('a')).replace('lower', 'lowr'));
  expect(await bookOutcome(page)).toBe('desk.csv was not priced');
  expect(await page.locator('#book-notes').innerText()).toContain('lowr');

  await chooseBook(
    page,
    'payoff,amount,maturity,valuationDate,spot,volatility,rate\ncash,5,03/04/2027,2027-01-04,1,0.2,0',
  );
  expect(await bookOutcome(page)).toBe('desk.csv: 0 trades priced, 1 failed');
  await page.getByLabel('Date order').selectOption('day-first');
  expect(await bookOutcome(page)).toBe('desk.csv: 1 trade priced');
});

it('prices a workbook with its own headings, shows what was skipped, and gives a workbook back', async () => {
  const text = `My book\n${HEADER.replace('lower', 'Floor')},Qty,<i>Hedge\n${trade('a')},-2,yes`;
  const page = await open(url);
  await press(page, 'Book');
  await page.getByLabel('Options for headings').fill('map=Floor:lower; keep=<i>Hedge');
  await chooseBook(page, XLSX.write(XLSX.read(text, { type: 'string' }), { type: 'buffer', bookType: 'xlsx' }));
  expect(await bookOutcome(page)).toBe('desk.csv: 1 trade priced');
  expect(await page.locator('main').innerText()).toMatch(/My book.*<i>Hedge.*-2\.9168.*yes/is);
  const { Trades } = XLSX.read(await downloaded(page, 'Download .xlsx')).Sheets;
  expect(XLSX.utils.sheet_to_json(Trades)).toMatchObject([
    { Id: 'a', 'Value (currency)': expect.closeTo(-2 * 1.458385, 5), '<i>Hedge': 'yes' },
  ]);
});

it('shows the progress of a slow book, cancels its job, and then prices the sample', async () => {
  const page = await open(url);
  const submitted = page.waitForResponse(/\/v1\/jobs\??$/);
  await chooseBook(page, bookOf(...Array.from({ length: 500 }, () => trade('slow', '95', 'monte-carlo,100000'))));
  const { id } = await (await submitted).json();
  const share = async () => Number(await page.locator('#book-progress').getAttribute('value'));
  await expect.poll(share, { timeout: 30_000 }).toBeGreaterThan(0);
  await press(page, 'Cancel');
  await expect.poll(async () => (await http.get(`/v1/jobs/${id}`)).body.status, { timeout: 30_000 }).toBe('cancelled');
  expect(await bookOutcome(page)).toBe('Cancelled');

  await sendingBook(page, () => press(page, 'Try the sample'));
  expect(await bookOutcome(page)).toMatch(/^sample\.csv: \d+ trades priced$/);
});
