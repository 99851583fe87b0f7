// Every column that a book may have: what its cells hold, and which field of a request they become.
import { methodSchema } from '../api/method.ts';
import { GREEKS } from '../api/request.ts';
import {
  compounding,
  currencyMark,
  currencyPair,
  dayCount,
  frequency,
  monitoring,
  paid,
  state,
  truth,
  words,
} from './cells/keywords.ts';
import { type Content, type Fields, type Kind, oneOf } from './cells/kinds.ts';
import { readBarrierWords, readTradeType } from './cells/product-words.ts';

/** Each part of a row is put together from its own columns. `knockIn` and `knockOut` have those of `barrier`. */
export type Part =
  'position' | 'product' | 'contract' | 'schedule' | 'barrier' | 'knockIn' | 'knockOut' | 'market' | 'method';

export interface Column extends Content {
  readonly name: string;
  readonly part: Part;
  /** Its name within its part. */
  readonly key: string;
  /** Where the cell goes in a batch row. */
  readonly pointer: string;
}

type ColumnSpec = readonly [pointer: string, holds: Kind | Content];

const contentOf = (holds: Kind | Content): Content =>
  typeof holds === 'string' || 'read' in holds ? { kind: holds } : holds;

const part = (name: Part, base: string, entries: Record<string, ColumnSpec>): Column[] =>
  Object.entries(entries).map(([key, [pointer, holds]]) => ({
    name: key,
    part: name,
    key,
    pointer: base + pointer,
    ...contentOf(holds),
  }));

const points = (fields: Fields, kind?: Kind): Content => ({ kind, fields });
const forwardCurve = points({ until: 'time', value: 'fraction' }, 'fraction');
const zeroCurve = points({ time: 'time', value: 'fraction' }, 'fraction');
const discountCurve = points({ time: 'time', value: 'plain' }, 'plain');

const BARRIER: Record<string, ColumnSpec> = {
  level: ['', 'level'],
  secondLevel: ['', 'level'],
  lower: ['/lower', 'level'],
  upper: ['/upper', 'level'],
  lowerGrowth: ['/lowerGrowth', 'fraction'],
  upperGrowth: ['/upperGrowth', 'fraction'],
  periods: ['/periods', points({ until: 'time', lower: 'level', upper: 'level', rebate: 'money' })],
  windowStart: ['/periods', 'time'],
  windowEnd: ['/periods', 'time'],
  rebate: ['/rebate/amount', 'payout'],
  lowerRebate: ['/rebate/lower', 'payout'],
  upperRebate: ['/rebate/upper', 'payout'],
  rebatePaid: ['/rebate/paid', paid],
  monitoring: ['/monitoring/every', monitoring],
  monitoringFrom: ['/monitoring/from', 'time'],
  monitoringUntil: ['/monitoring/until', 'time'],
  monitoringTimes: ['/monitoring/times', { items: 'time' }],
  monitoringCount: ['/monitoring/count', 'plain'],
  strict: ['/strict', truth],
  touched: ['/touched', state],
  hitDate: ['/touched', 'date'],
};

/** knockInLower, knockOutRebate and so on. The level's column is just knockIn or knockOut. */
const ownColumns = (name: 'knockIn' | 'knockOut', index: number): Column[] =>
  part(name, `/contract/barriers/${index}`, BARRIER).map((column) => ({
    ...column,
    name: column.key === 'level' ? name : name + column.key[0].toUpperCase() + column.key.slice(1),
  }));

const BARRIER_WORDS = 'down-and-out, UI and the like, DKO, DKI, KIKO, none, single, double, step, early-ending, curved';

export const COLUMNS: readonly Column[] = [
  ...part('position', '', {
    id: ['/id', 'text'],
    quantity: ['/quantity', 'size'],
    notional: ['/quantity', 'size'],
    multiplier: ['/quantity', 'size'],
    market: ['', 'text'],
    pair: ['', currencyPair],
    currency: ['', currencyMark],
    notionalCurrency: ['/quantity', currencyMark],
    payoutCurrency: ['/contract/payoff/amount', currencyMark],
    baseCurrency: ['', currencyMark],
    quoteCurrency: ['', currencyMark],
    callCurrency: ['', currencyMark],
    putCurrency: ['', currencyMark],
    baseAmount: ['/quantity', 'size'],
    quoteAmount: ['/quantity', 'size'],
    callAmount: ['/quantity', 'size'],
    putAmount: ['/quantity', 'size'],
    tradeDate: ['', 'date'],
    startDate: ['/contract/startDate', 'date'],
  }),
  ...part('product', '', {
    payoff: [
      '/contract/payoff/type',
      words('vanilla, digital, asset-or-nothing, cash, one-touch, no-touch, note, accumulator', {}, readTradeType),
    ],
    product: [
      '/contract/payoff',
      words(
        'vanilla, digital, one-touch, DNT, KIKO, down-and-out call, autocallable, accumulator and the like',
        {},
        readTradeType,
      ),
    ],
    option: ['/contract/payoff/option', words('call, put')],
    exercise: [
      '/contract/exercise',
      words('european, american, bermudan', {
        e: 'european',
        eu: 'european',
        eur: 'european',
        a: 'american',
        am: 'american',
        amer: 'american',
        b: 'bermudan',
        berm: 'bermudan',
      }),
    ],
    barrier: ['/contract/barrier/type', words(BARRIER_WORDS, {}, readBarrierWords)],
    knock: ['/contract/barrier/knock', words('out, in', { o: 'out', i: 'in' }, readBarrierWords)],
    side: ['/quantity', words('buy, sell', { b: 'buy', l: 'buy', s: 'sell' })],
    direction: ['/contract/barrier', words('up, down, buy, sell', { u: 'up', d: 'down', b: 'buy', s: 'sell' })],
  }),
  ...part('contract', '/contract', {
    strike: ['/payoff/strike', 'level'],
    cash: ['/payoff/cash', 'payout'],
    amount: ['/payoff/amount', 'payout'],
    maturity: ['/maturity', 'time'],
    tenor: ['/maturity', 'time'],
    expiryTime: ['', 'text'],
    cut: ['', 'text'],
    exerciseTimes: ['/exerciseTimes', { items: 'time' }],
    exerciseFrom: ['/exerciseFrom', 'time'],
    deliveryDate: ['/deliveryDate', 'time'],
    paymentDate: ['/paymentDate', 'time'],
    paysIn: [
      '/paysIn',
      oneOf(['underlying', 'cash'], { underlying: 'shares asset base foreign ccy1', cash: 'quote domestic ccy2' }),
    ],
    initialLevel: ['', 'money'],
    watched: [
      '/barriers/1/watched',
      oneOf(['always', 'before-knock-in', 'after-knock-in'], {
        'before-knock-in': 'before beforeki untilki untilknockin',
        'after-knock-in': 'after afterki',
      }),
    ],
  }),
  ...part('schedule', '/contract', {
    frequency: ['/observations', frequency],
    observationTimes: ['/observations', { items: 'time' }],
    paymentLag: ['/observations', 'plain'],
    denomination: ['/payoff/principal', 'size'],
    coupon: ['/observations', 'fraction'],
    couponLevel: ['/observations', 'level'],
    memory: ['/memory', truth],
    missedCoupons: ['/unpaidCoupons', 'plain'],
    callLevel: ['/observations', 'level'],
    stepDown: ['/observations', 'level'],
    firstCall: ['/observations', 'time'],
    callFrequency: ['/observations', frequency],
    issuerCall: ['/observations', truth],
    leverage: ['/payoff/leverage', 'plain'],
  }),
  ...part('barrier', '/contract/barrier', BARRIER),
  ...ownColumns('knockIn', 0),
  ...ownColumns('knockOut', 1),
  ...part('market', '/market', {
    spot: ['/spot', 'money'],
    volatility: ['/volatility', forwardCurve],
    impliedVolatilities: ['/volatility', points({ expiry: 'time', value: 'fraction' }, 'fraction')],
    rate: ['/rate', forwardCurve],
    zeroRates: ['/rate', zeroCurve],
    rateCompounding: ['/rate/compounding', compounding],
    rateDayCount: ['/rate/dayCount', dayCount],
    discountFactors: ['/rate', discountCurve],
    dividendYield: ['/dividendYield', forwardCurve],
    yieldZeroRates: ['/dividendYield', zeroCurve],
    yieldCompounding: ['/dividendYield/compounding', compounding],
    yieldDayCount: ['/dividendYield/dayCount', dayCount],
    yieldDiscountFactors: ['/dividendYield', discountCurve],
    forwards: ['/dividendYield', points({ time: 'time', value: 'money' }, 'money')],
    forwardPoints: ['/dividendYield', points({ time: 'time', value: 'money' }, 'money')],
    borrow: ['/dividendYield', 'fraction'],
    dividends: ['/dividends', points({ time: 'time', amount: 'level' })],
    dividendDate: ['/dividends', 'time'],
    dividendAmount: ['/dividends', 'level'],
    valuationDate: ['/valuationDate', 'date'],
    spotDate: ['/spotDate', 'time'],
    dayCount: ['/dayCount', dayCount],
    holidays: ['/calendar', { items: 'date' }],
    calendar: ['/calendar', oneOf(['weekends'], { weekends: 'weekendsonly weekdays' })],
    cirMeanReversion: ['/rateModel/meanReversion', 'plain'],
    cirLongRunRate: ['/rateModel/longRunRate', 'fraction'],
    cirVolatility: ['/rateModel/volatility', 'fraction'],
    cirCorrelation: ['/rateModel/correlation', 'fraction'],
  }),
  ...part('method', '', {
    method: ['/method/type', oneOf(methodSchema.options.map(({ shape }) => shape.type.value))],
    tolerance: ['/method/tolerance', 'money'],
    steps: ['/method/steps', 'plain'],
    spaceSteps: ['/method/spaceSteps', 'plain'],
    paths: ['/method/paths', 'plain'],
    seed: ['/method/seed', 'plain'],
    greeks: ['/greeks', { items: oneOf([...GREEKS, 'none']) }],
  }),
];

const BY_NAME = new Map(COLUMNS.map((column) => [column.name, column]));

export function column(name: string): Column {
  const found = BY_NAME.get(name);
  if (!found) throw new Error(`There is no column ${name}.`);
  return found;
}

const within = (inner: string, outer: string) => outer !== '' && (inner === outer || inner.startsWith(`${outer}/`));

/** The one of `columns` whose cell goes to this place in a request, or to the nearest place that holds it. */
export const columnAt = (pointer: string, columns = COLUMNS): Column | undefined =>
  columns
    .filter((each) => within(pointer, each.pointer) && each.name !== 'product' && each.name !== 'direction')
    .sort((a, b) => b.pointer.length - a.pointer.length)
    .at(0);

/** For a fault in a whole part of a request, such as its method: the part's first column. */
export const columnWithin = (pointer: string): Column | undefined =>
  COLUMNS.find((each) => within(each.pointer, pointer));
