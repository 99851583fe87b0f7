// Carries a contract's levels from one underlying's spot to another's.
import { tidy } from '../../src/sheets/cells/numbers.ts';
import { isObject, type JsonObject } from '../draft.ts';

const LEVELS = ['strike', 'lower', 'upper', 'couponLevel', 'callLevel'];

/** A copy, with each level and each rebate changed. */
function mapped(node: unknown, level: (value: number) => number, rebate: (value: number) => number): unknown {
  if (Array.isArray(node)) return node.map((item) => mapped(item, level, rebate));
  if (!isObject(node)) return node;
  const paid = (value: unknown) => (typeof value === 'number' ? rebate(value) : value);
  const changed = (key: string, value: unknown) => {
    if (key === 'rebate')
      return isObject(value)
        ? Object.fromEntries(Object.entries(value).map(([side, sum]) => [side, paid(sum)]))
        : paid(value);
    return LEVELS.includes(key) && typeof value === 'number' && value > 0 ? level(value) : mapped(value, level, rebate);
  };
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, changed(key, value)]));
}

/** Whether the contract has levels, and they lie nearer to the first spot than to the second. */
export function isStruckAt(contract: JsonObject, spot: number, other: number): boolean {
  const nearer: boolean[] = [];
  const judge = (level: number) => nearer.push(Math.abs(Math.log(level / spot)) < Math.abs(Math.log(level / other)));
  mapped(contract, judge, (sum) => sum);
  return nearer.length > 0 && nearer.every(Boolean);
}

/** `widening` multiplies each level's distance from the spot, for an underlying of another volatility. */
export function withLevelsMoved(contract: JsonObject, from: number, to: number, widening = 1): JsonObject {
  const { type } = isObject(contract.payoff) ? contract.payoff : {};
  // A schedule's levels are percentages of the spot, and must keep their even steps.
  const [power, digits] = contract.observations ? [1, 10] : [widening, 5];
  const level = (value: number) => (value === from ? to : tidy(to * (value / from) ** power, digits));
  const isOnOneUnit = (type === 'vanilla' || type === 'asset-or-nothing') && contract.paysIn === undefined;
  return mapped(contract, level, (sum) => (isOnOneUnit ? tidy((sum * to) / from, 3) : sum)) as JsonObject;
}
