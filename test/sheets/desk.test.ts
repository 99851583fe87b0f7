import { describe, expect, test } from 'vitest';
import { price } from '../../src/pricing/index.ts';
import { answerTo, codesOf, fileWith, priceCsv, tradesOf } from './read.ts';

const tradeWith = (cells, options?) => tradesOf(fileWith(cells), options)[0];
const resultWith = (cells) => priceCsv(fileWith(cells))[0];
const barrier = (fields) => ({ contract: { barrier: fields } });
const TOUCH = { payoff: undefined, option: undefined, strike: undefined, Payout: 1000 };

test('an equity export is read, with its descriptive columns passed through and its totals skipped', () => {
  const { results, warnings } = answerTo(`Equity exotics
Trade ID,Counterparty,Underlying,Buy/Sell,Qty,Call/Put,Style,Strike,Expiry,Barrier Type,Barrier,Spot,Vol %,Rate %,Div Yield (%),As Of
T1,Total,TTE FP,Buy,"500,000",C,E,100,18-Jun-27,Down-and-Out,90,100,25,5,1.5,18-Dec-26
T2,=Client B,TTE FP,Sell,"20,000",P,E,100,6M,-,-,100,25,0.5,-,18-Dec-26
Total,,,,"520,000",,,,,,,,,,,`);
  const market = { spot: 100, volatility: 0.25, valuationDate: '2026-12-18' };
  const call = price({
    contract: {
      payoff: { type: 'vanilla', option: 'call', strike: 100 },
      maturity: '2027-06-18',
      barrier: { type: 'single', lower: 90 },
    },
    market: { ...market, rate: 0.05, dividendYield: 0.015 },
  });
  const put = price({
    contract: { payoff: { type: 'vanilla', option: 'put', strike: 100 }, maturity: '2027-06-18' },
    market: { ...market, rate: 0.005 },
  });
  const kept = (Counterparty) => ({ Counterparty, Underlying: 'TTE FP' });
  expect(results).toEqual([
    {
      id: 'T1',
      ...call,
      quantity: 500_000,
      value: 500_000 * call.price,
      readAs: expect.any(String),
      nearestBarrier: expect.objectContaining({ knock: 'out', level: 90, spot: 100 }),
      kept: kept('Total'),
    },
    {
      id: 'T2',
      ...put,
      quantity: -20_000,
      value: -20_000 * put.price,
      readAs: expect.any(String),
      kept: kept('=Client B'),
    },
  ]);
  expect(warnings).toEqual([{ code: 'skipped-lines', message: expect.stringMatching(/Row 1 .*Row 5 /) }]);
});

test('an FX export is read', () => {
  const trades =
    tradesOf(`Deal No;Ccy Pair;Product;B/S;Notional;Notional Ccy;C/P;Strike;Tenor;Lower Barrier;Upper Barrier;Payout;Pay At;Spot Rate;ATM Vol (%);Dom Rate (%);For Rate (%);Cut
1;EUR/USD;RKO;B;10m;EUR;Call;1,10;3M;;1,20;;;1,0850;7,5;4,25;2,5;NY
2;EUR/USD;Vanilla;S;5.500.000;USD;Put;1,10;1Y;0;0;0;;1,0850;7,5;4,25;2,5;NY
3;EUR/USD;DNT;S;;;;;6 months;1,02;1,15;250.000;;1,0850;7,5;4,25;2,5;NY
4;EUR/USD;One Touch;B;1m;USD;;;O/N;;1,09;;Hit;1,0850;7,5;4,25;2,5;NY`);
  const market = { spot: 1.085, volatility: 0.075, rate: 0.0425, dividendYield: 0.025 };
  const vanilla = (option) => ({ type: 'vanilla', option, strike: 1.1 });
  const touch = { type: 'single', knock: 'out', upper: 1.09, rebate: { amount: 1, paid: 'at-hit' } };
  expect(trades).toEqual(
    [
      [1e7, { payoff: vanilla('call'), maturity: '3M', barrier: { type: 'single', knock: 'out', upper: 1.2 } }],
      [-5_500_000 / 1.1, { payoff: vanilla('put'), maturity: '1Y' }],
      [
        -1,
        {
          payoff: { type: 'cash', amount: 250_000 },
          maturity: '6M',
          barrier: { type: 'double', knock: 'out', lower: 1.02, upper: 1.15 },
        },
      ],
      [1e6, { payoff: { type: 'cash', amount: 0 }, maturity: 'ON', barrier: touch }],
    ].map(([quantity, contract], index) => ({ id: String(index + 1), quantity, contract, market })),
  );
});

describe('a unit in a heading counts', () => {
  test.each([
    ['volatility', 'Vol %', '20'],
    ['volatility', 'Vol (%)', '20%'],
    ['volatility', 'implied_vol_pct', '20'],
    ['volatility', 'Volatility [% p.a.]', '20'],
    ['volatility', 'Vol\n(in percent)', '20'],
    ['volatility', 'VolPct', '20'],
    ['volatility', 'Vol (pts)', '20'],
    ['rate', 'Rate (bp)', '500'],
    ['rate', 'Risk-free rate', '500bp'],
    ['rate', 'Domestic Rate (decimal)', '0.05'],
    ['strike', 'Strike (% of spot)', '100'],
    ['strike', 'Strike (USD)', '100'],
    ['maturity', 'T (years)', '1'],
    ['maturity', 'Time to Expiry', '1'],
  ])('%s as %s', (name, heading, cell) => {
    expect(tradeWith({ [name]: undefined, [heading]: cell })).toEqual(tradeWith({}));
  });

  test.each([
    [{ maturity: undefined, 'Days to Expiry': 90 }, { contract: { maturity: '90D' } }],
    [{ maturity: undefined, DTE: 90 }, { contract: { maturity: '90D' } }],
    [{ maturity: undefined, 'Tenor (M)': 6 }, { contract: { maturity: '6M' } }],
    [{ 'Notional (m)': 2.5 }, { quantity: 2_500_000 }],
    [{ "Notional ('000)": 250 }, { quantity: 250_000 }],
    [{ Contracts: 5, Multiplier: 100, Position: undefined, Side: 'Short' }, { quantity: -500 }],
    [{ 'KO %': 130, 'Initial Spot': 80 }, barrier({ knock: 'out', upper: 104 })],
    [{ 'KI Level (% of strike)': 70, strike: 110, 'Up/Down': 'D' }, barrier({ knock: 'in', lower: 77 })],
  ])('%j', (cells, request) => {
    expect(tradeWith(cells)).toMatchObject(request);
  });

  test.each(['Spot %', 'Strike (days)', 'Vol (USD)', 'Vol % (bp)', 'High', 'End Date', 'Repo'])(
    '%s is unknown',
    (heading) => {
      expect(() => tradeWith({ [heading]: 1 })).toThrow('is an unknown column');
    },
  );
});

test.each([
  [{ barrier: 'Down & In', lower: 90 }, barrier({ type: 'single', knock: 'in', lower: 90 })],
  [{ 'Barrier Type': 'UO', Barrier: 90 }, barrier({ knock: 'out', upper: 90 })],
  [
    { 'Barrier Type': 'DKI', 'Barrier 1': 120, 'Barrier 2': 90 },
    barrier({ type: 'double', knock: 'in', lower: 90, upper: 120 }),
  ],
  [
    { option: undefined, Type: 'DIP', Barrier: 80 },
    { contract: { payoff: { option: 'put' }, barrier: { knock: 'in', lower: 80 } } },
  ],
  [
    { option: undefined, payoff: undefined, Product: 'American Up-and-Out Put', Barrier: 120 },
    { contract: { exercise: 'american' } },
  ],
  [{ 'Barrier Type': 'European KI', lower: 80 }, barrier({ knock: 'in', monitoring: { times: [1] } })],
  [{ 'Barrier Style': 'European', lower: 80 }, barrier({ monitoring: { times: [1] } })],
  [{ 'KI Barrier': 80, Status: 'Knocked In' }, barrier({ knock: 'in', lower: 80, touched: true })],
  [{ lower: 80, knock: 'in', 'Knocked In?': 'Y', Status: 'Live' }, barrier({ touched: true })],
  [{ Instrument: 'Down-and-In Call', lower: 80 }, barrier({ knock: 'in' })],
  [
    { lower: '70%', strike: '95%', initialLevel: 4000 },
    { contract: { payoff: { strike: 3800 }, barrier: { lower: 2800 } } },
  ],
  [{ KI: '70%', initialLevel: 200 }, barrier({ lower: 140 })],
  [
    { payoff: 'Binary', Payout: '10%', Notional: '1m' },
    { quantity: 1e6, contract: { payoff: { type: 'digital', cash: 0.1 } } },
  ],
  [{ option: 'USD Call / EUR Put', Underlying: 'EURUSD Curncy' }, { contract: { payoff: { option: 'put' } } }],
  [{ Tenor: '2Y' }, { contract: { maturity: 1 } }],
  [{ Quantity: 10, Notional: 1000 }, { quantity: 10 }],
])('%j is read as a desk means it', (cells, request) => {
  expect(tradeWith(cells)).toMatchObject(request);
});

test('a one-touch that is paid at the hit is worth more than one paid at expiry, however it is written', () => {
  const worth = (cells) => resultWith({ ...TOUCH, upper: 110, ...cells }).price;
  const atHit = worth({ payoff: 'cash', Payout: 0, rebate: 1000 });
  expect(worth({ payoff: 'cash', knock: 'in', rebatePaid: 'at-hit' })).toBe(atHit);
  expect(worth({ Product: 'One-Touch (at hit)', Style: 'American' })).toBe(atHit);
  expect(worth({ Product: 'OT', Payout: '', Rebate: 1000, rebatePaid: 'hit' })).toBe(atHit);
  const atExpiry = worth({ Product: 'OT' });
  expect(atExpiry).toBeLessThan(atHit);
  expect(atExpiry + worth({ Product: 'No Touch', Style: 'American' })).toBeCloseTo(1000 * Math.exp(-0.05), 6);
});

test.each([
  [{ barrier: 'Up-and-Out', lower: 90 }, "column barrier: The trade's type needs an upper level alone"],
  [{ 'Barrier Type': 'DO', lower: 90, upper: 120 }, 'needs a lower level alone, but the row has two levels'],
  [{ 'Barrier Type': 'DKO', Barrier: 90 }, 'needs two levels'],
  [{ barrier: 'RKO', lower: 90 }, 'needs an upper level'],
  [{ barrier: 'DO', knock: 'in', lower: 90 }, 'column knock: "in" contradicts'],
  [{ barrier: 'none', lower: 90 }, 'no barrier, but the row has a level'],
  [{ 'Barrier Type': 'Down-and-Out', Barrier: '-' }, 'column Barrier Type: There is no lower'],
  [{ Product: 'European Knock-In', lower: 90 }, 'could be when the barrier is watched'],
  [{ Product: 'Asian Call' }, 'is not one of'],
  [{ Product: 'KIKO', lower: 90, upper: 120 }, 'A KIKO needs a level in both'],
  [{ knock: 'out', 'KI Barrier': 90 }, 'says knock-out, but the row has a knock-in level'],
  [{ Barrier: 100 }, 'neither above nor below'],
  [{ Barrier: 90, lower: 80 }, 'in one way'],
  [{ lower: 90, Status: 'Knocked In' }, 'contradicts the barrier'],
  [{ option: 'USD Call' }, 'needs a pair'],
  [{ Amount: 1e6 }, 'map=Amount:notional'],
  [{ Quantity: '25.000' }, 'is ambiguous'],
  [{ Quantity: '25,000', volatility: '0,2', rate: '0,05' }, 'is ambiguous'],
  [{ lower: 0 }, 'Must be positive'],
  [{ lower: '#N/A' }, 'is not a number'],
  [{ 'Div Yield': 'N/A' }, 'column Div Yield: "N/A" is not a number'],
  [{ 'Lower Barrier': 120, 'Upper Barrier': 110 }, 'column Lower Barrier: The lower barrier must be below'],
  [{ lower: 90, rebate: '2%' }, 'does not say of what'],
  [{ 'Strike (% of initial)': 100, strike: undefined }, 'percentage of initialLevel'],
  [{ 'Buy/Sell': 'Buy', Quantity: -5 }, 'negative, but the trade is a buy'],
  [{ ...TOUCH, Product: 'NT', upper: 110, Pair: 'USDJPY', 'Payout Ccy': 'EUR' }, 'can only be paid in JPY or USD'],
  [{ lower: 90, watched: 'after-knock-in' }, 'needs both'],
  [{ lower: 90, monitoring: 'continuous', monitoringCount: 4 }, 'has fixings too'],
  [{ lower: 90, monitoring: 'discrete' }, 'Say daily'],
  [{ zeroRates: '1:5%' }, 'rate says this already'],
  [{ 'KO Rebate': 2, 'KI Barrier': 90 }, 'column KO Rebate: There is no barrier level'],
])('%j is refused', (cells, detail) => {
  expect(resultWith(cells).error?.detail).toContain(detail);
});

test.each([
  [{ lower: 90, rebatePaid: 'at-expiry' }, 'unused-cell'],
  [{ rebatePaid: 'at-hit' }, 'unused-cell'],
  [{ monitoring: 'daily' }, 'unused-cell'],
  [{ initialLevel: 90 }, 'unused-cell'],
  [{ dayCount: 'ACT/360' }, 'unused-cell'],
  [{ Forward: 103, dividendYield: 0.01 }, 'unused-cell'],
  [{ yieldCompounding: 'annual' }, 'unused-cell'],
  [{ lower: 'N/A' }, 'cell-taken-as-empty'],
  [{ lower: '90%' }, 'percentage-of-spot'],
  [{ KO: 90 }, 'barrier-side-assumed'],
  [{ payoff: undefined, 'Option Type': 'Vanilla', lower: 90 }, 'vanilla-with-barrier'],
  [{ volatility: undefined, 'Vol %': 0.25 }, 'possible-unit-slip'],
  [{ volatility: '20%', rate: 0.25 }, 'possible-unit-slip'],
  [{ Dividend: 0.24 }, 'possible-unit-slip'],
  [{ maturity: undefined, Tenor: 6 }, 'possible-unit-slip'],
  [{ volatility: undefined, Vol: '6M:20%|1Y:22%' }, 'possible-unit-slip'],
  [{ maturity: '6M', 'Trade Date': '2026-10-01', valuationDate: '2026-12-18' }, 'tenor-from-today'],
  [{ ...TOUCH, Product: 'OT', upper: 110 }, 'paid-at-expiry'],
  [{ ...TOUCH, Product: 'NT', upper: 110, Quantity: 2000 }, 'payout-times-quantity'],
  [{ 'Settlement Date': '13M' }, 'settlement-as-delivery'],
  [{ Notional: 1e6, initialLevel: 90 }, 'notional-as-quantity'],
])('%j is priced with a warning', (cells, code) => {
  expect(codesOf(resultWith(cells))).toContain(code);
});

describe('a heading that is not known', () => {
  test('refuses the file once, with the nearest column and both ways out', () => {
    const file = fileWith({ lowr: 90 });
    expect(() => tradesOf(`${file}${file}`)).toThrow(
      /^Row 1, column H: "lowr".*nearest is lower.*map=lowr:lower.*keep=lowr\.$/,
    );
    expect(() => tradesOf('Geschäft;Basispreis;Fälligkeit\n1;100;1')).toThrow('"Geschäft" is an unknown column');
  });

  test('is read by map, in its own unit or the given one, and passed through by keep', () => {
    const cells = { Floor: 90, volatility: undefined, 'Risk (%)': 20, rate: undefined, Zins: 5, Hedge: 'x', upper: 95 };
    const options = { map: ['floor:lower', 'Risk (%):volatility', 'Zins:rate %'], keep: ['Hedge', 'upper', 'Nowhere'] };
    expect(tradeWith(cells, options)).toEqual(tradeWith({ lower: 90 }));
    const { results, warnings } = answerTo(fileWith(cells), options);
    expect(results[0].kept).toEqual({ Hedge: 'x', upper: '95' });
    expect(warnings).toEqual([{ code: 'ignored-parameter', message: expect.stringContaining('keep=Nowhere') }]);
    expect(() => tradeWith({}, { map: 'Floor:lowr' })).toThrow('The nearest is lower');
  });
});
