// What a trader does in the page, from a product's name to a book on a pasted smile.
import { describe, expect, it } from 'vitest';
import { PRICE_EXAMPLES } from '../../openapi/examples.ts';
import { useService } from '../service/harness.ts';
import {
  addressed,
  bookOutcome,
  chooseBook,
  field,
  figures,
  linkTo,
  plotted,
  press,
  settled,
  shown,
  type,
  useBrowser,
} from './browser.ts';

const [{ url, http }, open] = await Promise.all([useService({ WORKERS: '2' }), useBrowser()]);

const answerTo = async (body, route = 'price') => (await http.post(`/v1/${route}`).send(body).expect(200)).body;

describe('a ticket', () => {
  it('shows the FX one-touch as one, with its premium in both currencies', async () => {
    const page = await open(url);
    await page.getByLabel('Example').selectOption('one-touch');
    const price = await shown(page);
    const values = ['Product', 'Payout', 'Paid', 'Foreign rate'].map((label) => field(page, label).inputValue());
    expect(await Promise.all(values)).toEqual(['One-touch', '1,000,000', 'at-hit', '2.5']);
    expect(await page.locator('#form').innerText()).not.toMatch(/^(Payoff|Amount|Knock|Rebate)$/m);
    expect(await page.locator('#quotations dt').allInnerTexts()).toEqual(['% of payout', 'USD', 'EUR']);
    expect(await figures(page, '#quotations')).toEqual(
      [price / 1e4, price, price / 1.08].map((each) => expect.closeTo(each, 6)),
    );

    await field(page, 'Paid').selectOption('at-expiry');
    const deferred = await shown(page);
    expect(await shown(page, 'hit', 'beside')).toBeCloseTo(deferred / 1e6 / Math.exp(-0.02), 9);
    await field(page, 'Product').selectOption('No-touch');
    expect((await shown(page)) + deferred).toBeCloseTo(await shown(page, 'plain', 'beside'), 5);
  });

  it('is typed as a desk writes, scales its Greeks, solves for a level, and is shared whole', async () => {
    const page = await open(url);
    await type(page, { Spot: '1,000', Volatility: '25%', Rate: '4.5', Maturity: '6m' });
    await field(page, 'Product').selectOption('Down-and-out');
    await type(page, { Strike: '100%', Lower: '90%', 'Valuation date': '15 Jan 27', Maturity: '18-Jun-27' });
    const request = {
      contract: {
        payoff: { type: 'vanilla', option: 'call', strike: 1000 },
        maturity: '2027-06-18',
        barrier: { type: 'single', knock: 'out', lower: 900 },
      },
      market: { spot: 1000, volatility: 0.25, rate: 0.045, valuationDate: '2027-01-15' },
    };
    expect(await addressed(page)).toEqual(request);
    expect(await field(page, 'Lower').inputValue()).toBe('900');

    const { price, greeks, greekErrors } = await answerTo(request);
    await page.getByLabel('Quantity', { exact: true }).fill('-2k');
    expect((await figures(page, '#quotations')).at(-1)).toBe(-2000 * price);
    expect(await shown(page, 'vega')).toBeCloseTo(-20 * greeks.vega, 8);
    expect(await shown(page, 'theta')).toBeCloseTo((-2000 * greeks.theta) / 365, 8);
    const bound = Number(/± (.*)/.exec(await page.locator('#greeks .vega').innerText())[1]);
    expect(bound / (20 * greekErrors.vega)).toBeGreaterThanOrEqual(1);
    expect(bound / (20 * greekErrors.vega)).toBeLessThan(1.11);
    await press(page, 'Plain');
    expect(await shown(await open(page.url()), 'vega')).toBe(-2000 * greeks.vega);

    await page.getByLabel('Solve for').and(page.locator('select')).selectOption({ label: 'Lower' });
    await page.getByLabel('at a price of').fill('5%');
    await page.getByRole('button', { name: /^Use 9/ }).click();
    expect(await shown(page)).toBeCloseTo(50, 4);
  });

  it('prints 0 for a price that is lost in its error', async () => {
    const { contract, market } = PRICE_EXAMPLES.single.value;
    const barrier = { type: 'single', knock: 'in', lower: 20 };
    const page = await open(linkTo(url, { contract: { ...contract, barrier }, market }));
    expect(await shown(page)).toBeLessThan(1e-20);
    expect(await page.locator('#quote data').innerText()).toBe('0');
  });

  it('draws every field of a request, and drops none when another is edited', async () => {
    const periods = [
      { until: '3M', lower: 80, upper: 125, rebate: 1.5 },
      { until: '1Y', lower: 70, upper: 130 },
    ];
    const request = {
      contract: {
        payoff: { type: 'vanilla', option: 'put', strike: 100 },
        maturity: '1Y',
        exercise: 'american',
        exerciseFrom: '6M',
        barriers: [
          { type: 'step', periods, watched: 'before-knock-in', rebate: { lower: 1, upper: 2, paid: 'at-expiry' } },
          {
            type: 'single',
            knock: 'in',
            lower: 90,
            strict: true,
            monitoring: { every: 'month', from: '2027-03-01', until: '9M' },
          },
        ],
      },
      market: {
        valuationDate: '2027-01-15',
        calendar: { holidays: ['2027-04-15'] },
        spot: 100,
        volatility: { type: 'implied', points: [{ expiry: '1Y', value: 0.21 }] },
        rate: { type: 'zero', compounding: 'simple', dayCount: 'ACT/360', points: [{ time: '1Y', value: 0.04 }] },
        dividendYield: { type: 'forwards', points: [{ time: '1Y', value: 101.5 }] },
        dividends: [{ time: '5M', proportion: 0.0125 }],
      },
      method: { type: 'lattice', tolerance: 0.01 },
      greeks: [],
    };
    const page = await open(linkTo(url, { ...request, market: { ...request.market, skew: 1 } }));
    await settled(page, 'quote');
    expect(await page.locator('#others code').allInnerTexts()).toEqual(['/market/skew: 1']);
    await press(page, 'Remove /market/skew');
    await type(page, { 'Upper rebate': '', Spot: '100.0' });
    await type(page, { 'Upper rebate': '2' });
    expect(await addressed(page)).toEqual(request);
    // A year on is a Saturday, which rolls to 367 days.
    expect(await plotted(page, 'corridor')).toBe('Lower out, Upper out, Lower in, Spot, Strike over 1.005479 years');

    const drawn = await page
      .locator('#form :is(input, select)')
      .evaluateAll((all) => all.map((each) => [each.id, each.checked || each.value]));
    expect(Object.fromEntries(drawn)).toMatchObject({
      product: 'KIKO',
      '/contract/exerciseFrom': '6M',
      '/contract/barriers/0/watched': 'before-knock-in',
      '/contract/barriers/0/periods/0/rebate': '1.5',
      '/contract/barriers/0/rebate/lower': '1',
      '/contract/barriers/0/rebate/paid': 'at-expiry',
      '/contract/barriers/1/strict': true,
      '/contract/barriers/1/monitoring/from': '2027-03-01',
      '/market/calendar/holidays': '2027-04-15',
      '/market/volatility/points/0/value': '21',
      '/market/rate/dayCount': 'ACT/360',
      '/market/dividendYield/points/0/value': '101.5',
      '/market/dividends/0/proportion': '1.25',
    });
  });
});

it("prices a desk's CSV book on a pasted FX smile", async () => {
  const page = await open(url);
  await press(page, 'FX');
  await page.getByLabel('Currency pair').fill('eur/usd');
  await type(page, { Spot: '1.085', 'Domestic rate': '4%', 'Foreign rate': '2.5%', Maturity: '6M', Volatility: '8' });
  await field(page, 'Product').selectOption('Double no-touch');
  await press(page, 'Smile');
  const box = page.getByRole('textbox', { name: 'Quotes' });
  await box.fill('Tenor\tATM\t25D RR\t25D BF\n3M\t7.45\t-0.5\tabout 0.2');
  expect(await page.locator('#quotes-status').innerText()).toContain('Line 2: "about 0.2" is not a number.');
  await box.fill('Tenor\tATM\t25D RR\t25D BF\n3M\t7.45\t-0.5\t0.22\n6M\t7.7\t-0.62\t0.26');

  const slices = [
    { expiry: '3M', atm: 0.0745, riskReversal25: -0.005, butterfly25: 0.0022 },
    { expiry: '6M', atm: 0.077, riskReversal25: -0.0062, butterfly25: 0.0026 },
  ];
  const volatility = { type: 'fx-quotes', delta: 'spot', strangle: 'market', slices };
  const market = { spot: 1.085, rate: 0.04, dividendYield: 0.025, volatility };
  const { contract, ...rest } = await addressed(page);
  expect(rest).toEqual({ market });
  expect(await plotted(page, 'implied')).toBe('Implied volatility against strike, at 3M, 6M');
  expect(await page.locator('#local .chart').getAttribute('aria-label')).toBe(
    'Local volatility against spot, at 3M, 6M',
  );
  expect(await shown(page, 'local', 'models')).toBeCloseTo(await shown(page), 4);
  const { smiles, heston } = await answerTo({ market }, 'calibrate');
  const flat = await answerTo({ contract, market: { ...market, volatility: smiles[1].atTheMoney } });
  expect(await shown(page, 'flat', 'models')).toBeCloseTo(flat.price, 9);
  const fitted = { type: 'heston', ...heston, errors: undefined };
  const underHeston = await answerTo({ contract, market: { ...market, volatility: fitted }, greeks: [] });
  expect(await shown(page, 'heston', 'models')).toBe(underHeston.price);
  // A random variance makes a double no-touch dearer than local volatility does.
  expect(await shown(page, 'stochastic', 'models')).toBeGreaterThan((await shown(page)) + 0.002);

  const refusal = { detail: '', errors: [{ pointer: '/market/volatility', detail: 'This is over the work limit.' }] };
  await page.route('**/v1/price', (route) =>
    /stochastic|heston/.test(route.request().postData())
      ? route.fulfill({ status: 422, contentType: 'application/problem+json', json: refusal })
      : route.continue(),
  );
  await type(page, { Maturity: '3M' });
  expect(await shown(page, 'local', 'models')).toBeCloseTo(await shown(page), 4);
  expect(await page.locator('#models .stochastic').innerText()).toMatch(/–\s+Volatility: This is over the work limit/);

  const book = [
    'Trade ID,Counterparty,Pair,Buy/Sell,Notional,Product,Strike,Expiry,Barrier',
    'FX-1,Aster,EURUSD,Buy,"10,000,000",Up-and-Out Call,1.09,15-Jul-27,1.18',
    'FX-2,Calder,EURUSD,Sell,"5,000,000",Vanilla Put,1.07,3M,',
  ];
  await chooseBook(page, book.join('\n'));
  expect(await bookOutcome(page)).toBe('desk.csv: 1 trade priced, 1 failed');
  expect(await page.locator('#book-notes').innerText()).toContain('Enter a valuation date under Market.');
  await type(page, { 'Valuation date': '2027-01-15' });
  expect(await bookOutcome(page)).toBe('desk.csv: 2 trades priced');

  const contracts = [
    {
      payoff: { type: 'vanilla', option: 'call', strike: 1.09 },
      maturity: '2027-07-15',
      barrier: { type: 'single', upper: 1.18 },
    },
    { payoff: { type: 'vanilla', option: 'put', strike: 1.07 }, maturity: '3M' },
  ];
  async function worth(spot) {
    const dated = { ...market, spot, valuationDate: '2027-01-15' };
    const [call, put] = await Promise.all(
      contracts.map((each) => answerTo({ contract: each, market: dated, greeks: ['vega'] })),
    );
    return { value: 1e7 * call.price - 5e6 * put.price, vega: 1e5 * call.greeks.vega - 5e4 * put.greeks.vega };
  }
  const [today, down] = [await worth(1.085), await worth(1.085 * 0.98)];
  // Each price is within 1e-5 of the spot, on 15m.
  const tolerance = 2 * 1.085e-5 * 15e6;
  expect(Math.abs((await figures(page, '#book-totals .value'))[0] - today.value)).toBeLessThan(tolerance);
  await settled(page, 'book-vega');
  expect(await page.locator('.bars th').allInnerTexts()).toEqual(['3M', '6M']);
  const [near, far] = await figures(page, '.bars');
  expect((near + far) / today.vega).toBeCloseTo(1, 1);
  await settled(page, 'book-scenarios');
  expect(await page.locator('#book-scenarios thead th').nth(2).innerText()).toBe('-2%');
  const unmoved = await figures(page, '#book-scenarios tbody tr:nth-child(3)');
  expect(Math.abs(unmoved[1] - (down.value - today.value))).toBeLessThan(tolerance);
});
