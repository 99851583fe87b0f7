import { expect, test } from 'vitest';
import { calibrationAnswerSchema } from '../../src/api/calibration.ts';
import { calibrate, impliedVolatility } from '../../src/pricing/index.ts';
import { useService } from '../service/harness.ts';
import { FX, GRID, KNOCK_OUT, marketOn, refusalOf } from './markets.ts';

const { http } = await useService();

test('the route gives what the library does: each quote beside its fit, and smiles that cover the quotes', async () => {
  const request = { market: marketOn(GRID) };
  const { status, body } = await http.post('/v1/calibrate').send(request);
  expect(status).toBe(200);
  expect(calibrationAnswerSchema.parse(body)).toEqual(calibrate(request));
  expect(body.quotes.map(({ strike }) => strike)).toEqual(GRID.slices.flatMap(({ strikes }) => strikes));
  expect(body.quotes[6]).toMatchObject({
    pointer: '/market/volatility/slices/1/values/1',
    expiry: 1,
    volatility: 0.248,
  });
  expect(Math.max(...body.quotes.map(({ error }) => Math.abs(error)))).toBeLessThan(2e-5);
  const [{ strikes, forward, localVolatilities }] = body.smiles;
  expect(forward).toBeCloseTo(100 * Math.exp(0.03 / 4), 10);
  expect([strikes[0] <= 80, strikes.at(-1) >= 120, Math.min(...localVolatilities) > 0.05]).toEqual([true, true, true]);
});

test('FX quotes are named', () => {
  const { quotes } = calibrate({ market: marketOn({ ...FX, strangle: 'smile', slices: [FX.slices[0]] }) });
  const labels = ['10-delta put', '25-delta put', 'at the money', '25-delta call', '10-delta call'];
  expect(quotes.map(({ label }) => label)).toEqual(labels);
});

test('a market without a surface, a fit over the work limit and an implied volatility on a surface are refused', async () => {
  expect((await http.post('/v1/calibrate').send({ market: marketOn(0.2) })).status).toBe(422);
  expect(refusalOf(() => calibrate({ market: marketOn(GRID) }, { workLimit: 100 })).kind).toBe('too-much-work');
  const refusal = refusalOf(() => impliedVolatility({ contract: KNOCK_OUT, market: marketOn(GRID), price: 1 }));
  expect(refusal).toMatchObject({ pointer: '/market/volatility', detail: expect.stringMatching(/leave it out/) });
});
