import { describe, expect, test } from 'vitest';
import {
  impliedVolatility,
  price,
  priceBatch,
  pricePortfolio,
  priceScenarios,
  solve,
  studyConvergence,
} from '../../src/pricing/index.ts';
import { jobSchema } from '../../src/service/jobs/schemas.ts';
import { VERSION } from '../../src/service/version.ts';
import { book, bookAsCsv, corridor } from '../books/trades.ts';
import { portfolio, risky } from '../portfolio/book.ts';
import { describeBookkeeping } from './bookkeeping.ts';
import { jobClient, simulation, until } from './client.ts';
import { ESTIMATE, STOPPED, UNDERESTIMATED } from '../pricing/underestimated.ts';
import { priceRequestSchema } from '../../src/api/request.ts';
import { estimate } from '../../workers/price.ts';

const ENDLESS = simulation(2e8);
const withoutTimes = (answer) => JSON.parse(JSON.stringify(answer, (key, value) => (key === 'time' ? 0 : value)));

/** What every implementation of jobs must do. `use(settings)` gives a service that is closed after the block. */
export function describeJobs(use) {
  describe('the work of a job', async () => {
    // A dear row ends a chunk, and each chunk alone does less than three times the estimate of the whole.
    const dear = simulation(1_500_000);
    const requests = Array(4)
      .fill([...Array(20).fill(UNDERESTIMATED), dear])
      .flat();
    const estimated = 4 * (20 * 1.2 * ESTIMATE + estimate({ request: priceRequestSchema.parse(dear) }).cost);
    const jobs = jobClient((await use({ JOB_WORK_LIMIT_SECONDS: String(estimated / 1e6) })).http);

    test('is added up over its chunks, and stopped at three times the limit', async () => {
      const { error } = await jobs.finished(await jobs.submit('batch', { requests }));
      expect(error).toMatchObject({ status: 422, code: 'too-much-work', detail: expect.stringMatching(STOPPED) });
    });
  });

  describe('jobs', async () => {
    const { http } = await use({
      API_KEYS: 'ours,theirs',
      JOB_LIMIT: '3',
      WORK_LIMIT_SECONDS: '0.01',
      JOB_WORK_LIMIT_SECONDS: '20000',
    });
    const jobs = jobClient(http, 'ours');
    const implied = { contract: corridor.contract, market: { spot: 95, rate: 0.1 }, price: 1.5 };

    test.each([
      ['price', corridor, price],
      ['price', simulation(700_000), price],
      ['batch', { requests: book(1200) }, priceBatch],
      ['batch', { requests: [] }, priceBatch],
      ['scenarios', { ...corridor, spots: [85, 95, 120], rateShifts: [0, 0.01] }, priceScenarios],
      ['convergence', { ...corridor, methods: ['bil', 'crr'], steps: [100, 200] }, studyConvergence],
      ['implied-volatility', implied, impliedVolatility],
      ['portfolio', risky(510), pricePortfolio],
      ['portfolio', portfolio(0), pricePortfolio],
      ['solve', { ...corridor, field: '/contract/barrier/upper', price: 1, range: [110, 200] }, solve],
    ])('a job of type %s gives what the library gives, to the bit', async (type, request, library) => {
      const { body, headers } = await jobs.post({ type, request }).expect(202);
      expect(body).toMatchObject({ type, status: 'queued', progress: 0 });
      expect(headers.location).toBe(`/v1/jobs/${body.id}`);
      const job = await jobs.finished(body.id);
      expect(jobSchema.parse(job)).toMatchObject({ status: 'done', progress: 1, release: VERSION });
      expect(job).not.toHaveProperty('warnings');
      expect(withoutTimes(job.result)).toEqual(withoutTimes(library(request)));
      await jobs.get(`${body.id}/result`).expect(200, job.result);
    });

    test('a CSV book that is too much for one call is a job, with a CSV result', async () => {
      const csv = `${bookAsCsv(1200)}\n=bad,vanilla,call,100,1,,95,25,0.1`;
      const refused = await http.post('/v1/price/batch').auth('ours', { type: 'bearer' }).type('text/csv').send(csv);
      expect([refused.status, refused.body.detail]).toEqual([422, expect.stringContaining('/v1/jobs')]);
      const { body } = await jobs.post(csv, 'text/csv').expect(202);
      expect(body).toMatchObject({ type: 'batch', rows: 1201 });
      await jobs.finished(body.id);
      const { text } = await jobs
        .get(`${body.id}/result`)
        .accept('text/csv')
        .expect('content-type', /text\/csv/);
      const lines = text.trimEnd().split('\n');
      expect(lines.pop()).toMatch(/^'=bad,,.*Row 1202, column volatility: Must be between/);
      expect(lines.map((line) => line.split(',', 2).join())).toEqual([
        'id,price',
        ...priceBatch({ requests: book(1200) }).results.map((row) => `${row.id},${row.price}`),
      ]);
    });

    test('a book with a market file is a portfolio, whose repeat is known whatever its boundary', async () => {
      const { markets } = portfolio(0);
      const post = () =>
        http
          .post('/v1/jobs')
          .auth('ours', { type: 'bearer' })
          .set('idempotency-key', 'form')
          .field('markets', JSON.stringify(markets))
          .field('book', 'market,option,strike,maturity\nACME,call,100,1\nEURUSD,put,100,1\nACME,put,x,1')
          .expect(202);
      const { body } = await post();
      expect([body.type, body.rows, (await post()).body.id]).toEqual(['portfolio', 3, body.id]);
      const { positions, totals } = (await jobs.finished(body.id)).result;
      expect(totals.ACME).toMatchObject({ value: positions[0].value, failed: 1 });
      const { text } = await jobs.get(`${body.id}/result`).accept('text/csv');
      expect(text).toContain(`,EURUSD,${totals.EURUSD.value},`);
    });

    test.each([
      [{ type: 'portfolio', request: { markets: {}, positions: Array(100_001).fill(0) } }, 422, '/request/positions'],
      [{ type: 'prize', request: corridor }, 400, '/type'],
      [{ type: 'price' }, 400, '/request'],
      [{ type: 'price', request: { ...corridor, market: {} } }, 400, '/request/market/spot'],
      [{ type: 'scenarios', request: { ...corridor, volatilityShifts: [-0.3] } }, 400, '/request/volatilityShifts/0'],
      [
        { type: 'price', request: { ...corridor, method: { type: 'monte-carlo', paths: 1e9, steps: 10_000 } } },
        422,
        '/request/method',
      ],
    ])('a bad request is refused before it becomes a job: %#', async (job, status, pointer) => {
      const { body } = await jobs
        .post(job)
        .expect(status)
        .expect('content-type', /problem\+json/);
      expect(body.errors[0].pointer).toBe(pointer);
      expect(body.detail).not.toContain('/v1/jobs');
    });

    test('a refusal that only the work can find fails the job', async () => {
      const job = await jobs.finished(await jobs.submit('implied-volatility', { ...implied, price: 50 }));
      expect(job).toMatchObject({
        status: 'failed',
        error: { status: 422, detail: expect.stringContaining('attainable') },
      });
      expect(job).not.toHaveProperty('result');
      await jobs.get(`${job.id}/result`).expect(404);
    });

    test('progress rises, a small job overtakes, and cancelling is final', async () => {
      const id = await jobs.submit('price', ENDLESS);
      const { progress } = await jobs.underWay(id);
      expect(await jobs.when(id, (job) => job.progress !== progress)).toSatisfy((job) => job.progress > progress);
      expect((await jobs.finished(await jobs.submit('price', corridor))).status).toBe('done');
      expect((await jobs.get(id)).body.status).toBe('running');
      const { body: cancelled } = await jobs.cancel(id).expect(200);
      expect(cancelled).toMatchObject({ status: 'cancelled', progress: expect.toSatisfy((share) => share < 0.5) });
      await jobs.finished(await jobs.submit('price', corridor));
      await jobs.cancel(id).expect(200, cancelled);
      await jobs.get(id).expect(200, cancelled);
    });

    test('cancelling frees a worker in the middle of one long solve', async () => {
      const long = {
        ...corridor,
        contract: { ...corridor.contract, exercise: 'american' },
        method: { type: 'finite-difference', steps: 1e6, spaceSteps: 20_000 },
        greeks: [],
      };
      const id = await jobs.submit('price', long);
      await jobs.underWay(id);
      const next = await jobs.submit('price', long);
      await jobs.cancel(id).expect(200);
      // There is one worker, and the first job had minutes to go.
      expect((await jobs.underWay(next)).status).toBe('running');
      await jobs.cancel(next).expect(200);
    });

    test('cancelling a finished job leaves its result', async () => {
      const job = await jobs.finished(await jobs.submit('price', corridor));
      expect((await jobs.cancel(job.id).expect(200)).body.status).toBe('done');
      await jobs.get(job.id).expect(200, job);
    });

    test('to another key, a job is the same as one that does not exist', async () => {
      const theirs = jobClient(http, 'theirs');
      const [running, done] = [await jobs.submit('price', ENDLESS), await jobs.submit('price', corridor)];
      await jobs.finished(done);
      const { body: missing } = await jobs.get('00000000-0000-4000-8000-000000000000').expect(404);
      for (const path of [running, done, `${done}/result`, `${done}:outputs`])
        await theirs.get(path).expect(404, missing);
      await theirs.cancel(running).expect(404, missing);
      await jobClient(http, 'wrong').get(done).expect(401);
      expect((await jobs.get(running)).body.status).not.toBe('cancelled');
      expect(running).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
      await jobs.cancel(running).expect(200);
    });

    test('unfinished jobs are bounded in number', async () => {
      const ids = await Promise.all([1, 2, 3].map(() => jobs.submit('price', ENDLESS)));
      await jobs.post({ type: 'price', request: corridor }).expect(503).expect('retry-after', /\d/);
      for (const id of ids) await jobs.cancel(id).expect(200);
      expect((await jobs.finished(await jobs.submit('price', corridor))).status).toBe('done');
    });
  });

  describeBookkeeping(use);

  describe('jobs in little memory, kept briefly', async () => {
    const jobs = jobClient((await use({ JOB_MEMORY_MB: '8', JOB_KEEP_SECONDS: '2' })).http);
    const ladder = (shifts) => ({
      ...corridor,
      spots: Array.from({ length: 1000 }, (_, index) => 150 + index),
      rateShifts: Array(shifts).fill(0),
    });

    // The answer breaks off if the job expires while its result is being read.
    const expiryOf = (id) =>
      until(() =>
        jobs.get(id).then(
          ({ status }) => status === 404,
          () => false,
        ),
      );

    test('one that could never fit is a 413', async () => {
      await jobs.post({ type: 'scenarios', request: ladder(20) }).expect(413);
    });

    test('an expired job leaves the list, and frees its Idempotency-Key', async () => {
      const post = () => jobs.post({ type: 'price', request: corridor }).set('idempotency-key', 'again').expect(202);
      const { id } = (await post()).body;
      await expiryOf(id);
      await jobs.list().expect(200, { jobs: [] });
      expect((await post()).body.id).not.toBe(id);
    });

    test('there is a 503 while the memory is full, until a result expires', async () => {
      const { id, finishedAt, expiresAt } = await jobs.finished(await jobs.submit('scenarios', ladder(7)));
      expect(Date.parse(expiresAt) - Date.parse(finishedAt)).toBe(2000);
      const post = () => jobs.post({ type: 'scenarios', request: ladder(7) });
      let status = 202;
      for (let tries = 0; tries < 4 && status === 202; tries++) ({ status } = await post());
      expect(status).toBe(503);
      await expiryOf(id);
      await until(async () => (await post()).status === 202);
    });
  });
}
