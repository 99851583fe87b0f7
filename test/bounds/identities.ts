// Identities between whole requests. Each names a request to judge, and others whose weighted sum it must equal.
import type { Trade } from '../trades/index.ts';
import { sviVariance } from '../trades/surfaces.ts';
import { barriersOf, periodsOf } from './figures.ts';
import { withMarket } from './moves.ts';
import type { Pricer } from './pricer.ts';

export interface Identity {
  readonly request: object;
  readonly terms: readonly (readonly [weight: number, request: object])[];
  /** Whether it holds for each Greek as well. */
  readonly withGreeks?: boolean;
  /** The sum is only a floor under the price. */
  readonly isFloor?: boolean;
}

const withContract = (request, fields) => ({ ...request, contract: { ...request.contract, ...fields } });
const vanilla = (option, strike) => ({ payoff: { type: 'vanilla', option, strike } });
const CASH = { payoff: { type: 'cash', amount: 1 } };
const EUROPEAN = { exercise: 'european', exerciseTimes: undefined, exerciseFrom: undefined };

export const plainEuropean = (request) =>
  withContract(request, { ...EUROPEAN, barrier: undefined, barriers: undefined });

function withoutRebates(request) {
  const copy = structuredClone(request);
  for (const each of [...barriersOf(copy.contract), ...periodsOf(copy.contract)]) delete each.rebate;
  return copy;
}

function inOutParity({ request: drawn }: Trade): Identity | undefined {
  const request = withContract(withoutRebates(drawn), EUROPEAN);
  const { barrier } = request.contract;
  if (!barrier) return undefined;
  // A European knock-in may be priced by this very parity. A Bermudan with no early date cannot be.
  const solvedDirectly = request.contract.paymentDate ? {} : { exercise: 'bermudan', exerciseTimes: [] };
  const knockIn = withContract(request, { ...solvedDirectly, barrier: { ...barrier, knock: 'in' } });
  const knockOut = withContract(request, { barrier: { ...barrier, knock: 'out' } });
  return {
    request: knockIn,
    terms: [
      [1, plainEuropean(request)],
      [-1, knockOut],
    ],
    withGreeks: true,
  };
}

/** Under any barriers, a call is the put, plus the call struck at 0, less the strike in cash. */
function putCallParity({ request: drawn }: Trade): Identity {
  const { strike = drawn.market.spot } = drawn.contract.payoff;
  const paying = (payoff) => withContract(withoutRebates(drawn), { ...EUROPEAN, ...payoff });
  const terms = [
    [1, paying(vanilla('put', strike))],
    [1, paying(vanilla('call', 0))],
    [-strike, paying(CASH)],
  ] as const;
  return { request: paying(vanilla('call', strike)), terms };
}

const MONEY_KEYS = ['spot', 'strike', 'strikes', 'lower', 'upper', 'amount', 'cash', 'rebate'];

/** The same trade in a unit of money that is 1/37 as large, and on forward curves in place of their quotes. */
function changeOfUnit({ request, forwardCurves }: Trade): Identity {
  const times37 = (key, value) => {
    if (key === 'strikes') return value.map((strike) => 37 * strike);
    return MONEY_KEYS.includes(key) && typeof value === 'number' ? 37 * value : value;
  };
  return { request, terms: [[1 / 37, JSON.parse(JSON.stringify(withMarket(request, forwardCurves)), times37)]] };
}

/** The volatility of 1/spot under the other currency's measure, where a request can write it. */
function invertedVolatility(volatility) {
  if (volatility.type === 'heston') {
    const { meanReversion, longRunVariance, volatilityOfVariance, correlation } = volatility;
    const reversion = meanReversion - correlation * volatilityOfVariance;
    const changes = { meanReversion: reversion, longRunVariance: (meanReversion * longRunVariance) / reversion };
    return reversion > 0 ? { ...volatility, ...changes, correlation: -correlation } : undefined;
  }
  if (!volatility.slices) return volatility;
  if (volatility.type !== 'svi' || volatility.stochastic) return undefined;
  return { ...volatility, slices: volatility.slices.map((slice) => ({ ...slice, rho: -slice.rho, m: -slice.m })) };
}

/** A call on one currency is a put on the other. */
function fxInversion({ request: drawn, forwardCurves }: Trade): Identity | undefined {
  const { payoff, paymentDate } = drawn.contract;
  const { spot, dividends, rateModel } = drawn.market;
  const volatility = invertedVolatility(drawn.market.volatility);
  if (payoff.type !== 'vanilla' || paymentDate || dividends || rateModel || !volatility) return undefined;
  const [request, { contract }] = [withoutRebates(drawn), withoutRebates(drawn)];
  for (const levels of periodsOf(contract)) {
    const { lower, upper, lowerGrowth, upperGrowth } = levels;
    Object.assign(levels, { lower: upper && 1 / upper, upper: lower && 1 / lower });
    if (lowerGrowth ?? upperGrowth) {
      Object.assign(levels, { lowerGrowth: upperGrowth && -upperGrowth, upperGrowth: lowerGrowth && -lowerGrowth });
    }
  }
  const { rate, dividendYield } = forwardCurves;
  const market = { ...drawn.market, spot: 1 / spot, rate: dividendYield, dividendYield: rate, volatility };
  const inverse = withContract(
    { contract, market },
    vanilla(payoff.option === 'call' ? 'put' : 'call', 1 / payoff.strike),
  );
  return { request, terms: [[spot * payoff.strike, inverse]] };
}

const earlyExercise = ({ request }: Trade): Identity | undefined =>
  request.contract.exercise === 'european'
    ? undefined
    : { request, terms: [[1, withContract(request, EUROPEAN)]], isFloor: true };

/** A vanilla that expires on an `svi` slice is worth Black's price at that slice's volatility. Cash dividends refit it. */
function blackOnTheQuote(
  { request: { market }, setting: { clock, life } }: Trade,
  pricer: Pricer,
): Identity | undefined {
  if (market.volatility.type !== 'svi' || market.dividends?.some(({ amount }) => amount)) return undefined;
  const slice = market.volatility.slices.findLast(({ expiry }, at) => at === 0 || clock.yearsTo(expiry) <= life);
  const paying = (payoff) => ({ contract: { ...payoff, maturity: slice.expiry }, market });
  const k = -0.7 * Math.sqrt(sviVariance(slice, 0));
  const flat = (request) =>
    withMarket(request, { volatility: Math.sqrt(sviVariance(slice, k) / clock.yearsTo(slice.expiry)) });
  const [asset, bond] = [vanilla('call', 0), CASH].map((payoff) => pricer.tight(flat(paying(payoff))).price.value);
  const request = paying(vanilla('put', (asset / bond) * Math.exp(k)));
  return { request, terms: [[1, flat(request)]] };
}

/** A second factor that all but stands still leaves a one-factor model, which another scheme solves. */
function stillSecondFactor({ request }: Trade): Identity | undefined {
  const { volatility, rateModel } = request.market;
  const pair = (still, simple) => ({
    request: withMarket(request, still),
    terms: [[1, withMarket(request, simple)]] as const,
    withGreeks: true,
  });
  if (rateModel)
    return pair({ rateModel: { ...rateModel, meanReversion: 0, volatility: 0 } }, { rateModel: undefined });
  const { type, variance, stochastic, ...surface } = volatility;
  if (type === 'heston') {
    const still = { ...volatility, longRunVariance: variance, volatilityOfVariance: 1e-8 };
    return pair({ volatility: still }, { volatility: Math.sqrt(variance) });
  }
  const still = { ...volatility, stochastic: { ...stochastic, mixing: 1e-6 } };
  return stochastic && pair({ volatility: still }, { volatility: { type, ...surface } });
}

export const IDENTITIES = [
  inOutParity,
  putCallParity,
  changeOfUnit,
  fxInversion,
  earlyExercise,
  blackOnTheQuote,
  stillSecondFactor,
];
