import { expect, it } from 'vitest';
import { differences, tableDifferences } from './compare.ts';
import { anchorsIn, examplesIn, linksIn } from './markdown.ts';

const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n\n`;

it('reads a script with its answer, and passes over plain text', () => {
  const page = `# Title\n\n${block('sh', '# why\nls')}It gives:\n\n${block('csv', 'a')}${block('text', 'b')}`;
  expect(examplesIn(page)).toEqual([
    { line: 3, language: 'sh', text: '# why\nls\n', answer: { line: 10, language: 'csv', text: 'a\n' } },
  ]);
});

it('routes a JSON request by its shape, and takes no answer from another section', () => {
  const bodies = ['{"contract": {}}', '{"contract": {}, "spots": []}', '{"contract": {}, "price": 1}'];
  const found = examplesIn(`${bodies.map((body) => block('json', body)).join('')}## Next\n\n${block('json', '{}')}`);
  expect(found.map(({ path, answer }) => [path, answer])).toEqual([
    ['/v1/price', undefined],
    ['/v1/scenarios', undefined],
    ['/v1/implied-volatility', undefined],
    [undefined, undefined],
  ]);
});

it('finds links and anchors outside blocks', () => {
  const page = `## When \`auto\` can't, two-factor\n[a](b.md#c) [d](https://e)\n${block('sh', '# f [g](h)')}`;
  expect([linksIn(page), anchorsIn(page)]).toEqual([['b.md#c'], ['when-auto-cant-two-factor']]);
});

it.each([
  ['id,price\nA,1.46', 0],
  ['id,price\nA,1.45', 1],
  ['id,price\nB,1.46', 1],
  ['id,value\nA,1.46', 1],
  ['id,price\nA,1.46\nA,1.46', 1],
])('finds in the table %j %i differences', (shown, count) => {
  expect(tableDifferences(shown, 'id,delta,price\nA,0.25,1.45838')).toHaveLength(count);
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
