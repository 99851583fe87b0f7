import { readFileSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import { expect, test } from 'vitest';
import { COLUMNS } from '../../src/service/csv/columns.ts';
import { priceCsv, tradesOf } from './read.ts';

const plain = { payoff: 'vanilla', option: 'call', strike: 100, maturity: 1, spot: 100, volatility: 0.2, rate: 0.05 };
const fileWith = (cells) => stringify([{ ...plain, ...cells }], { header: true });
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
  [{ knock: 'in' }, 'Row 2, column barrier: There is no lower, upper or periods'],
  [{ rebate: 2 }, 'Row 2, column barrier: There is no lower, upper or periods'],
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
  const manual = readFileSync('docs/books.md', 'utf8');
  expect(COLUMNS.map(({ name }) => name).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
