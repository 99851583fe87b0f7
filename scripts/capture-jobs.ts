// Prints what a release leaves in Redis, with its own answers, as a fixture for test/system/jobs-stored.test.ts:
//   npx tsx scripts/capture-jobs.ts RELEASE/dist/src/service/cli/main.js > test/system/fixtures/jobs-vN.json
import { readFileSync } from 'node:fs';
import { book, corridor } from '../test/books/trades.ts';
import { jobClient, simulation, until } from '../test/jobs/client.ts';
import { startRedis, startRunner, startServer } from '../test/system/redis.ts';

const [command] = process.argv.slice(2);
const API_KEYS = 'stored-key';
const implied = { contract: corridor.contract, market: { spot: 95, rate: 0.1 } };
const cutUp = { type: 'price', request: { ...simulation(2_000_000), greeks: ['delta'] } };
const slowTrades = book(6).map((trade) => ({ ...simulation(1_000_000), ...trade }));

const REQUESTS = {
  price: { type: 'price', request: corridor },
  simulation: cutUp,
  batch: { type: 'batch', request: { requests: [...book(2), { id: 'bad' }] } },
  csv: `${readFileSync('examples/book.csv', 'utf8')}bad,vanilla,call,-1`,
  scenarios: { type: 'scenarios', request: { ...corridor, spots: [85, 95, 120], rateShifts: [0, 0.01] } },
  convergence: { type: 'convergence', request: { ...corridor, methods: ['bil', 'crr'], steps: [100, 200] } },
  implied: { type: 'implied-volatility', request: { ...implied, price: 1.5 } },
  unattainable: { type: 'implied-volatility', request: { ...implied, price: 50 } },
};
const HALF_SOLVED = { simulation: cutUp, slowBatch: { type: 'batch', request: { requests: slowTrades } } };

const markets = { A: corridor.market, unused: corridor.market, B: { ...corridor.market, spot: 100 } };
const portfolioOf = (count: number, method?: object) => {
  const positions = Array.from({ length: count }, (_, index) => {
    return { id: index, quantity: index - 2, market: 'BABAC'[index % 5], contract: corridor.contract, method };
  });
  return { type: 'portfolio', request: { markets, positions, greeks: ['delta'], buckets: !method } };
};

const redis = await startRedis();
const { admin } = redis;
const environment = { REDIS_URL: redis.url, API_KEYS };
const server = await startServer(environment, command);
const jobs = jobClient(server.http, API_KEYS);

if ((await server.http.get('/healthz')).headers['corridor-version'] >= '0.2.0') {
  const solve = { ...corridor, field: '/contract/payoff/strike', price: 1.5, range: [80, 120] };
  Object.assign(REQUESTS, { portfolio: portfolioOf(7), solve: { type: 'solve', request: solve } });
  Object.assign(HALF_SOLVED, { slowPortfolio: portfolioOf(9, { type: 'monte-carlo', paths: 1_000_000 }) });
}

async function submitAll(requests) {
  const ids = {};
  for (const [name, body] of Object.entries(requests)) {
    ids[name] = (await jobs.post(body, name === 'csv' ? 'text/csv' : undefined).expect(202)).body.id;
  }
  return ids;
}

let runner = await startRunner(environment, command);
const finished = await submitAll({ ...REQUESTS, ...HALF_SOLVED });
const answers = {};
for (const [name, id] of Object.entries(finished)) answers[name] = await jobs.finished(id);
const { text: csv } = await jobs.get(`${finished.csv}/result`).accept('text/csv');
await runner.stop('SIGTERM');

const halfSolved = await submitAll(HALF_SOLVED);
runner = await startRunner(environment, command);
for (const id of Object.values(halfSolved)) await until(() => admin.hlen(`corridor:job:${id}:outputs`));
await runner.stop('SIGKILL');
const waiting = await submitAll(REQUESTS);

/** The command that writes a key again. Leases and BullMQ's events are left out. */
const WRITERS = {
  string: async (key) => ['SET', key, await admin.get(key)],
  hash: async (key) => ['HSET', key, ...Object.entries(await admin.hgetall(key)).flat()],
  list: async (key) => ['RPUSH', key, ...(await admin.lrange(key, 0, -1))],
  zset: async (key) => ['ZADD', key, ...(await admin.zrange(key, 0, -1, 'WITHSCORES')).flat().reverse()],
};
const commands = [];
for (const key of (await admin.keys('*')).sort()) {
  const write = WRITERS[await admin.type(key)];
  if (write && !/:(lock|stalled-check)$/.test(key)) commands.push(await write(key));
}
console.log(JSON.stringify({ key: API_KEYS, finished, halfSolved, waiting, answers, csv, commands }));
await server.stop();
await redis.remove();
