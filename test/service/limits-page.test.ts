import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BOOK_LIMITS } from '../../src/api/book-limits.ts';
import { BODY_LIMITS, MAX_NESTING } from '../../src/api/body-limits.ts';
import { LIMITS } from '../../src/input/limits.ts';
import { problemSchema } from '../../src/service/problem.ts';

const page = readFileSync('docs/reference/limits.md', 'utf8');

test.each([
  ['Body', Object.values(BODY_LIMITS).map((bytes) => bytes / 2 ** 20)],
  ['Nesting', [MAX_NESTING]],
  ['Dates', [LIMITS.fixings, LIMITS.observations, LIMITS.exerciseTimes]],
  ['A chain', [LIMITS.chainQuotes, LIMITS.slices]],
  ['Rows', [BOOK_LIMITS.rows, BOOK_LIMITS.jobRows]],
  ['Positions', [BOOK_LIMITS.rows, BOOK_LIMITS.jobPositions]],
])('docs/reference/limits.md gives the real limit for %s', (name, limits) => {
  const cell = page
    .split('\n')
    .find((line) => line.startsWith(`| ${name}`))
    .split('|')[2];
  expect(
    cell
      .replaceAll(',', '')
      .match(/-?\d[\d.e-]*/g)
      .map(Number),
  ).toEqual(limits);
});

test('docs/reference/limits.md explains every problem code', () => {
  expect(problemSchema.shape.code.options.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
