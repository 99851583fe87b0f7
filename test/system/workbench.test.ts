import { describe, expect, it } from 'vitest';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { useService } from '../service/harness.ts';
import { addressed, field, linkTo, plotted, press, settled, shown, useBrowser } from './browser.ts';

const [{ url, http }, open] = await Promise.all([useService({ WORKERS: '2' }), useBrowser()]);

const double = PRICE_EXAMPLES.double.value;
const withSpot = (spot) => ({ ...double, market: { ...double.market, spot } });
const answerTo = async (request) => (await http.post('/v1/price').send(request).expect(200)).body;

describe('the examples', () => {
  it('each show the answer of the API, with a corridor and a ladder', async () => {
    const page = await open(url);
    // Kunitomo and Ikeda's series.
    expect(await shown(page)).toBeCloseTo(1.458385, 6);
    for (const [name, { value }] of Object.entries(PRICE_EXAMPLES)) {
      await page.getByLabel('Example').selectOption(name);
      const { price, greeks, method } = await answerTo(value);
      expect(await shown(page), name).toBe(price);
      if ('delta' in greeks) expect(await shown(page, 'delta'), name).toBe(greeks.delta);
      expect(await page.locator('.facts strong').innerText(), name).toBe(method.type);
      expect(await page.locator('#others').count(), name).toBe(0);
      expect(await plotted(page, 'corridor'), name).toMatch(/^(Lower|Upper), .*Spot/);
      expect(await plotted(page, 'ladder'), name).toMatch(/^Price against spot, with marks at (later )?(lower|upper)/);
    }
  });

  it("plot a chosen Greek, and the error of those of the papers' methods that apply", async () => {
    const page = await open(linkTo(url, PRICE_EXAMPLES['early-ending'].value));
    await shown(page);
    await page.getByLabel('Figure to plot').selectOption('gamma');
    expect(await plotted(page, 'ladder')).toBe('Gamma against spot, with marks at lower 70, upper 130, spot 100');
    // The study is asked for only in its own view.
    expect(await page.evaluate('performance.getEntries().some(({ name }) => name.endsWith("convergence"))')).toBe(
      false,
    );
    await press(page, 'Convergence');
    expect(await plotted(page, 'convergence')).toMatch(/log axes, for bil, crr, finite-difference$/);
    const order = await page.locator('.summary tr', { hasText: 'finite-difference' }).locator('td').nth(1).innerText();
    expect(Number(order)).toBeCloseTo(1, 0);

    await field(page, 'Monitoring').selectOption('count');
    await shown(page);
    expect(await (await settled(page, 'convergence')).innerText()).toContain("None of the papers' methods applies.");
  });
});

describe('the form', () => {
  it('shows a message beside a bad field, and no price until it is mended', async () => {
    const page = await open(linkTo(url, PRICE_EXAMPLES['early-ending'].value));
    const price = await shown(page);
    const messageOf = async (label) => {
      await settled(page, 'quote');
      const id = await field(page, label).getAttribute('aria-describedby');
      return field(page, label)
        .locator('xpath=ancestor::*[@class="line" or @class="row"]')
        .locator(`#${id}`)
        .innerText();
    };

    await field(page, 'Volatility').fill('3000');
    expect(await messageOf('Volatility')).toMatch(/^Volatility: Must be between [\d.]+% and \d+%\.$/);
    await field(page, 'Volatility').fill('high');
    expect(await messageOf('Volatility')).toBe('Volatility: "high" is not a percentage, such as 25, 4.5% or 30bp.');
    await field(page, 'Volatility').fill('');
    expect(await messageOf('Volatility')).toBe('Volatility: A value is needed.');
    expect(await page.locator('#quote .error').innerText()).toBe('Volatility: A value is needed.');
    await expect(shown(page)).rejects.toThrow('no price for this request');
    expect(await plotted(page, 'ladder')).toBe('No plot');

    await field(page, 'Volatility').fill('30%');
    await field(page, 'Lower, period 2').fill('126');
    expect(await messageOf('Lower, period 2')).toContain('must be below the upper one, 125');

    await field(page, 'Lower, period 2').fill('75');
    expect(await shown(page)).toBe(price);
    expect(await page.locator('#form .error, #form [aria-invalid]').count()).toBe(0);
  });

  it('builds a step barrier from a double one by keyboard', async () => {
    const page = await open(url);
    const price = await shown(page);
    await field(page, 'Type').focus();
    await page.keyboard.press('ArrowDown');
    // Knock, monitoring and the four cells of the period lie between.
    for (let tabs = 0; tabs < 7; tabs++) await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await shown(page)).toBeCloseTo(price, 9);

    for (let tabs = 0; tabs < 3; tabs++) await page.keyboard.press('Shift+Tab');
    await page.keyboard.type('130');
    const periods = [
      { until: 0.5, lower: 90, upper: 140 },
      { until: 1, lower: 90, upper: 130 },
    ];
    expect((await addressed(page)).contract.barrier).toEqual({ type: 'step', knock: 'out', periods });
    expect(await shown(page)).toBeLessThan(price);

    await press(page, 'Remove period 2');
    expect(await shown(page)).toBeCloseTo(price, 9);
  });

  it('keeps the request valid through a change of each choice', async () => {
    const page = await open(linkTo(url, { ...double, greeks: [] }));
    await field(page, 'Rebate').fill('1');
    await field(page, 'Paid').selectOption('at-hit');
    await page.getByText('Dividends, calendar and rate model').click();
    const changes = [
      ['Knock', 'in'],
      ...['digital', 'cash', 'asset-or-nothing', 'vanilla'].map((type) => ['Payoff', type]),
      ...['early-ending', 'step', 'curved', 'single', '', 'double'].map((type) => ['Type', type]),
      ...['times', 'count', ''].map((kind) => ['Monitoring', kind]),
      ...['bermudan', 'european'].map((style) => ['Exercise', style]),
      ...['bil', 'auto'].map((type) => ['Method', type]),
      ...['implied', 'forward', 'flat'].map((form) => ['Volatility as', form]),
      ...['zero', 'discount', 'flat'].map((form) => ['Rate as', form]),
      ...['forwards', 'flat'].map((form) => ['Dividend yield as', form]),
      ['Rate model', 'cir'],
    ];
    for (const [label, choice] of changes) {
      await field(page, label).selectOption(choice);
      expect(await shown(page), `${label}: ${choice}`).toBeGreaterThan(0);
    }
    // Each term that a choice dropped came back with the choice that has it.
    expect(await addressed(page)).toMatchObject({
      contract: { payoff: double.contract.payoff, barrier: { lower: 90, upper: 140, rebate: { amount: 1 } } },
      market: double.market,
    });
  });

  it('shares one request with the JSON view, and shows warnings', async () => {
    const page = await open(url);
    await field(page, 'Spot').fill('101');
    await press(page, 'JSON');
    const json = page.getByLabel('Request as JSON');
    expect(JSON.parse(await json.inputValue())).toEqual(withSpot(101));

    await json.fill('{"contract":');
    await expect(shown(page)).rejects.toThrow('The JSON cannot be read.');
    await json.fill(JSON.stringify({ ...double, '<i>odd': 1 }));
    await settled(page, 'quote');
    expect(await page.locator('#json-errors').innerText()).toMatch(/^\/<i>odd Unknown key\./);

    await json.fill(JSON.stringify({ ...double, market: { ...double.market, rate: [{ until: 1, value: 0.5 }] } }));
    await press(page, 'Form');
    expect(await field(page, 'Rate, rate point 1').inputValue()).toBe('50');
    await shown(page);
    expect(await page.locator('#notices').innerText()).toBe('The rate is 0.5, which means 50% a year.');
  });
});

it('never lets a late answer overwrite a newer one', async () => {
  const page = await open(url);
  await shown(page);
  // Holds back an answer that has already arrived, which aborting its request cannot stop.
  await page.evaluate(`{
    const read = Response.prototype.json;
    Response.prototype.json = async function () {
      const answer = await read.call(this);
      if (this.url.endsWith('/v1/price') && !window.release) await new Promise((go) => (window.release = go));
      return answer;
    };
  }`);
  await field(page, 'Spot').fill('100');
  await expect.poll(() => page.evaluate('!!window.release'), { timeout: 20_000 }).toBe(true);
  await field(page, 'Spot').fill('120');
  const { price } = await answerTo(withSpot(120));
  expect(await shown(page)).toBe(price);
  await page.evaluate('release(), new Promise((done) => setTimeout(done))');
  expect(await shown(page)).toBe(price);
  expect(await plotted(page, 'ladder')).toContain('spot 120');
});

it('fits a narrow screen, keeps the price in sight, and follows a change to dark', async () => {
  const page = await open(linkTo(url, PRICE_EXAMPLES['early-ending'].value));
  await shown(page);
  await settled(page, 'ladder');
  await page.setViewportSize({ width: 340, height: 700 });
  const widest = 'Math.max(document.documentElement.scrollWidth, document.querySelector("#ladder canvas").offsetWidth)';
  await expect.poll(() => page.evaluate(widest), { timeout: 20_000 }).toBe(340);
  await field(page, 'Tolerance').scrollIntoViewIfNeeded();
  expect(await page.evaluate('scrollY')).toBeGreaterThan(200);
  const { y } = await page.locator('#quote data').boundingBox();
  expect(y > 0 && y < 50).toBe(true);

  const picture = () => page.evaluate('document.querySelector("#corridor canvas").toDataURL()');
  const light = await picture();
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(picture, { timeout: 20_000 }).not.toBe(light);
});
