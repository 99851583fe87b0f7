import { writeFileSync } from 'node:fs';
import { ladder } from '../ladders.ts';
import { measure } from '../library.ts';
import { commandLine } from '../options.ts';
import { raceAmericans } from '../quantlib/americans.ts';
import { raceMonteCarlo } from '../quantlib/monte-carlo.ts';
import { findQuantLib, HOW_TO_INSTALL, type Peer, type QuantLib, type Result } from '../quantlib/peer.ts';
import { type Panel, plot } from '../quantlib/plot.ts';
import { BARRIER_RACES, OTHER_RACES, type Race } from '../quantlib/races.ts';
import { type Search, search } from '../quantlib/search.ts';
import { printTable, verdict } from '../report.ts';

const PLOT = new URL('../../docs/reference/error-against-time.svg', import.meta.url);
const PLOTTED_TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
const PLOTTED_STEPS = ladder(100, 51_200);

function ourSide({ trade, method, within }: Race) {
  // V8 needs about a second to compile all of a method fully.
  const { error, errorEstimate = Infinity, ms } = measure(trade, method, 2000);
  const accurate = verdict(Math.max(error, errorEstimate) <= within);
  return { work: trade.name, method: method.type, error, bound: errorEstimate, within, accurate, ms };
}

function theirSide(quantLib: QuantLib, race: Race, best: Result, ourTime: number) {
  const { trade, usual, faster } = race;
  const rowFor = (kind: string, { setting, error, ms }: Result) => ({
    QuantLib: `${kind}: ${setting.label}`,
    error,
    ms,
    'times faster': ms / ourTime,
    target: faster ?? '',
    verdict: faster === undefined ? '' : verdict(ms >= faster * ourTime),
  });
  const rows = [
    ...((race.inPython && quantLib.python?.(trade, [usual], 300)) || []).map((run) => rowFor('usual, Python', run)),
    rowFor('usual, C++', quantLib.cpp(trade, [usual], 300)[0]),
    rowFor('best, C++', best),
  ];
  return rows.map((row, index) => ({ work: index === 0 ? trade.name : '', ...row }));
}

function panelFor({ trade }: Race, peer: Peer, { family }: Search): Panel {
  const settings = family.map(({ setting }) => setting);
  return {
    title: trade.name,
    curves: [
      PLOTTED_TOLERANCES.map((tolerance) => measure(trade, { type: 'lattice', tolerance })),
      PLOTTED_STEPS.map((steps) => measure(trade, { type: 'bil', steps }, 150)),
      peer(trade, settings, 10),
    ],
  };
}

function compare(quantLib: QuantLib, races: readonly Race[], ourTimes: readonly number[]): Search[] {
  const searches = races.map((race) => search(quantLib.cpp, race));
  const rows = races.flatMap((race, index) => theirSide(quantLib, race, searches[index].best, ourTimes[index]));
  printTable('Against QuantLib', rows);
  return searches;
}

export function run(): void {
  const { write } = commandLine().values;
  const quantLib = findQuantLib();
  console.log(`\n${quantLib?.description ?? `No QuantLib, so our side runs alone. On Debian: ${HOW_TO_INSTALL}`}`);
  if (quantLib && !quantLib.python) console.log(`Its Python module is left out. On Debian: ${HOW_TO_INSTALL}`);
  if (write && !quantLib) throw new Error('The plot needs QuantLib.');

  const races = [...BARRIER_RACES, ...OTHER_RACES];
  const ours = races.map(ourSide);
  printTable('Corridor, price alone', ours);
  const ourTimes = ours.map(({ ms }) => ms);
  const searches = quantLib ? compare(quantLib, races, ourTimes) : [];
  if (quantLib) raceAmericans(quantLib);
  raceMonteCarlo(quantLib);
  if (!write || !quantLib) return;
  writeFileSync(PLOT, plot(BARRIER_RACES.map((race, index) => panelFor(race, quantLib.cpp, searches[index]))));
  console.log('\nDrew docs/reference/error-against-time.svg');
}
