import { canInclude, compile, compiler, nativeFile, outputOf, succeeds } from '../native/compile.ts';
import type { Trade } from '../library.ts';

/** An engine of native/quantlib.cpp, with the numbers that it takes. */
export interface Setting {
  readonly label: string;
  readonly engine: string;
  readonly numbers: readonly number[];
}

export interface Result {
  readonly setting: Setting;
  readonly error: number;
  readonly standardError: number;
  readonly ms: number;
}

export interface PeerTrade extends Trade {
  /** The contract's name in native/quantlib.cpp. */
  readonly key: string;
}

/** Prices with each setting, and times it for about `budget` ms. A budget of 0 is enough for a search. */
export type Peer = (trade: PeerTrade, settings: readonly Setting[], budget: number) => Result[];

export interface QuantLib {
  readonly description: string;
  readonly cpp: Peer;
  readonly python: Peer | undefined;
}

export const HOW_TO_INSTALL = 'apt-get install g++ libquantlib0-dev quantlib-python';

function peerOf(command: readonly string[]): Peer {
  return (trade, settings, budget) => {
    const lines = settings.map(({ engine, numbers }) => [budget, trade.key, engine, ...numbers].join(' '));
    const answers = outputOf(command, lines.join('\n')).split('\n');
    return settings.map((setting, index) => {
      const [value, standardError, ms] = answers[index].split(' ').map(Number);
      if (!(ms >= 0)) throw new Error(`QuantLib answered "${lines[index]}" with "${answers[index]}".`);
      return { setting, error: Number.isFinite(value) ? Math.abs(value - trade.truth) : Infinity, standardError, ms };
    });
  };
}

export function findQuantLib(): QuantLib | undefined {
  if (!canInclude('ql/version.hpp')) return undefined;
  const program = compile('quantlib.cpp', ['-lQuantLib']);
  // Debian's module is for the system's Python, which need not be first on the path.
  const python = ['/usr/bin/python3', 'python3'].find((name) => succeeds([name, '-c', 'import QuantLib']));
  return {
    description: `QuantLib ${outputOf([program], 'version')}, ${compiler()}`,
    cpp: peerOf([program]),
    python: python === undefined ? undefined : peerOf([python, nativeFile('quantlib.py')]),
  };
}
