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

export interface Asked {
  readonly key: string;
  readonly setting: Setting;
}

export interface Quote {
  readonly price: number;
  readonly standardError: number;
  readonly ms: number;
}

export interface QuantLib {
  readonly description: string;
  readonly cpp: Peer;
  /** The same program, for many contracts whose true prices are not known. */
  readonly quotes: (asked: readonly Asked[], budget: number) => Quote[];
  readonly python: Peer | undefined;
}

export const HOW_TO_INSTALL = 'apt-get install g++ libquantlib0-dev quantlib-python';

function quotesOf(command: readonly string[], asked: readonly Asked[], budget: number): Quote[] {
  const lines = asked.map(({ key, setting }) => [budget, key, setting.engine, ...setting.numbers].join(' '));
  const answers = outputOf(command, lines.join('\n')).split('\n');
  return lines.map((line, index) => {
    const [price, standardError, ms] = answers[index].split(' ').map(Number);
    if (!(ms >= 0)) throw new Error(`QuantLib answered "${line}" with "${answers[index]}".`);
    return { price, standardError, ms };
  });
}

function peerOf(command: readonly string[]): Peer {
  return ({ key, truth }, settings, budget) => {
    const asked = settings.map((setting) => ({ key, setting }));
    return quotesOf(command, asked, budget).map(({ price, standardError, ms }, index) => {
      const error = Number.isFinite(price) ? Math.abs(price - truth) : Infinity;
      return { setting: settings[index], error, standardError, ms };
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
    quotes: (asked, budget) => quotesOf([program], asked, budget),
    python: python === undefined ? undefined : peerOf([python, nativeFile('quantlib.py')]),
  };
}
