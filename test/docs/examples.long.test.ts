// Runs the manual's examples as they are written, and compares the answers that it shows.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it, type TestContext } from 'vitest';
import { useService } from '../service/harness.ts';
import { differences, tableDifferences } from './compare.ts';
import { type Example, examplesIn, PAGES } from './markdown.ts';

const { app, url } = await useService();
const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
const hasCurl = spawnSync('bash', ['-c', 'command -v curl']).status === 0;

/** These install, build, serve for ever or take minutes, so their blocks are checked without being run. */
const TOOLS = /\b(npm|npx|docker) /;

const output = async (program: string, ...words: string[]) =>
  (await promisify(execFile)(program, words, { env: { PATH: process.env.PATH, WORKERS: '1' } })).stdout;

/** Only a page that shows a problem expects one. */
const showsRefusal = ({ answer }: Example) => answer?.language === 'json' && 'code' in JSON.parse(answer.text);

async function send(example: Example) {
  expect(example.path, 'This block is neither a request nor the answer to one').toBeDefined();
  const headers = { 'content-type': 'application/json' };
  const { statusCode, body } = await app.inject({ method: 'POST', url: example.path, headers, body: example.text });
  expect(statusCode >= 300, body).toBe(showsRefusal(example));
  return body;
}

async function checkUnrun({ text, answer }: Example) {
  await output('bash', '-n', '-c', text);
  const named = [...text.matchAll(/npm (?:run (?:-s )?|(?=test|start))([\w:]+)/g)].map(([, name]) => name);
  expect(named.filter((name) => !(name in scripts))).toEqual([]);
  const files = text.match(/(?<![\w/])(?:bench|dist|examples|openapi|scripts|test)\/[\w./-]+/g) ?? [];
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
  expect(answer, 'An answer that is shown must be checked').toBeUndefined();
  return '';
}

function runScript(example: Example, { skip }: TestContext) {
  if (TOOLS.test(example.text)) return checkUnrun(example);
  const script = example.text.replaceAll('http://127.0.0.1:3000', url);
  const curls = script.match(/\bcurl .*/g) ?? [];
  const strays = curls.filter((curl) => !curl.includes(url));
  expect(strays, 'An example may call only http://127.0.0.1:3000').toEqual([]);
  skip(curls.length > 0 && !hasCurl, 'curl is not installed');
  const curl = `curl() { command curl -q ${showsRefusal(example) ? '' : '--fail -S'} "$@"; }`;
  return output('bash', '-e', '-c', `${curl}\n${script}`);
}

const RUNNERS = {
  json: send,
  sh: runScript,
  js: ({ text }: Example) => output(process.execPath, '--input-type=module', '-e', text),
};

const pages = PAGES.map(({ page, markdown }) => ({ page, markdown, examples: examplesIn(markdown) }));

it('finds answers in the README, the guide and the reference', () => {
  const answered = pages.filter(({ examples }) => examples.some(({ answer }) => answer)).map(({ page }) => page);
  expect(answered).toEqual(expect.arrayContaining(['README.md', 'docs/guide/book.md', 'docs/reference/recipes.md']));
});

describe.each(pages.filter(({ examples }) => examples.length > 0))('$page', ({ page, markdown, examples }) => {
  it.for(examples)('line $line', async (example, context) => {
    expect(Object.keys(RUNNERS)).toContain(example.language);
    const given = await RUNNERS[example.language](example, context);
    const { language, text } = example.answer ?? {};
    if (language === 'json') expect(differences(text, JSON.parse(given))).toEqual([]);
    if (language === 'csv') expect(tableDifferences(text, given)).toEqual([]);
    if (language === 'csv' && page.startsWith('docs/guide/')) {
      const [some, all] = [text, given].map((table) => table.split('\n')[0].split(',').length);
      expect(markdown.split('\n')[example.answer.line - 3]).toBe(`This shows ${some} of its ${all} columns:`);
    }
  });
});

it('keeps the guide under 4,500 words', () => {
  const guide = PAGES.filter(({ page }) => page.startsWith('docs/guide/')).map(({ markdown }) => markdown);
  expect(guide.join(' ').split(/\s+/).length).toBeLessThan(4500);
});
