import { expect, test } from 'vitest';
import { useService } from './harness.ts';

const { http } = await useService();

const expiring = {
  contract: { payoff: { type: 'vanilla', option: 'call', strike: 90 }, maturity: 0 },
  market: { spot: 95, volatility: 0.25, rate: 0.1 },
};

test('a maturity of 0 is a price', async () => {
  const { body } = await http
    .post('/v1/price')
    .send(expiring)
    .expect(200)
    .expect('content-type', /^application\/json/);
  expect(body).toMatchObject({ price: 5, greeks: { delta: 1 }, state: 'alive' });
});

test('an unknown key is refused with its pointer', async () => {
  const { body } = await http
    .post('/v1/price')
    .send({ ...expiring, greek: [] })
    .expect(400)
    .expect('content-type', /problem\+json/);
  expect(body.errors).toEqual([{ pointer: '/greek', detail: 'Unknown key.' }]);
});

test('the methods are listed with their parameters', async () => {
  const { body } = await http.get('/v1/methods').expect(200);
  expect(body.methods[0]).toMatchObject({ type: 'auto', parameters: [{ name: 'tolerance', type: 'number' }] });
});
