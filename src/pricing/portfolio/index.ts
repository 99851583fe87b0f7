import type { Warning } from '../../api/answer.ts';
import type { PortfolioRequestInput, ReportedTotal, Totals } from '../../api/portfolio.ts';
import { type BookOptions, solveEach } from '../work-items.ts';
import { marketNameOf, pointerInPortfolio, positionPlanner, type PositionResult } from './position.ts';
import { readPortfolio } from './request.ts';
import { groupByMarket, planRuns, solveRun } from './runs.ts';
import { Ledger } from './totals.ts';
import { withinWorkLimit } from '../work-limit.ts';

export interface PortfolioAnswer {
  readonly positions: PositionResult[];
  /** With `reporting`. */
  readonly total?: ReportedTotal;
  readonly totals: Record<string, Totals>;
  /** How many positions are in no total. */
  readonly leftOut: number;
  readonly warnings: Warning[];
}

function placed(result: PositionResult, index: number, market: string | undefined): PositionResult {
  if (!('error' in result)) return result;
  const errors = result.error.errors.map(({ pointer, detail }) => ({
    pointer: pointerInPortfolio(pointer, index, market),
    detail,
  }));
  return { ...result, error: { ...result.error, errors } };
}

/** Values positions on named markets, with totals for each market. A position that is refused fails alone. */
export function pricePortfolio(input: PortfolioRequestInput, options: BookOptions = {}): PortfolioAnswer {
  const portfolio = readPortfolio(input, options);
  const { positions: rows, risk } = portfolio;
  const planPosition = positionPlanner(portfolio);
  const runs = planRuns(portfolio, groupByMarket(portfolio, rows.map(marketNameOf)), options, (index) => {
    const { input: row, cost } = planPosition(rows[index]);
    return { input: { index, row }, cost };
  });
  const positions = new Array<PositionResult>(rows.length);
  const ledger = new Ledger();
  const planned = [...runs];
  withinWorkLimit(options.workLimit, () =>
    solveEach(planned, options.progress, (run, progress) => {
      const solved = solveRun(risk, run, progress, ({ index }, solve) => placed(solve(), index, run.name));
      for (const [index, result] of solved.results) positions[index] = result;
      ledger.add(solved);
    }),
  );
  const total = ledger.total(risk);
  return { positions, ...(total && { total }), ...ledger.close(risk) };
}
