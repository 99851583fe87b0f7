import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BOOK_LIMITS } from '../../src/contract/book-limits.ts';
import { LIMITS } from '../../src/input/limits.ts';
import { BODY_LIMITS, DEEPEST_NESTING } from '../../src/service/http/limits.ts';
import { problemSchema } from '../../src/service/problem.ts';

const page = readFileSync('docs/reference/limits.md', 'utf8');

test.each([
  ['Body', Object.values(BODY_LIMITS).map((bytes) => bytes / 2 ** 20)],
  ['Nesting', [DEEPEST_NESTING]],
  ['Barrier periods', [LIMITS.periods]],
  ['Fixings', [LIMITS.fixings]],
  ['Exercise times', [LIMITS.exerciseTimes]],
  ['Dividends', [LIMITS.dividends]],
  ['Points of a curve', [LIMITS.curvePoints]],
  ['`steps`', [LIMITS.steps]],
  ['`spaceSteps`', [LIMITS.spaceSteps]],
  ['`paths`', [LIMITS.paths]],
  ['Rows', [BOOK_LIMITS.rows, BOOK_LIMITS.jobRows]],
  ['Positions', [BOOK_LIMITS.rows, BOOK_LIMITS.jobPositions]],
  ['Markets', [BOOK_LIMITS.markets]],
  ['`volatility`', [LIMITS.smallestVolatility, LIMITS.largestVolatility]],
  ['`rate`', [-LIMITS.largestRate, LIMITS.largestRate]],
  ['`lowerGrowth`', [-LIMITS.largestGrowth, LIMITS.largestGrowth]],
  ['`maturity`', [0, LIMITS.years, LIMITS.leastYears]],
  ['`spot`', [LIMITS.smallestLevel, LIMITS.largestAmount]],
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
