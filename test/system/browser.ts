import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type BrowserContextOptions, chromium, type FileChooser, type Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const path = process.env.CHROMIUM_PATH || candidates.find((candidate) => existsSync(candidate));
  if (!path) throw new Error('These tests need Chromium: install it, or set CHROMIUM_PATH.');
  return path;
}

/**
 * One browser for a test file. It gives `open`, which loads a page in a fresh profile. The test then fails if that
 * page throws, breaks its Content-Security-Policy or asks any other origin for anything, which is also blocked.
 */
export async function useBrowser() {
  const browser = await chromium.launch({ executablePath: findChromium() });
  afterAll(() => browser.close());
  return async function open(address: string, options: BrowserContextOptions = {}) {
    const context = await browser.newContext({ viewport: { width: 1400, height: 1000 }, locale: 'en-GB', ...options });
    const faults: string[] = [];
    await context.route(
      (url) => url.origin !== new URL(address).origin,
      (route) => {
        faults.push(`An outside request: ${route.request().url()}`);
        return route.abort();
      },
    );
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(address);
    return page;
  };
}

export const field = (page: Page, label: string) => page.locator('#form').getByLabel(label, { exact: true });

export const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

/** Waits until a panel is up to date, and gives it. */
export async function settled(page: Page, id: string) {
  await page.locator(`#${id}[aria-busy=false]`).waitFor({ state: 'attached' });
  return page.locator(`#${id}`);
}

/** The price or Greek on show, or a figure of another panel, to all its digits. */
export async function shown(page: Page, figure = 'price', within = 'quote') {
  const panel = await settled(page, within);
  const values = await page
    .locator(`#${within === 'quote' ? 'quote, #greeks' : within}`)
    .locator(`.${figure} data`)
    .all();
  if (values.length === 0) throw new Error(`There is no ${figure}: ${await panel.innerText()}`);
  return Number(await values[0].getAttribute('value'));
}

/** The request that the address holds. */
export async function addressed(page: Page) {
  await settled(page, 'quote');
  const fragment = await page.evaluate('location.hash');
  return JSON.parse(Buffer.from(String(fragment).replace(/.*request=/, ''), 'base64url').toString());
}

export const plotted = async (page: Page, id: string) =>
  (await settled(page, id)).locator('.chart').getAttribute('aria-label');

/** `file` is a path, or a name with its content. */
export async function choose(page: Page, button: string, file: Parameters<FileChooser['setFiles']>[0]) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, button)]);
  await chooser.setFiles(file);
}

/** Does something that prices the book, and waits until it is sent. */
export async function sendingBook(page: Page, act: () => Promise<unknown>) {
  await Promise.all([page.waitForRequest(/\/v1\/jobs\?/), act()]);
}

export async function chooseBook(page: Page, text: string | Buffer, encoding: BufferEncoding = 'utf8') {
  await press(page, 'Book');
  const file = { name: 'desk.csv', mimeType: 'text/csv', buffer: Buffer.from(text, encoding) };
  await sendingBook(page, () => choose(page, 'Choose a book', file));
}

/** Drops files on the page, each as its name and its text. */
export async function drop(page: Page, files: [string, string][]) {
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, text] of all) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent('.masthead', 'drop', { dataTransfer });
}

export async function downloaded(page: Page, button: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return readFileSync(await download.path());
}

export const figures = (page: Page, selector: string) =>
  page.locator(`${selector} data`).evaluateAll((all) => all.map(({ value }) => Number(value)));

/** Fills the form's fields by their labels. */
export async function type(page: Page, texts: Record<string, string>) {
  for (const [label, text] of Object.entries(texts)) await field(page, label).fill(text);
}

export async function bookOutcome(page: Page) {
  await settled(page, 'book-results');
  return page.locator('#book-status').innerText();
}

/** Without `settings`, such as `asset=fx&`, it is a link as the first release made them. */
export const linkTo = (url: string, request: unknown, settings = '') =>
  `${url}/#${settings}request=${Buffer.from(JSON.stringify(request)).toString('base64url')}`;
