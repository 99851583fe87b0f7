import { expect, it } from 'vitest';
import { differences } from './compare.ts';
import { requestsIn } from './markdown.ts';

const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n\n`;

it('reads a curl command over several lines, with the answer after it', () => {
  const script = `npm start &\ncurl -s http://127.0.0.1:3000/v1/price \\\n  -H 'Content-Type: application/json' -d '{\n"a": "#1"}' | jq # why`;
  expect(requestsIn(`# Title\n\n${block('sh', script)}It gives:\n\n${block('json', '{"price": 1}')}`)).toEqual([
    {
      line: 3,
      method: 'POST',
      path: '/v1/price',
      headers: { 'content-type': 'application/json' },
      body: '{\n"a": "#1"}',
      answer: '{"price": 1}\n',
    },
  ]);
});

it('routes a JSON request by its shape, and takes no answer from another section', () => {
  const bodies = ['{"contract": {}}', '{"contract": {}, "spots": []}', '{"contract": {}, "price": 1}'];
  const found = requestsIn(`${bodies.map((body) => block('json', body)).join('')}## Next\n\n${block('json', '{}')}`);
  expect(found.map(({ path, answer }) => [path, answer])).toEqual([
    ['/v1/price', undefined],
    ['/v1/scenarios', undefined],
    ['/v1/implied-volatility', undefined],
  ]);
});

const actual = {
  price: 1.45838,
  errorEstimate: 3e-5,
  greeks: { delta: 0.25 },
  state: 'alive',
  method: { type: 'lattice', tolerance: 1e-4, density: 6 },
  warnings: [{ code: 'x' }],
};

it.each([
  '{"price": 1.4584}',
  '{"price": 146e-2, "state": "alive"}',
  '{"errorEstimate": 2e-4}',
  '{"errorEstimate": 1e-6}',
  '{"method": {"type": "lattice", "density": 8}}',
])('accepts %s', (shown) => {
  expect(differences(shown, actual)).toEqual([]);
});

it.each([
  '{"price": 1.4583}',
  '{"price": 1.45840}',
  '{"greeks": {"delta": 0}}',
  '{"greeks": {"gamma": 0.1}}',
  '{"errorEstimate": 1.0e-3}',
  '{"state": "knocked-out"}',
  '{"method": {"type": "analytic"}}',
  '{"warnings": []}',
])('rejects %s', (shown) => {
  expect(differences(shown, actual)).toHaveLength(1);
});
