import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import openapiTS, { astToString } from 'openapi-typescript';
import { expect, onTestFinished, test } from 'vitest';
import { useService } from './harness.ts';

const { http, url } = await useService();
const document = (await http.get('/openapi.json').expect(200)).body;
const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
);

const node = (args, env = {}) => promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env } });

function* objectsIn(value, path = '') {
  if (typeof value !== 'object' || value === null) return;
  yield [value, path];
  for (const [key, child] of Object.entries(value)) yield* objectsIn(child, `${path}/${key}`);
}

test('openapi/openapi.json is what the service gives; `npm run openapi` writes it again', () => {
  expect(JSON.parse(readFileSync('openapi/openapi.json', 'utf8'))).toEqual(document);
});

test('Redocly finds the document valid', async () => {
  const quiet = { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' };
  const { stdout } = await node(
    ['node_modules/@redocly/cli/bin/cli.js', 'lint', 'openapi/openapi.json', '--format=json'],
    quiet,
  );
  // The package grants no licence, and the probes have no way to be asked wrongly.
  const faults = JSON.parse(stdout).problems.filter(
    ({ ruleId, location }) =>
      ruleId !== 'info-license' && !/^#\/paths\/~1(healthz|readyz|metrics)\/get\/responses$/.test(location[0].pointer),
  );
  expect(faults).toEqual([]);
});

test('the components are exactly those that are referred to', () => {
  const used = new Set([...objectsIn(document)].flatMap(([{ $ref }]) => $ref?.split('/').at(-1) ?? []));
  expect(Object.keys(document.components.schemas)).toEqual([...used].sort());
});

test('every field is described, and every union of objects has a discriminator', () => {
  const nodes = [...objectsIn(document.components.schemas)];
  const undescribed = nodes.flatMap(([{ properties = {} }, path]) =>
    Object.keys(properties).flatMap((key) =>
      (properties[key].description ?? properties[key].$ref) ? [] : `${path}/${key}`,
    ),
  );
  expect(undescribed).toEqual([]);
  expect(nodes.filter(([{ oneOf, discriminator }]) => oneOf && !discriminator).map(([, path]) => path)).toEqual([]);
  expect(document.components.schemas.Barrier.discriminator).toMatchObject({
    propertyName: 'type',
    mapping: { 'early-ending': '#/components/schemas/EarlyEndingBarrier' },
  });
});

test.each(operations.filter(({ path }) => path.startsWith('/v1/')))(
  '$method $path lists its key and its errors',
  (operation) => {
    expect(operation.security).toContainEqual({ bearer: [] });
    for (const status of [401, 429, 500, 503, ...(operation.requestBody ? [400, 413, 415, 422] : [])]) {
      expect(operation.responses[status].content).toHaveProperty(['application/problem+json']);
    }
  },
);

test('/docs loads all that it needs from the service, under a policy that allows plain HTTP', async () => {
  const page = await http.get('/docs').expect(200);
  expect(page.headers['content-security-policy']).toContain("default-src 'self'");
  expect(page.headers['content-security-policy']).not.toMatch(/upgrade-insecure|https:/);
  const assets = [...page.text.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, address]) => address);
  expect(assets.length).toBeGreaterThan(3);
  for (const address of assets) {
    expect(address).toMatch(/^\/docs\//);
    await http.head(address).expect(200);
  }
});

test('a generated client compiles and prices a contract, values a book and solves for a barrier', async () => {
  // Under the project, so that the client finds openapi-fetch.
  mkdirSync('dist', { recursive: true });
  const folder = mkdtempSync(resolve('dist/client-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(`${folder}/api.d.ts`, astToString(await openapiTS(document, { defaultNonNullable: false })));
  copyFileSync('test/service/fixtures/client.ts.txt', `${folder}/client.ts`);
  const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  await node(['node_modules/typescript/bin/tsc', ...flags, `${folder}/client.ts`]);
  const { stdout } = await node([`${folder}/client.js`, url]);
  expect(JSON.parse(stdout)).toEqual([1.458385, -2.91677, 1, 140].map((figure) => expect.closeTo(figure, 5)));
});
