import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { useService } from '../service/harness.ts';
import { differences } from './compare.ts';
import { requestsIn } from './markdown.ts';

const { app } = await useService();

const pages = ['README.md', ...readdirSync('docs', { recursive: true }).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md') && existsSync(page))
  .map((page) => ({ page, requests: requestsIn(readFileSync(page, 'utf8')) }));

it('finds requests with answers on the page of contracts and in the README', () => {
  const answered = pages.filter(({ requests }) => requests.some(({ answer }) => answer)).map(({ page }) => page);
  expect(answered).toContain('docs/reference/contracts.md');
  if (existsSync('README.md')) expect(answered).toContain('README.md');
});

describe.each(pages.filter(({ requests }) => requests.length > 0))('$page', ({ requests }) => {
  // A page that starts a job goes on to call it $ID.
  let job = '';

  it.each(requests)('line $line: $method $path', async ({ method, path, headers, body, answer }) => {
    const response = await app.inject({ method, url: path.replace('$ID', job), headers, body });
    if (answer) expect(differences(answer, response.json())).toEqual([]);
    // Only a page that shows a problem expects one.
    expect(response.statusCode < 300, response.body).toBe(!answer || !('errors' in JSON.parse(answer)));
    if (response.statusCode !== 202) return;
    job = response.json().id;
    const status = async () => (await app.inject(`/v1/jobs/${job}`)).json().status;
    await expect.poll(status, { timeout: 50_000 }).toBe('done');
  });
});
