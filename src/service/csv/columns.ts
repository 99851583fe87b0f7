import { methodSchema } from '../../contract/schemas/method.ts';
import { GREEKS } from '../../contract/schemas/request.ts';
import { plain } from './dialect.ts';
import type { Unit } from './numbers.ts';

/** The words that a cell may hold, by their plain spelling, with what each stands for. */
export interface Keywords {
  readonly values: ReadonlyMap<string, unknown>;
  readonly expected: string;
}

/** A `time` is years or a date. */
export type Kind = Unit | 'time' | 'date' | 'text' | Keywords;

export interface Column {
  readonly name: string;
  /** Where the cell goes in a price request. */
  readonly pointer: string;
  readonly path: readonly string[];
  /** Of a cell that holds one value. */
  readonly kind?: Kind;
  /** Of a cell that holds a list: the kind of each item, or its fields in order. */
  readonly items?: Kind | readonly (readonly [name: string, kind: Kind])[];
}

function oneOf(words: readonly string[], others: Readonly<Record<string, unknown>> = {}): Keywords {
  const spellings = [...words.map((word) => [word, word] as const), ...Object.entries(others)];
  return { values: new Map(spellings.map(([word, value]) => [plain(word), value])), expected: words.join(', ') };
}

const truth = oneOf(['true', 'false'], {
  ...Object.fromEntries(['true', 'yes', 'y', '1', 'wahr', 'vrai'].map((word) => [word, true])),
  ...Object.fromEntries(['false', 'no', 'n', '0', 'falsch', 'faux'].map((word) => [word, false])),
});

const column = (name: string, pointer: string, kind?: Kind, items?: Column['items']): Column => ({
  name,
  pointer,
  path: pointer.split('/').slice(1),
  kind,
  items,
});
const list = (name: string, pointer: string, items: Column['items']) => column(name, pointer, undefined, items);
const fields = (kinds: Record<string, Kind>) => Object.entries(kinds);
const curve = (name: string) => column(name, `/market/${name}`, 'share', fields({ until: 'time', value: 'share' }));

const BARRIER = '/contract/barrier';
const CIR = '/market/rateModel';

export const COLUMNS: readonly Column[] = [
  column('id', '/id', 'text'),
  column('payoff', '/contract/payoff/type', oneOf(['vanilla', 'digital', 'asset-or-nothing', 'cash'])),
  column('option', '/contract/payoff/option', oneOf(['call', 'put'], { c: 'call', p: 'put' })),
  column('strike', '/contract/payoff/strike', 'money'),
  column('cash', '/contract/payoff/cash', 'money'),
  column('amount', '/contract/payoff/amount', 'money'),
  column('maturity', '/contract/maturity', 'time'),
  column('exercise', '/contract/exercise', oneOf(['european', 'american', 'bermudan'])),
  list('exerciseTimes', '/contract/exerciseTimes', 'time'),
  column('barrier', `${BARRIER}/type`, oneOf(['single', 'double', 'step', 'early-ending', 'curved'])),
  column(
    'knock',
    `${BARRIER}/knock`,
    oneOf(['out', 'in'], { 'knock-out': 'out', 'knock-in': 'in', ko: 'out', ki: 'in' }),
  ),
  column('lower', `${BARRIER}/lower`, 'money'),
  column('upper', `${BARRIER}/upper`, 'money'),
  column('lowerGrowth', `${BARRIER}/lowerGrowth`, 'share'),
  column('upperGrowth', `${BARRIER}/upperGrowth`, 'share'),
  list('periods', `${BARRIER}/periods`, fields({ until: 'time', lower: 'money', upper: 'money' })),
  column('rebate', `${BARRIER}/rebate/amount`, 'money'),
  column('rebatePaid', `${BARRIER}/rebate/paid`, oneOf(['at-hit', 'at-expiry'])),
  list('monitoringTimes', `${BARRIER}/monitoring/times`, 'time'),
  column('monitoringCount', `${BARRIER}/monitoring/count`, 'plain'),
  column('touched', `${BARRIER}/touched`, truth),
  column('spot', '/market/spot', 'money'),
  curve('volatility'),
  curve('rate'),
  curve('dividendYield'),
  list('dividends', '/market/dividends', fields({ time: 'time', amount: 'money' })),
  column('valuationDate', '/market/valuationDate', 'date'),
  column('dayCount', '/market/dayCount', oneOf(['ACT/365F', 'ACT/360', '30/360'])),
  column('cirMeanReversion', `${CIR}/meanReversion`, 'plain'),
  column('cirLongRunRate', `${CIR}/longRunRate`, 'share'),
  column('cirVolatility', `${CIR}/volatility`, 'share'),
  column('cirCorrelation', `${CIR}/correlation`, 'share'),
  column('method', '/method/type', oneOf(methodSchema.options.map(({ shape }) => shape.type.value))),
  column('tolerance', '/method/tolerance', 'money'),
  ...['steps', 'spaceSteps', 'paths', 'seed'].map((name) => column(name, `/method/${name}`, 'plain')),
  list('greeks', '/greeks', oneOf([...GREEKS, 'none'])),
];

const BY_NAME = new Map(COLUMNS.map((each) => [plain(each.name), each]));

export const columnNamed = (heading: string): Column | undefined => BY_NAME.get(plain(heading));

/** The column that a fault in a price request comes from; for a fault in a whole part, the part's first column. */
export function columnAt(pointer: string): Column | undefined {
  const within = (inner: string, outer: string) => inner === outer || inner.startsWith(`${outer}/`);
  return (
    COLUMNS.find((each) => within(pointer, each.pointer)) ??
    COLUMNS.find((each) => pointer !== '' && within(each.pointer, pointer))
  );
}
