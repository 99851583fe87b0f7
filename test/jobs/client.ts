import { setTimeout as sleep } from 'node:timers/promises';
import { corridor } from '../books/trades.ts';

/** Polls until `probe` gives something truthy. The test's own timeout ends it. */
export async function until(probe) {
  for (let polls = 0; polls < 2500; polls++) {
    const found = await probe();
    if (found) return found;
    await sleep(20);
  }
  throw new Error('The awaited state never came.');
}

/** The job routes of one service, as one key sees them. */
export function jobClient(http, key = '') {
  const signed = (request) => request.set('authorization', `Bearer ${key}`);
  const post = (body, type = 'application/json') => signed(http.post('/v1/jobs')).type(type).send(body);
  const get = (path) => signed(http.get(`/v1/jobs/${path}`));
  const when = (id, reached) =>
    until(() => get(id).then(({ status, body }) => status === 200 && reached(body) && body));
  return {
    post,
    get,
    list: (query = {}) => signed(http.get('/v1/jobs').query(query)),
    when,
    cancel: (id) => signed(http.delete(`/v1/jobs/${id}`)),
    submit: async (type, request) => (await post({ type, request }).expect(202)).body.id,
    finished: (id) => when(id, ({ finishedAt }) => finishedAt),
    underWay: (id) => when(id, ({ progress }) => progress > 0),
  };
}

/** The samples of a /metrics page, by name and labels. */
export async function metricsOf(http) {
  const lines = (await http.get('/metrics').expect(200)).text.split('\n');
  return Object.fromEntries(lines.map((line) => line.split(' ')).map(([name, value]) => [name, Number(value)]));
}

export const simulation = (paths: number) => ({ ...corridor, method: { type: 'monte-carlo', paths }, greeks: [] });
