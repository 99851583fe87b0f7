// The part of the suite on repeated submissions, the list and the metrics.
import { describe, expect, test } from 'vitest';
import { bookAsCsv, corridor } from '../books/trades.ts';
import { jobClient, metricsOf, simulation } from './client.ts';

const small = { type: 'price', request: corridor };

export function describeBookkeeping(use) {
  describe('the books on jobs', async () => {
    const { http } = await use({ API_KEYS: 'ours,theirs,lister', JOB_LIMIT: '6', JOB_WORK_LIMIT_SECONDS: '20000' });
    const [jobs, theirs, lister] = ['ours', 'theirs', 'lister'].map((key) => jobClient(http, key));
    const keyed = (key, body = small, type?) => jobs.post(body, type).set('idempotency-key', key);

    test('repeats of a submission, also at once, give one job for each caller', async () => {
      const answers = await Promise.all([1, 2, 3, 4].map(() => keyed('order-7').expect(202)));
      const [{ id }] = answers.map(({ body }) => body);
      expect(answers.map(({ headers }) => headers.location)).toEqual(Array(4).fill(`/v1/jobs/${id}`));
      await jobs.finished(id);
      expect((await keyed('order-7').expect(202)).body).toMatchObject({ id, status: 'done' });
      expect((await jobs.list()).body.jobs).toHaveLength(1);
      const { body: other } = await theirs.post(small).set('idempotency-key', 'order-7').expect(202);
      expect(other.id).not.toBe(id);
      await theirs.finished(other.id);
    });

    test("OpenAPI has the key, and the 202's Location", async () => {
      const { parameters, responses } = (await http.get('/openapi.json')).body.paths['/v1/jobs'].post;
      expect(parameters).toContainEqual(expect.objectContaining({ in: 'header', name: 'Idempotency-Key' }));
      expect(responses[202].headers).toHaveProperty('Location');
    });

    test('a key with another body or query is refused', async () => {
      await jobs.finished((await keyed('book', bookAsCsv(2), 'text/csv').expect(202)).body.id);
      for (const changed of [
        () => keyed('book', bookAsCsv(3), 'text/csv'),
        () => keyed('book', bookAsCsv(2), 'text/csv').query({ decimal: 'point' }),
      ]) {
        expect((await changed().expect(422)).body.code).toBe('idempotency-key-reused');
      }
    });

    test('a refused request does not use up its key', async () => {
      await keyed('mended', { type: 'price', request: {} }).expect(400);
      await jobs.finished((await keyed('mended').expect(202)).body.id);
    });

    test.each(['', 'k'.repeat(256), 'é'])('a malformed key is refused: %#', async (key) => {
      expect((await keyed(key).expect(400)).body.detail).toContain('Idempotency-Key');
    });

    test("the list is the caller's own, newest first, without results, in pages that new jobs do not shift", async () => {
      const states = [];
      for (let count = 0; count < 5; count++) {
        const job = await lister.finished(await lister.submit('price', corridor));
        states.unshift({ ...job, result: undefined });
      }
      expect((await lister.list({ limit: 5 }).expect(200)).body).toEqual({ jobs: states });
      const { body: first } = await lister.list({ limit: 2 }).expect(200);
      await lister.finished(await lister.submit('price', corridor));
      const { body: second } = await lister.list({ limit: 2, cursor: first.next }).expect(200);
      const { body: last } = await lister.list({ limit: 2, cursor: second.next }).expect(200);
      expect([first.jobs, second.jobs, last]).toEqual([states.slice(0, 2), states.slice(2, 4), { jobs: [states[4]] }]);
    });

    test.each([{ limit: 0 }, { limit: 1001 }, { limit: 'all' }, { cursor: '2' }])('%o is refused', async (query) => {
      expect((await jobs.list(query).expect(400)).body.errors[0].pointer).toBe(`/${Object.keys(query)[0]}`);
    });

    test('the metrics show the backlog, its age and the failures, and a repeat is answered at the limit', async () => {
      const unattainable = { contract: corridor.contract, market: { spot: 95, rate: 0.1 }, price: 50 };
      await jobs.finished(await jobs.submit('implied-volatility', unattainable));
      const endless = { type: 'price', request: simulation(2e8) };
      const accepted = [];
      for (const key of 'abcdef') accepted.push((await keyed(key, endless).expect(202)).body);
      await keyed('g', endless).expect(503);
      expect((await keyed('a', endless).expect(202)).body.id).toBe(accepted[0].id);

      const age = () => (Date.now() - Date.parse(accepted[0].createdAt)) / 1000;
      const [before, busy, after] = [age(), await metricsOf(http), age()];
      expect(busy['corridor_jobs{status="queued"}'] + busy['corridor_jobs{status="running"}']).toBe(6);
      expect(busy.corridor_jobs_oldest_age_seconds).toSatisfy((seconds) => before <= seconds && seconds <= after);
      expect(busy['corridor_queue_depth{rank="job"}']).toBeGreaterThan(100);
      expect(busy['corridor_queue_work_seconds{rank="job"}']).toBeGreaterThan(10);

      for (const { id } of accepted) await jobs.cancel(id).expect(200);
      expect(await metricsOf(http)).toMatchObject({
        'corridor_jobs{status="queued"}': 0,
        'corridor_jobs{status="running"}': 0,
        corridor_jobs_oldest_age_seconds: 0,
        corridor_jobs_failed_total: 1,
        corridor_job_store_up: 1,
      });
    });
  });
}
