import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COLUMNS } from '../../src/sheets/columns.ts';
import { fileWith, priceCsv, tradesOf } from './read.ts';

const barrier = (fields) => ({ contract: { barrier: fields } });

test.each([
  [{ lower: 90, upper: 110 }, barrier({ type: 'double', lower: 90, upper: 110 })],
  [{ lower: 90, lowerGrowth: '5%' }, barrier({ type: 'curved', lowerGrowth: 0.05 })],
  [{ lower: 90, upperGrowth: 0 }, barrier({ type: 'single' })],
  [
    { periods: '0.5:90: | 1::120' },
    barrier({
      type: 'step',
      periods: [
        { until: 0.5, lower: 90 },
        { until: 1, upper: 120 },
      ],
    }),
  ],
  [{ periods: '0.5:90:110' }, barrier({ type: 'early-ending' })],
  [{ periods: '2028-01-01:90:110', valuationDate: '1 Jan 2027' }, barrier({ type: 'step' })],
  [{ periods: '2027-12-31:90:110', valuationDate: '2027-01-01' }, barrier({ type: 'early-ending' })],
  [{ lower: 90, rebate: 2, rebatePaid: 'At expiry' }, barrier({ rebate: { amount: 2, paid: 'at-expiry' } })],
  [{ lower: 90, monitoringCount: 12, touched: 'YES' }, barrier({ monitoring: { count: 12 }, touched: true })],
  [{ lower: 90, monitoringTimes: '0,5;1' }, barrier({ monitoring: { times: [0.5, 1] } })],
  [{ exercise: 'Bermudan', exerciseTimes: '0.5' }, { contract: { exerciseTimes: [0.5] } }],
  [{ payoff: 'cash', option: '', strike: '', cash: 5 }, { contract: { payoff: { type: 'cash', amount: 5 } } }],
  [
    { rate: '0.5:4%|1:0.05' },
    {
      market: {
        rate: [
          { until: 0.5, value: 0.04 },
          { until: 1, value: 0.05 },
        ],
      },
    },
  ],
  [
    { dividends: '2027-03-01:1.5', dayCount: 'act/360' },
    { market: { dividends: [{ time: '2027-03-01', amount: 1.5 }], dayCount: 'ACT/360' } },
  ],
  [
    { cirMeanReversion: 0.5, cirLongRunRate: '6%', cirVolatility: 0.1, cirCorrelation: -0.25 },
    {
      market: {
        rateModel: { type: 'cir', meanReversion: 0.5, longRunRate: 0.06, volatility: 0.1, correlation: -0.25 },
      },
    },
  ],
  [{ method: 'Monte Carlo', paths: '1,000,000', seed: 7 }, { method: { type: 'monte-carlo', paths: 1e6, seed: 7 } }],
  [
    { tolerance: '1e-4', greeks: 'Delta, dividend rho' },
    { method: { type: 'auto', tolerance: 1e-4 }, greeks: ['delta', 'dividendRho'] },
  ],
  [{ greeks: 'none' }, { greeks: [] }],
])('%j reaches its place in the request', (cells, request) => {
  expect(tradesOf(fileWith(cells))).toMatchObject([request]);
});

const today = { valuationDate: '2026-12-18' };
const market = (fields) => ({ market: fields });
const curve = (type, ...points) => ({ type, points: points.map(([time, value]) => ({ time, value })) });

test.each([
  [
    { maturity: '1.5y', spotDate: '2D', deliveryDate: '1Y7M' },
    { contract: { maturity: '18M', deliveryDate: '19M' }, market: { spotDate: '2D' } },
  ],
  [{ 'Payment Date': '13M' }, { contract: { paymentDate: '13M' } }],
  [{ ...today, holidays: '25-Dec-26|2027-01-01' }, market({ calendar: { holidays: ['2026-12-25', '2027-01-01'] } })],
  [{ ...today, calendar: 'weekends' }, market({ calendar: { holidays: [] } })],
  [
    { ...today, lower: 90, strict: 'yes', monitoring: 'Monthly', monitoringFrom: '3M', monitoringUntil: '9M' },
    barrier({ strict: true, monitoring: { every: 'month', from: '3M', until: '9M' } }),
  ],
  [
    { lower: 90, 'Barrier Start': '3M', 'Barrier End': '9M' },
    barrier({ type: 'early-ending', periods: [{ until: '3M' }, { until: '9M', lower: 90 }] }),
  ],
  [{ periods: '6M:90%:|12M:80%:' }, barrier({ type: 'step', periods: [{ lower: 90 }, { lower: 80 }] })],
  [
    { rate: '', zeroRates: '6M:4%|1Y:5%', rateCompounding: 'simple', rateDayCount: 'A/360' },
    market({ rate: { ...curve('zero', ['6M', 0.04], ['1Y', 0.05]), compounding: 'simple', dayCount: 'ACT/360' } }),
  ],
  [{ rateCompounding: 'annual' }, market({ rate: { ...curve('zero', [1, 0.05]), compounding: 'annual' } })],
  [{ rate: '', discountFactors: '1:0.95' }, market({ rate: curve('discount', [1, 0.95]) })],
  [{ 'Foreign DF': 0.98 }, market({ dividendYield: curve('discount', [1, 0.98]) })],
  [{ yieldZeroRates: '1:2%' }, market({ dividendYield: curve('zero', [1, 0.02]) })],
  [{ forwards: '6M:101|1Y:103' }, market({ dividendYield: curve('forwards', ['6M', 101], ['1Y', 103]) })],
  [{ Forward: 103 }, market({ dividendYield: curve('forwards', [1, 103]) })],
  [{ dividendYield: 0.25, borrow: 0.125 }, market({ dividendYield: 0.375 })],
  [
    { volatility: '', 'Implied Vol %': '6M:20|1Y:22' },
    market({
      volatility: {
        type: 'implied',
        points: [
          { expiry: '6M', value: 0.2 },
          { expiry: '1Y', value: 0.22 },
        ],
      },
    }),
  ],
  [{ 'Ex-Div Date': '3M', 'Div Amount': 2 }, market({ dividends: [{ time: '3M', amount: 2 }] })],
  [
    { dividends: '3M:2%|9M:1.5' },
    market({
      dividends: [
        { time: '3M', proportion: 0.02 },
        { time: '9M', amount: 1.5 },
      ],
    }),
  ],
  [{ exercise: 'A', exerciseFrom: '3M' }, { contract: { exercise: 'american', exerciseFrom: '3M' } }],
  [
    { lower: 90, upper: 120, 'Lower Rebate': 1, 'Upper Rebate': 2, rebatePaid: 'expiry' },
    barrier({ rebate: { lower: 1, upper: 2, paid: 'at-expiry' } }),
  ],
  [
    { periods: '0.5:90::2|1:80:', rebatePaid: 'expiry' },
    barrier({ periods: [{ rebate: 2 }, { lower: 80 }], rebate: { amount: 0, paid: 'at-expiry' } }),
  ],
])('%j reaches its place in a request that is priced', (cells, request) => {
  expect(tradesOf(fileWith(cells))).toMatchObject([request]);
  expect(priceCsv(fileWith(cells))[0]).toMatchObject({ state: 'alive' });
});

test('a KIKO has a knock-in and a knock-out, each with its own terms', () => {
  const cells = {
    Product: 'KIKO',
    'KI Barrier': 80,
    'KO Barrier': 130,
    Rebate: 2,
    'KI Rebate': 1,
    watched: 'before KI',
  };
  const [{ contract }] = tradesOf(
    fileWith({ ...cells, monitoring: 'weekly', 'KO Monitoring': 'continuous', 'KI Hit': 'Y' }),
  );
  expect(contract.barriers).toEqual([
    { type: 'single', knock: 'in', lower: 80, rebate: { amount: 1 }, monitoring: { every: 'week' }, touched: true },
    { type: 'single', knock: 'out', upper: 130, rebate: { amount: 2 }, watched: 'before-knock-in' },
  ]);
});

test('a KIKO is worth its knock-out less the double knock-out', () => {
  const worth = (cells) => priceCsv(fileWith(cells))[0].price;
  const kiko = worth({ Product: 'KIKO', 'KI Barrier': 90, 'KO Barrier': 130 });
  expect(kiko).toBeCloseTo(worth({ upper: 130 }) - worth({ lower: 90, upper: 130 }), 4);
});

test('lists keep their decimal points when a spreadsheet saves the lone numbers with commas', () => {
  const [trade] = tradesOf('strike;spot;periods\n11.800;11.950,25;0.125:9000:|0.5::');
  expect(trade).toMatchObject({ contract: { payoff: { strike: 11_800 } }, market: { spot: 11_950.25 } });
  expect(trade.contract.barrier.periods[0]).toEqual({ until: 0.125, lower: 9000 });
});

test('zeros filled down the barrier columns make no barrier', () => {
  const filled = fileWith({ rebate: 0, rebatePaid: 'at-hit', lowerGrowth: 0, touched: 'false' });
  expect(tradesOf(filled)).toEqual(tradesOf(fileWith({})));
});

test.each([
  [{ knock: 'in' }, 'Row 2, column knock: There is no lower, upper or periods'],
  [{ rebate: 2 }, 'Row 2, column rebate: There is no barrier level'],
  [{ lower: 90, periods: '1:80:' }, 'Row 2, column lower: This does not apply'],
  [{ cash: 5 }, 'Row 2, column cash: This does not apply'],
  [{ steps: 500 }, 'Row 2, column steps: This does not apply'],
  [{ periods: '0.5:90' }, 'Row 2, column periods: "0.5:90" is not until:lower:upper.'],
  [{ periods: '0.5:90:110|1:120:110' }, 'Row 2, column periods, item 2: The lower barrier must be below'],
  [{ cirMeanReversion: 0.5 }, 'Row 2, column cirLongRunRate: A value is needed.'],
])('%j is not priced as something else', (cells, detail) => {
  expect(priceCsv(fileWith(cells))[0].error.detail).toContain(detail);
});

test('the manual lists every column', () => {
  const manual = readFileSync('docs/reference/books.md', 'utf8');
  expect(COLUMNS.filter(({ key }) => !manual.includes(`\`${key}\``))).toEqual([]);
});
