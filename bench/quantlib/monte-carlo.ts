import { measure } from '../library.ts';
import { printTable, verdict } from '../report.ts';
import type { QuantLib } from './peer.ts';
import { DOWN_AND_OUT } from './races.ts';
import { simulation } from './settings.ts';

const PATHS = 50_000;
const STEPS = 50;
const FASTER = 20;
const STANDARD_ERROR = 0.01;

interface Run {
  readonly ms: number;
  readonly standardError: number;
}

/** The standard error falls with the root of the paths, and the time grows with them. */
const timeToTarget = ({ ms, standardError }: Run) => ms * (standardError / STANDARD_ERROR) ** 2;

function rowFor(pricer: string, label: string, run: Run & { error: number }) {
  const { error, standardError, ms } = run;
  const scaled = { [`ms to a standard error of ${STANDARD_ERROR}`]: timeToTarget(run) };
  return { pricer, 'paths × steps': label, error, 'standard error': standardError, ms, ...scaled };
}

/** Both sides correct for crossings between steps, so one step is without bias here, and is the best for both. */
export function raceMonteCarlo(quantLib: QuantLib | undefined): void {
  const [usual, ...oneStep] = [
    simulation(PATHS, STEPS, false),
    simulation(PATHS, 1, false),
    simulation(PATHS, 1, true),
  ];
  const ours = [STEPS, 1].map((steps) => measure(DOWN_AND_OUT, { type: 'monte-carlo', paths: PATHS, steps }, 1000));
  const cpp = quantLib?.cpp(DOWN_AND_OUT, [usual, simulation(PATHS, STEPS, true), ...oneStep], 300) ?? [];
  const python = quantLib?.python?.(DOWN_AND_OUT, [usual], 300) ?? [];
  printTable(`${DOWN_AND_OUT.name} by Monte Carlo`, [
    ...[STEPS, 1].map((steps, index) => rowFor('Corridor', simulation(PATHS, steps, true).label, ours[index])),
    ...python.map((run) => rowFor('QuantLib, Python', run.setting.label, run)),
    ...cpp.map((run) => rowFor('QuantLib, C++', run.setting.label, run)),
  ]);
  if (!quantLib) return;
  const judged = (against: string, ratio: number) => ({
    against,
    'times faster': ratio,
    target: FASTER,
    verdict: verdict(ratio >= FASTER),
  });
  const reported = (against: string, ratio: number) => ({ against, 'times faster': ratio });
  printTable('Monte Carlo against QuantLib', [
    ...python.map((run) => judged(`Python, ${run.setting.label}`, run.ms / ours[0].ms)),
    ...cpp.slice(0, 2).map((run) => judged(`C++, ${run.setting.label}`, run.ms / ours[0].ms)),
    reported(
      `C++, equal standard error at ${STEPS} steps`,
      Math.min(...cpp.slice(0, 2).map(timeToTarget)) / timeToTarget(ours[0]),
    ),
    reported('C++, equal standard error, each at its best', Math.min(...cpp.map(timeToTarget)) / timeToTarget(ours[1])),
  ]);
}
