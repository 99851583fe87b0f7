// The headings that desks use, in their plain spelling: lower case, with no spaces or punctuation.

const whole = (pattern: string) => new RegExp(`^(?:${pattern.replace(/\s+/g, '')})$`);
const patterns = (names: Record<string, string>) =>
  Object.entries(names).map(([name, pattern]) => [name, whole(pattern)] as const);

const LEVEL = '(?:barrier|barr|bar|trigger|touch)?(?:level|lvl|price|px|rate|value)?';
const DIVIDEND = '(?:div|divs|dvd|dividend)';
const RATE = '(?:interest|int|depo|deposit|riskfree)?(?:rate|ir|depo|yield)';
const DOMESTIC = '(?:domestic|dom|ccy2|(?:quote|term|terms|counter)(?:ccy|currency)?)';
const FOREIGN = '(?:foreign|for|fgn|frgn|ccy1|base(?:ccy|currency)?)';
const VOLATILITY = '(?:vols?|volatility|volatilities)';
const EXPIRY = '(?:expiry|expiration|exp|maturity|mat)';
const WATCHING = '(?:barrier)?(?:monitoring|observation|obs|fixing)';
const CALL = '(?:auto)?call';
const CURRENCY = '(?:ccy|currency|curr|cur)';
const SIZE = '(?:amount|amt|notional|nominal|face)';
const DAY_COUNT = '(?:daycount(?:convention|basis)?|dcc|daybasis)';
const NUMBER = '(?:id|no|nr|num|number|ref|reference|#)';

/** The columns of a barrier. KI or KO before or after one of these headings says which barrier. */
export const BARRIER_NAMES = patterns({
  level: `${LEVEL}1?|h`,
  secondLevel: `${LEVEL}2|(?:second|2nd)${LEVEL}`,
  lower: `(?:lower|low|lo|down)${LEVEL}|${LEVEL}(?:lower|low|lo|down)|lb|lowerbound`,
  upper: `(?:upper|high|hi|up)${LEVEL}|${LEVEL}(?:upper|high|hi|up)|ub|upperbound`,
  windowStart: '(?:barrier|window|barrierwindow)(?:start|from|begin)(?:date)?',
  windowEnd: '(?:barrier|window|barrierwindow)(?:end|to|until)(?:date)?',
  rebate: '(?:barrier|cash)?rebate(?:amount|amt|value)?',
  lowerRebate: '(?:lower|low|down)rebate|rebate(?:lower|low|down)',
  upperRebate: '(?:upper|high|up)rebate|rebate(?:upper|high|up)',
  rebatePaid:
    '(?:rebate|payout|payment|touch)(?:paid|pay|payment|timing|time|type|at|when)(?:at)?|pa(?:y|id)(?:at|when|type)?|payment',
  monitoring: `${WATCHING}(?:type|style|frequency|freq|every)?|barrier(?:style|frequency)|frequency`,
  monitoringFrom: `${WATCHING}(?:start|from)(?:date)?|firstfixing(?:date)?`,
  monitoringUntil: `${WATCHING}(?:end|to|until)(?:date)?|lastfixing(?:date)?`,
  monitoringTimes: `${WATCHING}(?:dates|times|schedule)`,
  monitoringCount: `${WATCHING}count|(?:numberof|noof|num|#)(?:fixings|observations)`,
  touched: '(?:barrier|already|is)?(?:touched|hit|triggered|breached|knocked)|barrier(?:status|state|event)',
  hitDate:
    '(?:barrier)?(?:hit|touch(?:ed)?|trigger(?:ed)?|breach(?:ed)?|knock(?:ed)?)(?:date|dt|on)|date(?:hit|touched|knocked)',
});

export const NAMES = patterns({
  id: `(?:trade|deal|ticket|position|pos|contract|option|transaction|txn|booking|our|internal|external)?${NUMBER}|trade|deal|ticket|uti`,
  quantity:
    '(?:signed|trade|net)?(?:qty|quantity)|units|size|lots|contracts|position|(?:numberof|noof|num|#)(?:options|contracts|units|shares|notes)|dailyshares|sharesper(?:day|fixing|observation)',
  notional:
    '(?:signed|trade|base|foreign|ccy1)?(?:notional|nominal|notl|principal)(?:amount|amt|ccy1|base)?|face(?:amount|value)?',
  multiplier: '(?:contract)?(?:multiplier|mult)|(?:contract|lot)size',
  market: 'market(?:name|id|key)|mkt',
  pair: `${CURRENCY}?pair|fxpair|cross`,
  currency: CURRENCY,
  notionalCurrency: `(?:notional|nominal|notl)${CURRENCY}`,
  payoutCurrency: `(?:payout|payoff|rebate|payment|pay|settlement|settle)${CURRENCY}`,
  baseCurrency: `${CURRENCY}1|(?:base|foreign|for|fgn|first)${CURRENCY}1?`,
  quoteCurrency: `${CURRENCY}2|(?:quote|terms?|counter|domestic|dom|second)${CURRENCY}2?`,
  callCurrency: `call${CURRENCY}`,
  putCurrency: `put${CURRENCY}`,
  baseAmount: `(?:${FOREIGN}|currency1)(?:amount|amt)|(?:amount|amt)(?:ccy)?1|notional1`,
  quoteAmount: `(?:${DOMESTIC}|currency2)${SIZE}|${SIZE}(?:ccy)?2`,
  callAmount: `call${CURRENCY}?${SIZE}`,
  putAmount: `put${CURRENCY}?${SIZE}`,
  tradeDate: '(?:trade|deal)(?:date|dt)',
  startDate: '(?:start|effective|inception|strike|initialfixing|initialvaluation)(?:date|dt)',
  payoff: 'pay(?:off|out)(?:type|style)',
  product: '(?:product|prod|structure)(?:type|name)?|(?:trade|deal|option|opt|contract|instrument)?(?:type|kind)',
  option: '(?:callput|putcall|callorput|putorcall|cp|pc)(?:flag|type|ind|indicator)?|right',
  exercise: '(?:exercise|exer|ex|option)?style|(?:exercise|exer|ex)type|ea|ae|europeanamerican|americaneuropean',
  barrier: '(?:barrier|barr|bar|touch)(?:type|kind)',
  knock: 'knock(?:type|direction)|(?:knock)?(?:inout|outin)|kiko|koki',
  side: 'buysell|buyorsell|bs|longshort|ls|boughtsold|(?:trade|our)(?:side|direction)',
  direction: 'dir|updown|barrier(?:direction|side)',
  strike: 'k|strk|strike(?:price|px|rate|level)|exerciseprice',
  amount:
    '(?:cash|digital|touch|binary|fixed)?payout(?:amount|amt)?|(?:cash|digital|touch|payoff)(?:amount|amt)|cashpayoff',
  maturity: `(?:option)?${EXPIRY}(?:date|dt)?|expires|t|(?:time)?to${EXPIRY}|tt[em]|finalvaluationdate`,
  tenor: 'term',
  expiryTime: `(?:${EXPIRY}|cut(?:off)?)time`,
  cut: `${EXPIRY}?cut(?:off|name|code)?|${EXPIRY}(?:time)?zone`,
  exerciseTimes: '(?:exercise|bermudan)(?:dates|schedule)',
  exerciseFrom: '(?:firstexercise|exercisestart)(?:date)?',
  deliveryDate: '(?:delivery|deliv)(?:date|dt)?|(?:settlement|settle|value)(?:date|dt)',
  paymentDate: '(?:payment|pay|payout)(?:date|dt)',
  initialLevel: '(?:initial|init)(?:level|spot|price|px|fixing|ref|reference)?|(?:reference|ref)level',
  frequency: '(?:coupon|cpn|observation|obs|fixing)?(?:frequency|freq)',
  observationTimes: '(?:coupon|observation|obs|fixing)(?:dates|times|schedule)',
  paymentLag: '(?:payment|pay)(?:lag|delay)(?:businessdays|days)?',
  denomination: 'denom',
  coupon: '(?:annual|yearly)?(?:coupon|cpn)(?:rate)?(?:pa|perannum|ayear|peryear)?',
  couponLevel: '(?:coupon|cpn)(?:barrier|trigger|threshold)(?:level)?',
  memory: 'memory(?:coupons?|feature|effect)|couponmemory',
  missedCoupons: 'couponsmissed',
  callLevel: `${CALL}(?:barrier|trigger|threshold)(?:level)?|autocall(?:level)?`,
  stepDown: `${CALL}(?:level|barrier|trigger)?stepdown`,
  firstCall: `(?:first|1st)${CALL}(?:date|observation)?|callablefrom`,
  callFrequency: `${CALL}(?:observation)?(?:frequency|freq)`,
  issuerCall: '(?:issuer)?callable',
  leverage: 'gearing|leveragefactor',
  watched: '(?:ko|knockout)watched',
  spot: 's|s0|(?:current|market|fx|underlying|und|ul)?spot(?:price|px|rate|level|ref|reference|mid|fx)?|refspot|(?:underlying|und|undl|ul|stock|share|index)(?:price|px|level|last)',
  volatility: `${VOLATILITY}|sigma|σ|(?:flat|pricing|annual)${VOLATILITY}`,
  impliedVolatilities: `iv|ivol|(?:implied|impl|imp|atm|market|mid|bs|black)${VOLATILITY}|${VOLATILITY}(?:atm|termstructure)`,
  rate: `r|rd|rfr|riskfree|interest|(?:interest|int|riskfree|rf|discount|funding|depo|deposit)rate|ir|${DOMESTIC}${RATE}|(?:rate|r)${DOMESTIC}`,
  zeroRates: `${DOMESTIC}?zero(?:rates?|curve)`,
  rateCompounding: `${DOMESTIC}?(?:rate)?compounding`,
  rateDayCount: `${DOMESTIC}(?:rate)?${DAY_COUNT}|rate${DAY_COUNT}`,
  discountFactors: `${DOMESTIC}?(?:discount(?:factors?|curve)|dfs?)`,
  dividendYield: `q|rf|dy|yield|${DIVIDEND}(?:yield|yld|rate)?|${FOREIGN}${RATE}|(?:rate|r)${FOREIGN}`,
  yieldZeroRates: `(?:${FOREIGN}|${DIVIDEND})zero(?:rates?|curve)`,
  yieldCompounding: `(?:${FOREIGN}|${DIVIDEND})(?:rate|yield)?compounding`,
  yieldDayCount: `(?:${FOREIGN}|${DIVIDEND})(?:rate|yield)?${DAY_COUNT}`,
  yieldDiscountFactors: `(?:${FOREIGN}|${DIVIDEND})(?:discount(?:factors?|curve)|dfs?)`,
  forwards: '(?:outright)?(?:forward|fwd)(?:s|price|prices|rate|curve|outright)?|outrights?',
  forwardPoints: '(?:forward|fwd|swap)(?:points|pts|pips)',
  borrow: '(?:stock)?borrow(?:cost|rate|fee)?',
  dividends: `(?:cash|discrete)(?:divs|dividends)|${DIVIDEND}schedule`,
  dividendDate: `ex${DIVIDEND}?date|${DIVIDEND}(?:ex)?date`,
  dividendAmount: `${DIVIDEND}(?:amount|amt)|cash${DIVIDEND}`,
  valuationDate:
    '(?:valuation|val|pricing|eval|evaluation|asof|asat|cob|market|mtm|business|horizon)(?:date|dt|time)|asof|asat|cob|today|valuation|horizon',
  spotDate: 'spot(?:value|settlement)date',
  dayCount: DAY_COUNT,
  holidays: 'holidaydates',
  method: 'pricingmethod',
});

/** With a currency, as in USD Rate, these are that currency's rate. */
export const RATE_OF_CURRENCY = whole('(?:interest|int|depo|deposit|riskfree)?(?:rate|ir|depo)|interest|deposit');

/** Headings whose cells say nothing about a price, and pass through to the answer. */
export const DESCRIPTIVE = whole(`
  (?:counterparty|counterpart|cpty|ctpy|cparty|client|customer|broker|dealer|issuer|account|acct|(?:sub|trading)?book|portfolio|folder|
    desk|fund|(?:legal|booking)?entity|trader|sales|salesperson|owner|user|strategy|region|country|sector|assetclass|exchange|
    venue|source|system|group|team|costcent(?:er|re)|businessunit|nettingset|csa|package|leg|
    underlying(?:asset)?|underlier|und|undl|ticker|symbol|security|asset|stock|index|instrument|bloomberg|bbg)
    (?:name|code|ticker|${NUMBER})?|
  (?:trade|deal|trader|product)?(?:comments?|notes?|remarks?|description|desc|memo|name|label|tags?|status|state)|
  isin|cusip|sedol|ric|figi|lei|version|row|line|(?:trade|premium|prem|base|quote|term|domestic|foreign|reporting)?${CURRENCY}[12]?|
  (?:booking|booked|entry|created|modified|updated|lastupdated|report|run|premium|trade)(?:date|time|by|on|at)|lastupdated?|timestamp|
  (?:fixing|rate|barrier)(?:source|page)|settlement(?:type|method)?|
  (?:trade|traded|our|desk|model|book|prev|previous|unit|option)?
    (?:premium|prem|price|mtm|mark|pv|npv|marketvalue|mv|pnl|p&l|pl|delta|gamma|vega|theta|rho)(?:amount|amt|paid)?`);

/** Descriptive, but what they hold may also state a term, and is then read as these columns are. */
export const TELLING = patterns({
  product: 'instrument|(?:trade|deal|product)?(?:description|desc)|strategy(?:name|code)?',
  touched: '(?:trade|deal)?(?:status|state)',
  pair: '(?:underlying(?:asset)?|underlier|und|undl|stock)(?:name|code|ticker|id)?|symbol|ticker',
});

/** Descriptive headings whose text may name a product, by the kind of text. A counterparty's or a book's name does not. */
export const SEARCHED = patterns({
  instrument: '(?:instrument|security)(?:name|code)?',
  description: '(?:trade|deal|product)?(?:description|desc)',
  name: '(?:strategy|package|leg)(?:name|code)?|(?:trade|deal)?(?:name|label|tags?)',
  prose: '(?:trade|deal|trader|product)?(?:comments?|notes?|remarks?|memo)',
});
