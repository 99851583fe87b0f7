import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { useService } from '../service/harness.ts';
import { field, linkTo, press, settled, shown, useBrowser } from './browser.ts';

const KEY = 'desk-key-1';
const [{ url, http }, keyed, open] = await Promise.all([useService(), useService({ API_KEYS: KEY }), useBrowser()]);

const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };

async function copied(page, button) {
  await press(page, button);
  await page.getByText('Copied', { exact: true }).waitFor();
  return page.evaluate('navigator.clipboard.readText()');
}

async function run(command, environment = {}) {
  const env = { PATH: process.env.PATH, ...environment };
  return JSON.parse((await promisify(execFile)('sh', ['-c', command], { env })).stdout);
}

describe('sharing', () => {
  it('opens a copied link in another browser as the same contract', async () => {
    const page = await open(linkTo(url, PRICE_EXAMPLES.curved.value), CLIPBOARD);
    await field(page, 'Lower growth').fill('-2%');
    const price = await shown(page);
    const link = await copied(page, 'Copy link');
    expect(link).toBe(page.url());

    const other = await open(link);
    expect(await shown(other)).toBe(price);
    expect(await field(other, 'Lower growth').inputValue()).toBe('-2');

    await other.goto(link.slice(0, -12));
    await other.getByText('The request in this address is damaged').waitFor();
    await expect(shown(other)).rejects.toThrow('no price');
  });

  it('copies a curl command that keeps quotes as text, also with no clipboard', async () => {
    const page = await open(linkTo(url, { ...PRICE_EXAMPLES.double.value, "it's $HOME ü": 1 }));
    await page.evaluate('delete Navigator.prototype.clipboard');
    await press(page, 'Copy as curl');
    const { errors } = await run(await page.getByRole('textbox', { name: 'Copy this text' }).inputValue());
    expect(errors).toEqual([{ pointer: "/it's $HOME ü", detail: expect.stringMatching(/^Unknown key\./) }]);
  });
});

describe('a service with keys', () => {
  it('asks for one until it is right, and keeps it out of the address and the command', async () => {
    const page = await open(keyed.url, CLIPBOARD);
    const enter = async (key) => {
      await page.locator('#key').fill(key);
      await page.keyboard.press('Enter');
    };
    await enter('wrong');
    await page.getByText('The service refused that key.').waitFor();
    await enter(KEY);
    const price = await shown(page);
    expect(price).toBeCloseTo(1.458385, 6);
    await field(page, 'Method').selectOption('analytic');
    await shown(page);
    expect(page.url()).toBe(linkTo(keyed.url, { ...PRICE_EXAMPLES.double.value, method: { type: 'analytic' } }));

    const command = await copied(page, 'Copy as curl');
    expect(command).not.toContain(KEY);
    expect((await run(command, { CORRIDOR_KEY: KEY })).price).toBe(price);

    await page.reload();
    expect(await shown(page)).toBe(price);
  });

  it('does not ask again while someone who declined types', async () => {
    const page = await open(keyed.url);
    await press(page, 'Not now');
    await field(page, 'Spot').fill('100');
    expect(await (await settled(page, 'quote')).innerText()).toContain('The service needs a valid key');
    await press(page, 'API key');
    await page.locator('#key').fill(KEY);
    await press(page, 'Use key');
    await page.locator('#quote .price data').waitFor();
    expect(await shown(page)).toBeGreaterThan(2);
  });
});

it('serves the page under a policy, and again only when it has changed', async () => {
  const { headers } = await http
    .get('/')
    .expect(200)
    .expect('content-type', /^text\/html/);
  expect(headers['content-security-policy']).toContain("script-src 'self';");
  await http.get('/').set('if-none-match', headers.etag).expect(304);
});

it('opens /docs on its routes, and runs an example', async () => {
  const page = await open(url);
  await page.getByRole('link', { name: 'API docs' }).click();
  expect((await page.getByText('Price one contract').boundingBox()).y).toBeLessThan(600);
  expect(await page.getByText('barrier periods').isVisible()).toBe(false);
  await page.getByText('Conventions and limits').click();
  expect(await page.getByText('barrier periods').isVisible()).toBe(true);
  await page.getByText('Price one contract').click();
  await press(page, 'Try it out');
  await press(page, 'Execute');
  const answer = page.locator('.live-responses-table .response');
  expect(await answer.locator('.response-col_status').innerText()).toBe('200');
  expect(await answer.innerText()).toContain('"price": 1.45838');
});
