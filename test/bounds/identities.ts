// Identities between whole requests. Each names a request to judge, and others whose weighted sum it must equal.
import { legsOfAccumulator, legsOfNote } from '../notes/legs.ts';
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

const isScheduled = ({ contract }) => contract.observations !== undefined;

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
  if (!barrier || isScheduled(request)) return undefined;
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
function putCallParity({ request: drawn }: Trade): Identity | undefined {
  if (isScheduled(drawn) || drawn.contract.paysIn) return undefined;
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
const NOTE_KEYS = ['principal', 'coupon', 'couponLevel', 'callLevel', 'callAmount', 'unpaidCoupons'];

/** The same trade in a unit of money that is 1/37 as large, and on forward curves in place of their quotes. */
function changeOfUnit({ request, forwardCurves }: Trade): Identity | undefined {
  // Some of their amounts are no money.
  if (request.contract.paysIn || request.contract.payoff.type === 'accumulator') return undefined;
  const times37 = (key, value) => {
    if (key === 'strikes') return value.map((strike) => 37 * strike);
    return [...MONEY_KEYS, ...NOTE_KEYS].includes(key) && typeof value === 'number' ? 37 * value : value;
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

/** A call on one currency is a put on the other, and a sum in the first currency is cash to the inverted pair. */
function fxInversion({ request: drawn, forwardCurves }: Trade): Identity | undefined {
  const { payoff, paymentDate, paysIn } = drawn.contract;
  const { spot, dividends, rateModel } = drawn.market;
  const volatility = invertedVolatility(drawn.market.volatility);
  if ((!paysIn && (payoff.type !== 'vanilla' || paymentDate)) || dividends || rateModel || !volatility)
    return undefined;
  const request = paysIn ? drawn : withoutRebates(drawn);
  const { contract } = structuredClone(request);
  for (const { rebate } of barriersOf(contract)) {
    if (rebate) Object.assign(rebate, { lower: rebate.upper, upper: rebate.lower });
  }
  for (const levels of periodsOf(contract)) {
    const { lower, upper, lowerGrowth, upperGrowth } = levels;
    Object.assign(levels, { lower: upper && 1 / upper, upper: lower && 1 / lower });
    if (lowerGrowth ?? upperGrowth) {
      Object.assign(levels, { lowerGrowth: upperGrowth && -upperGrowth, upperGrowth: lowerGrowth && -lowerGrowth });
    }
  }
  const { rate, dividendYield } = forwardCurves;
  const market = { ...drawn.market, spot: 1 / spot, rate: dividendYield, dividendYield: rate, volatility };
  const struck = payoff.option && { option: payoff.option === 'call' ? 'put' : 'call', strike: 1 / payoff.strike };
  const inverse = withContract({ contract, market }, { payoff: { ...payoff, ...struck }, paysIn: undefined });
  return { request, terms: [[paysIn ? spot : spot * payoff.strike, inverse]] };
}

/** Each leg settles at the spot's own lag, so the whole must too. An issuer's call has no legs, and is left out. */
function byLegs({ request: drawn, setting: { clock } }: Trade): Identity | undefined {
  // Cash dividends after a leg's own maturity may be left out of its surface, which is then another model.
  const { volatility, dividends = [] } = drawn.market;
  if (!isScheduled(drawn) || (volatility.slices && dividends.some(({ amount }) => amount))) return undefined;
  const { payoff, observations, barrier } = drawn.contract;
  const isNote = payoff.type === 'note';
  const uncalled = observations.map((each) => ({
    ...each,
    issuerCall: undefined,
    callAmount: each.callLevel && each.callAmount,
  }));
  const steady = barrier && !barrier.periods ? { ...barrier, rebate: undefined, monitoring: undefined } : undefined;
  const request = withContract(drawn, {
    deliveryDate: undefined,
    ...(isNote ? { observations: uncalled } : { barrier: steady }),
  });
  const legs = (isNote ? legsOfNote : legsOfAccumulator)(request.contract, (time) => clock.yearsTo(time) > 0);
  return { request, terms: legs.map(([weight, contract]) => [weight, { ...request, contract }]) };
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
  byLegs,
  earlyExercise,
  blackOnTheQuote,
  stillSecondFactor,
];
