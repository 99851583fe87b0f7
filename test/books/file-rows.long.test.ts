// What a file's rows are told beyond a price.
import { expect, it } from 'vitest';
import { useService } from '../service/harness.ts';

const { http } = await useService();
const HEADER = 'id,option,strike,maturity,lower,upper,spot,volatility,rate';

it("gives the distance to a barrier that is still watched, and a portfolio's market", async () => {
  const book = [
    HEADER,
    'near,call,100,0.25,90,130,100,0.2,0',
    'hit,call,100,1,101,,100,0.2,0',
    'plain,put,100,1,,,100,0.2,0',
  ];
  const { results } = (await http.post('/v1/price/batch').type('text/csv').send(book.join('\n')).expect(200)).body;
  const nearest = { knock: 'out', level: 90, spot: 100, deviations: expect.closeTo(Math.log(100 / 90) / 0.1, 10) };
  expect(results.map(({ nearestBarrier }) => nearestBarrier)).toEqual([nearest, undefined, undefined]);
  const { body } = await http
    .post('/v1/portfolio')
    .attach('book', Buffer.from(book.join('\n')), 'book.csv')
    .field('markets', JSON.stringify({ ACME: { spot: 100, volatility: 0.2, rate: 0 } }));
  expect(body.positions[0]).toMatchObject({ market: 'ACME', nearestBarrier: nearest });
});

it('warns without the paths of a request', async () => {
  const book = `${HEADER}\na,call,100,25,,,1.09,0.2,0`;
  const { results } = (await http.post('/v1/price/batch').type('text/csv').send(book).expect(200)).body;
  const said = results[0].warnings.map(({ message }) => message).join(' ');
  expect(said).toMatch(/The maturity is 25.*The strike is 100, beside a spot of 1\.09/);
  expect(said).not.toMatch(/contract\./);
});
