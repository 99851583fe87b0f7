// Fitting real surfaces and pricing on them, against QuantLib's Andreasen-Huge fit and its finite differences.
import { readFileSync } from 'node:fs';
import { calibrate, price } from 'corridor-pricer';
import { shrinkCache } from '../../dist/src/market/smile/cache.js';
import { FIVE_GREEKS, timeToPrice } from '../library.ts';
import { canInclude, compile, compiler, outputOf } from '../native/compile.ts';
import { pathOption } from '../options.ts';
import { HOW_TO_INSTALL } from '../quantlib/peer.ts';
import { printTable, printTargets, type Target } from '../report.ts';
import { cpuTimeOf, median } from '../timing.ts';

const BUDGET = 1000;
const BASIS_POINT = 1e-4;
const MOVED_QUOTES = 15;
const SETTINGS = ['steps, on calls and puts', 'steps, on calls', 'linear, on calls', 'cubic, on calls (its default)'];

function read(name: 'surfaces' | 'smiles') {
  const path = pathOption(name);
  if (path === undefined) console.log(`\nLeft out: what needs --${name} FILE.`);
  return path === undefined ? [] : JSON.parse(readFileSync(path, 'utf8'));
}

function fitOf({ id, market }) {
  const near = calibrate({ market }).quotes.filter(
    ({ strike, forward, volatility, expiry }) =>
      Math.abs(Math.log(strike / forward)) <= 2.5 * volatility * expiry ** 0.5,
  );
  const errors = near.map(({ error }) => Math.abs(error) / BASIS_POINT);
  // A formula's price takes the fit and little else, where `calibrate` fits Heston's model too.
  const contract = { payoff: { type: 'cash', amount: 1 }, maturity: 1 } as const;
  const ms = cpuTimeOf(
    () => {
      shrinkCache(0);
      price({ contract, market, greeks: [] });
    },
    id.startsWith('sx5e') ? 2 * BUDGET : BUDGET / 2,
  );
  const mean = errors.reduce((sum, error) => sum + error) / errors.length;
  return { surface: id, quotes: near.length, 'mean bp': mean, 'worst bp': Math.max(...errors), ms };
}

/** At the money for a year or to the last expiry, and knocked out about a standard deviation below. */
function putOn({ spot, volatility: { slices } }) {
  const maturity = Math.min(1, slices.at(-1).expiry);
  const barrier = { type: 'single', lower: spot * (1 - 0.2 * Math.sqrt(maturity)) } as const;
  return { payoff: { type: 'vanilla', option: 'put', strike: spot }, maturity, barrier } as const;
}

/** The most that each Greek of that put moves when one quote does, as a share of the same put's without a barrier. */
function steadinessOf({ id, market }) {
  const { barrier, ...plain } = putOn(market);
  const greeksOn = (slices, contract = { ...plain, barrier }) =>
    price({ contract, market: { ...market, volatility: { ...market.volatility, slices } }, greeks: FIVE_GREEKS })
      .greeks;
  const { slices } = market.volatility;
  const [base, yardstick] = [greeksOn(slices), price({ contract: plain, market, greeks: FIVE_GREEKS }).greeks];
  const near = slices.flatMap(({ values }, at) =>
    slices[at - 1]?.expiry >= plain.maturity ? [] : values.map((_, place) => [at, place]),
  );
  const moved = near
    .filter((_, index) => index % Math.ceil(near.length / MOVED_QUOTES) === 0)
    .map(([at, place]) => {
      const { values } = slices[at];
      return greeksOn(slices.with(at, { ...slices[at], values: values.with(place, values[place] + BASIS_POINT) }));
    });
  const worst = (greek) =>
    Math.max(...moved.map((greeks) => Math.abs((greeks[greek] - base[greek]) / yardstick[greek])));
  return { surface: id, ...Object.fromEntries(FIVE_GREEKS.map((greek) => [greek, 100 * worst(greek)])) };
}

function race({ market }, fit): Target[] {
  const { spot, volatility } = market;
  const contract = putOn(market);
  const quotes = volatility.slices.flatMap(({ expiry, strikes, values }) =>
    strikes.map((strike, at) => `${expiry} ${strike} ${values[at]}`),
  );
  const input = [`${BUDGET} ${spot} ${spot} ${contract.barrier.lower}`, ...quotes].join('\n');
  const lines = outputOf([compile('smile.cpp', ['-lQuantLib'])], input).split('\n');
  const results = lines.map((line) => line.split(' ').map(Number));
  const [fits, [[putMs, put], [againMs]]] = [results.slice(0, SETTINGS.length), results.slice(SETTINGS.length)];
  const request = { contract, market, greeks: [] };
  const ours = { ...price(request), ms: timeToPrice(request, BUDGET) };
  printTable(`SX5E and its one-year down-and-out put; QuantLib by ${compiler()}`, [
    { work: 'Corridor fit', ms: fit.ms, result: `worst quote ${fit['worst bp'].toFixed(1)} bp` },
    ...fits.map(([ms, worst], at) => ({
      work: `QuantLib fit, ${SETTINGS[at]}`,
      ms,
      result: `worst quote ${(worst / BASIS_POINT).toFixed(1)} bp`,
    })),
    { work: 'Corridor put', ms: ours.ms, result: `${ours.price.toFixed(3)} ± ${ours.errorEstimate.toFixed(3)}` },
    { work: 'QuantLib put, 1600 × 1600', ms: putMs, result: put.toFixed(3) },
    { work: 'The same again', ms: againMs, result: put.toFixed(3) },
  ]);
  return [
    { name: "QuantLib's fit on calls and puts over ours", measured: fits[0][0] / fit.ms, least: 5 },
    { name: "QuantLib's default fit over ours", measured: fits.at(-1)[0] / fit.ms, least: 5 },
    { name: "QuantLib's put over ours, with the fit cached", measured: putMs / ours.ms, least: 200 },
  ];
}

function priceTargets(cases): Target[] {
  for (const { request } of [...cases, ...cases]) price({ ...request, greeks: FIVE_GREEKS });
  const [alone, withGreeks] = [[], FIVE_GREEKS].map((greeks) =>
    median(cases.map(({ request }) => timeToPrice({ ...request, greeks }, 60))),
  );
  return [
    { name: `Median ms of ${cases.length} contracts on SVI surfaces`, measured: alone, most: 2 },
    { name: 'That with five Greeks over that without', measured: withGreeks / alone, most: 6 },
  ];
}

export function run(): void {
  const [surfaces, cases] = [read('surfaces'), read('smiles')];
  const fits = surfaces.map(fitOf);
  if (fits.length > 0) printTable('Fits, with the errors of the quotes within 2.5 standard deviations', fits);
  if (fits.length > 0)
    printTable(
      "A knock-out's Greeks after a basis point on one quote, in % of the plain put's",
      surfaces.map(steadinessOf),
    );
  const targets = cases.length > 0 ? priceTargets(cases) : [];
  const sx5e = surfaces.findIndex(({ id }) => id.startsWith('sx5e'));
  if (sx5e >= 0 && canInclude('ql/version.hpp')) targets.unshift(...race(surfaces[sx5e], fits[sx5e]));
  else if (sx5e >= 0) console.log(`\nLeft out: QuantLib. To install it: ${HOW_TO_INSTALL}`);
  if (targets.length > 0) printTargets('Targets', targets);
}
