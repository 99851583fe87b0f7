// Large workbooks, in and out, by processes that are told to stay under 512 MB.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WORKBOOK_TYPE } from '../../src/service/books/media-types.ts';
import { corridor, serve } from '../service/command.ts';
import { partsOf, SHEET, zipped } from '../sheets/packages.ts';

const LIMIT = 512;
const SETTINGS = { MEMORY_LIMIT_MB: String(LIMIT), WORKERS: '2' };
const HEADER = 'id,option,strike,maturity,upper,spot,volatility,rate,dividendYield,quantity,Trader'.split(',');

const folder = mkdtempSync(join(tmpdir(), 'corridor-'));
afterAll(() => rmSync(folder, { recursive: true }));

function bookOf(count) {
  const near = (middle, at) => Number((middle * (1 + 0.1 * Math.sin(at * middle))).toPrecision(6));
  const trade = (at) => [
    `T${at}`,
    'call',
    ...[100, 1, 150, 99, 0.2, 0.03, 0.01].map((each) => near(each, at)),
    at + 1,
    'A',
  ];
  return [HEADER, ...Array.from({ length: count }, (_, at) => trade(at))];
}

function withEmptyRows() {
  const parts = partsOf(bookOf(40), { formats: [2] });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const emptyRow = (row) => `<row r="${row}">${letters.map((at) => `<c r="${at}${row}" s="1"/>`).join('')}</row>`;
  const empty = Array.from({ length: 80_000 - 41 }, (_, at) => emptyRow(at + 42)).join('');
  return zipped({ ...parts, [SHEET]: parts[SHEET].replace('</sheetData>', `${empty}$&`) });
}

/** Gives a function that tells the most megabytes that the process has had resident, also after it has ended. */
function watch({ pid }) {
  let peak = NaN;
  const look = () => {
    try {
      peak = Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    } catch {
      // It has ended.
    }
    return peak;
  };
  const timer = setInterval(look, 20);
  onTestFinished(() => clearInterval(timer));
  return look;
}

async function byCommand(bytes, output) {
  const [from, to] = ['book.xlsx', output].map((name) => join(folder, name));
  writeFileSync(from, bytes);
  const { child, ended } = corridor(['price', from, '--output', to], SETTINGS);
  const peak = watch(child);
  expect(await ended).toMatchObject({ code: 0 });
  expect(peak()).toBeLessThan(LIMIT);
  return readFileSync(to);
}

const post = (url, body, type = WORKBOOK_TYPE) =>
  fetch(url, { method: 'POST', headers: { 'content-type': type }, body });

function expectRows(workbook, count) {
  const end = Buffer.from(unzipSync(workbook)[SHEET].subarray(-2000)).toString();
  expect(end).toMatch(new RegExp(`<t>T${count - 1}</t></is></c><c r="B${count + 1}"><v>`));
}

describe.runIf(process.platform === 'linux')(`under a limit of ${LIMIT} MB`, { timeout: 180_000 }, () => {
  test('forty trades with formatted rows down to 80,000 are priced', async () => {
    const file = withEmptyRows();
    const { child, url } = await serve(SETTINGS);
    const [answer, table] = await Promise.all([post(`${url}/v1/price/batch`, file), byCommand(file, 'prices.csv')]);
    expect((await answer.json()).results.filter(({ price }) => price > 0)).toHaveLength(40);
    expect(table.toString().trim().split('\n')).toHaveLength(41);
    expect(watch(child)()).toBeLessThan(LIMIT);
  });

  test('110,000 rows are priced into a workbook by the command, and refused where they cannot fit', async () => {
    const file = zipped(partsOf(bookOf(110_000)));
    const { child, url } = await serve({ ...SETTINGS, JOB_MEMORY_MB: '100' });
    const refusals = async () => [
      await (await post(`${url}/v1/price/batch`, file)).json(),
      await (await post(`${url}/v1/jobs`, file)).json(),
    ];
    const [refused, workbook] = await Promise.all([refusals(), byCommand(file, 'prices.xlsx')]);
    expectRows(workbook, 110_000);
    expect(refused).toMatchObject([
      { status: 422, detail: expect.stringContaining('limit of 10000 prices') },
      { status: 413, detail: expect.stringMatching(/memory for 100 MB\. Split it into books of up to \d+ rows/) },
    ]);
    expect(watch(child)()).toBeLessThan(LIMIT);
  });

  test('a job of 50,000 rows is answered as a workbook', async () => {
    const { child, url } = await serve(SETTINGS);
    const { id } = await (await post(`${url}/v1/jobs`, bookOf(50_000).join('\n'), 'text/csv')).json();
    const download = async () => {
      const answer = await fetch(`${url}/v1/jobs/${id}/result`, { headers: { accept: WORKBOOK_TYPE } });
      return answer.status !== 404 && answer;
    };
    const answer = await vi.waitUntil(download, { timeout: 120_000, interval: 200 });
    expectRows(new Uint8Array(await answer.arrayBuffer()), 50_000);
    expect(watch(child)()).toBeLessThan(LIMIT);
  });
});
