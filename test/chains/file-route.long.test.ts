import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { useService } from '../service/harness.ts';

const { http } = await useService();
const read = (text: string, query = '') => http.post(`/v1/quotes${query}`).type('text/csv').send(text);

it('reads a chain with what its file says of the market, as a calibration takes it', async () => {
  const { chain } = (await read(readFileSync('examples/chain.csv', 'utf8')).expect(200)).body;
  const { quotes, places, spot, valuationDate } = chain;
  expect(chain).toMatchObject({ name: 'ACME', spot: 100, valuationDate: '2027-01-04' });
  expect([quotes[0], places[0]]).toEqual([
    { expiry: '2027-01-15', strike: 85, option: 'call', bid: 15, ask: 15.21 },
    'Row 4',
  ]);
  const request = { market: { spot, valuationDate, rate: 0.04 }, chain: { exercise: 'american', quotes } };
  await http.post('/v1/calibrate').send(request).expect(200);
});

it('leaves out a spot that is unclear, and says why', async () => {
  const text = 'Strike,Type,Bid,Ask,Spot\n100,C,4,4.1,100\n105,C,2,2.1,110';
  const { chain } = (await read(text, '?expiry=3M').expect(200)).body;
  expect(chain.spot).toBeUndefined();
  expect(chain.notes).toEqual([expect.stringContaining('spots of both')]);
});

it('gives any other table back as text, and refuses a bad cell or another content type', async () => {
  const table = readFileSync('examples/fx-smile.tsv', 'utf8');
  expect((await read(table).expect(200)).body).toEqual({ table });
  const refused = await read('Expiry,Strike,Type,Bid,Ask\n3M,100,C,4,soon').expect(400);
  expect(refused.body.detail).toMatch(/Row 2.*"soon"/);
  await http.post('/v1/quotes').send({}).expect(415);
});
