// What a user of the installed package would write. check-package.sh compiles it, and runs it with a service's URL.
import assert from 'node:assert/strict';
import { price, type PriceRequest } from 'corridor-pricer';

// The lattice needs a WebAssembly kernel, so this shows that the package holds those too.
const request: PriceRequest = {
  contract: {
    payoff: { type: 'vanilla', option: 'call', strike: 100 },
    maturity: 1,
    barrier: { type: 'double', lower: 90, upper: 140 },
  },
  market: { spot: 95, volatility: 0.25, rate: 0.1 },
  method: { type: 'lattice' },
};
const answer = price(request);
assert(Math.abs(answer.price - 1.458385) < 1e-4);

// @ts-expect-error The types are real: a request needs a market.
assert.throws(() => price({ contract: request.contract }), { name: 'Refusal' });

const url = process.argv[2];
const served = await fetch(`${url}/v1/price`, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(request),
});
assert.equal(await served.text(), JSON.stringify(answer));
for (const path of ['/', '/docs', '/openapi.json']) {
  const page = await fetch(`${url}${path}`);
  assert.equal(page.status, 200);
  // An unread body would keep this process alive for as long as its connection.
  assert.notEqual(await page.text(), '');
}
