// Finds the values of any one number of a request that give a price.
import { type PriceRequest, priceRequestSchema } from '../../api/request.ts';
import { type SolveAnswer, type SolveRequestInput, solveRequestSchema } from '../../api/solve.ts';
import { readTerms, type Terms } from '../../contract/terms.ts';
import { fieldName } from '../../input/findings.ts';
import { parse } from '../../input/parse.ts';
import { Refusal } from '../../input/refusal.ts';
import { forwardPrice } from '../../market/carry.ts';
import { integral } from '../../market/curves/piecewise.ts';
import { inCase, orRefusal } from '../work-items.ts';
import { planPrice, type PricingOptions } from '../plan.ts';
import { runPlan } from '../price.ts';
import { type Axis, axisOver, planSearch, runSearch, type Unknown } from './search.ts';
import { withinWorkLimit } from '../work-limit.ts';

/** Their prices come with an error, without which a tree's sawtooth could not be told from a solution. */
const SEARCHABLE = ['auto', 'lattice', 'analytic', 'monte-carlo'];
const LEVEL_FIELD = /(?<!rebate)\/(?:spot|strike|lower|upper|couponLevel|callLevel)$/;
/** In standard deviations: a price turns within this distance of where a level meets another. */
const OFFSETS = [0, -0.5, 0.5, -1, 1, -2, 2, -4, 4];
const MAX_LANDMARKS = 8;

const invalid = (pointer: string, detail: string) => new Refusal('invalid', [{ pointer, detail }]);

const EVERY_ENTRY = '*';

/** What stands at a path. A wildcard gives all that it finds. */
function fieldsAt(whole: unknown, [key, ...rest]: readonly (string | undefined)[]): unknown[] {
  if (key === undefined) return [whole];
  if (key === EVERY_ENTRY && Array.isArray(whole)) return whole.flatMap((entry) => fieldsAt(entry, rest));
  const found = whole instanceof Object ? Object.entries(whole).find(([own]) => own === key) : undefined;
  return found ? fieldsAt(found[1], rest) : [];
}

const hasNumberAt = (whole: unknown, path: readonly (string | undefined)[]): boolean =>
  fieldsAt(whole, path).some((field) => typeof field === 'number');

/** Leaves alone whatever has no number there. */
function withField<Whole>(whole: Whole, path: readonly (string | undefined)[], value: number): Whole {
  if (!hasNumberAt(whole, path)) return whole;
  const [key, ...rest] = path;
  if (key === undefined) return value as Whole;
  if (!Array.isArray(whole))
    return { ...whole, [key]: withField((whole as Record<string, unknown>)[key], rest, value) };
  const isMeant = (index: number) => key === EVERY_ENTRY || key === String(index);
  return whole.map((entry: unknown, index) => (isMeant(index) ? withField(entry, rest, value) : entry)) as Whole;
}

function checkField(request: PriceRequest, path: readonly string[], range: readonly number[]): void {
  if (!hasNumberAt(request, path)) {
    throw invalid('/field', 'The request has no number there. Write the field into it, with any value.');
  }
  const faultAt = (value: number) => {
    const outcome = orRefusal(() => parse(priceRequestSchema, withField(request, path, value)));
    return outcome instanceof Refusal ? outcome.message : undefined;
  };
  for (const [index, end] of range.entries()) {
    const fault = faultAt(end);
    if (fault) throw invalid(`/range/${index}`, fault);
  }
  if (faultAt(range[0] + (range[1] - range[0]) / Math.PI)) throw invalid('/field', 'This takes only whole numbers.');
}

/** The axis's grid, with more points where a short life makes the price turn within less than its spacing. */
function gridOfLevel({ grid, spacing, xOf }: Axis, { market, maturity, payoff, barriers }: Terms, own: number) {
  const deviation = Math.sqrt(integral(market.volatility, 0, maturity, ({ value }) => value ** 2));
  const levels = barriers.flatMap(({ periods }) => periods.flatMap(({ lower, upper }) => [lower, upper]));
  const all = [market.spot, forwardPrice(market, maturity), 'strike' in payoff ? payoff.strike : undefined, ...levels];
  // The field's own level is no landmark, unless something else stands there too.
  if (all.includes(own)) all.splice(all.lastIndexOf(own), 1);
  const places = [...grid];
  for (const level of [...new Set(all.filter((each) => each !== undefined))].slice(0, MAX_LANDMARKS)) {
    const width = xOf(level * Math.exp(deviation)) - xOf(level);
    for (const offset of OFFSETS.filter((each) => Math.abs(each) * width < 2 * spacing)) {
      const x = xOf(level * Math.exp(offset * deviation));
      const isNew = places.every((other) => Math.abs(other - x) > Math.min(width, spacing) / 4);
      if (isNew && x > grid[0] && x < grid[grid.length - 1]) places.push(x);
    }
  }
  return places.sort((a, b) => a - b);
}

export function planSolve(input: unknown, options: PricingOptions) {
  const request = parse(solveRequestSchema, input);
  const { field, price, range, ...priced } = request;
  const path = field.split('/').slice(1);
  checkField(priced, path, range);
  if (!SEARCHABLE.includes(priced.method.type)) {
    const detail = `${priced.method.type} gives no error bound, which a search needs. Methods that do: ${SEARCHABLE.join(', ')}.`;
    throw new Refusal('unsupported', [{ pointer: '/method/type', detail }]);
  }
  const axis = axisOver(range);
  const name = fieldName(field);
  const requestAt = (value: number) => withField({ ...priced, greeks: [], probabilities: false }, path, value);
  const typical = axis.grid[Math.floor(axis.grid.length / 2)];
  const middle = axis.valueAt(typical);
  const { contract, market } = requestAt(middle);
  const describe = (value: number) => `${name} = ${value}`;
  const terms = inCase(
    () => `At ${describe(middle)}, the middle of the range`,
    () => readTerms(contract, market),
  );
  const grid = LEVEL_FIELD.test(field) ? gridOfLevel(axis, terms, middle) : axis.grid;
  const unknown: Unknown = {
    price,
    range,
    axis,
    grid,
    widest: axis.spacing / 2,
    typical,
    isOfContract: path[0] === 'contract',
    requestAt,
    name,
    describe,
    code: 'solution',
  };
  const search = planSearch(unknown, options);
  // Only the solutions' answers have probabilities, but a request that cannot have them is refused now.
  const { probabilities } = priced.probabilities
    ? planPrice({ ...requestAt(middle), probabilities: true }, options)
    : {};
  return { request, ...search, cost: search.cost + (probabilities?.cost ?? 0) };
}

/**
 * Every value of one field in the range that gives the price. Throws a Refusal if there is none, with the prices that
 * can be attained, or if the price does not depend on the field.
 */
export function solve(input: SolveRequestInput, options: PricingOptions = {}): SolveAnswer {
  const search = planSolve(input, options);
  return withinWorkLimit(options.workLimit, () => runSolve(search, options));
}

function runSolve(search: ReturnType<typeof planSolve>, options: PricingOptions): SolveAnswer {
  const { solutions, uncertainties, warnings } = runSearch(search, options);
  const pricing = { workLimit: options.workLimit, progress: () => options.progress?.(0.99) };
  const { greeks, probabilities } = search.request;
  const answers = solutions.map((value) =>
    runPlan(planPrice({ ...search.unknown.requestAt(value), greeks, probabilities }, pricing)),
  );
  const ofAnswers = new Map(answers.flatMap((answer) => answer.warnings.map((each) => [each.message, each])));
  return { solutions, uncertainties, answers, warnings: [...ofAnswers.values(), ...warnings] };
}
