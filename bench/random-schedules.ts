// Seeded random requests with many dates: those of random-contracts.ts, with weekday fixings and curves of many points.
import { Random } from '../src/numerics/random.ts';
import { randomRequest } from './random-contracts.ts';

/** Keeps these draws apart from those of the request that they change. */
const SEED_OFFSET = 7919;

/** Five days of every seven but for holidays, on a calendar that is stretched to end at `maturity`. */
function weekdays(uniform, days, maturity) {
  const start = Math.floor(7 * uniform());
  return Array.from({ length: days }, (_, day) => day + 1)
    .filter((day) => day === days || ((start + day) % 7 < 5 && uniform() > 0.04))
    .map((day) => maturity * (day / days));
}

/** Points that crowd towards today, as quotes do. */
function curveAbout(uniform, curve, maturity, spread) {
  const level = curve[0]?.value ?? curve;
  const count = 3 + Math.floor(12 * uniform());
  return Array.from({ length: count }, (_, index) => ({
    until: maturity * ((index + 1) / count) ** 2,
    value: level + spread(level) * (2 * uniform() - 1),
  }));
}

/** The request number `index` of a seed's sequence, with up to about `mostDays` days. None is American. */
export function randomSchedule(seed, index, mostDays = 90) {
  const { kind, request } = randomRequest(seed, index);
  const random = new Random(seed + SEED_OFFSET, index);
  const uniform = () => random.uniform();
  const { contract, market } = request;
  const { maturity } = contract;
  if (contract.exercise === 'american') contract.exercise = 'european';
  delete contract.exerciseFrom;
  const days = Math.ceil(mostDays * (0.1 + 0.9 * uniform()));
  const daily = (contract.barriers ?? [contract.barrier]).filter((barrier) => barrier && uniform() < 0.6);
  for (const barrier of daily) {
    const end = barrier.periods?.at(-1).until ?? maturity;
    barrier.monitoring = { times: weekdays(uniform, days, end) };
  }
  if (daily.length === 0 || uniform() < 0.5) {
    market.volatility = curveAbout(uniform, market.volatility, maturity, (level) => 0.2 * level);
    market.rate = curveAbout(uniform, market.rate, maturity, () => 0.005);
    market.dividendYield = curveAbout(uniform, market.dividendYield, maturity, () => 0.005);
  }
  return { kind, request };
}
