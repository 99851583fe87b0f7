// Puts what the service says of a JSON request into the words of a form.
import type { FieldError } from '../src/input/refusal.ts';
import { capitalised, nameOfKeys, spaced, withoutPaths } from '../src/input/wording.ts';
import type { Failure } from './api.ts';
import { keysOf } from './draft.ts';
import { inPercent } from './format.ts';

const nameAt = (pointer: string): string => nameOfKeys(keysOf(pointer));

const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/^Unknown key\.(?: (?!Did you mean).*)?/s, 'The service does not take this here.'],
  [/^This is required\..*/s, 'A value is needed.'],
  [/^Must be positive.*/, 'Must be above 0.'],
  [/^Send a list of at least 1 entry/, 'At least one is needed'],
  [/^Give exactly one of/, 'Fill in just one of'],
  [/ Send a date as text.*/, ' For a date, type one such as 2027-01-15.'],
  [/\bSend\b/g, 'Enter'],
  [/\bsend\b/g, 'enter'],
];
const CAMEL_CASE = /(?<!["\w])[a-z]+(?:[A-Z][a-z]+)+\d*\b/g;

export function reworded(message: string): string {
  const text = REWORDINGS.reduce((said, [pattern, meant]) => said.replace(pattern, meant), message);
  return capitalised(withoutPaths(text).replace(CAMEL_CASE, spaced));
}

const BOUND = /(?<=(?:between|and|least|most|above|below|under) )-?\d+(?:\.\d+)?(?:e-?\d+)?(?![\d%]|\.\d)/g;

/** For a field that is typed in percent, of which the service speaks in decimals. */
export const inPercentTerms = (message: string): string =>
  message
    .replace(/, as a decimal: .*/, '.')
    .replace(/ Rates are decimals: .*/, '')
    .replace(BOUND, (bound) => `${inPercent(Number(bound))}%`);

export function sentenceOf({ pointer, detail }: FieldError): string {
  const text = reworded(detail.includes('as a decimal') ? inPercentTerms(detail) : detail);
  return pointer === '' ? text : `${capitalised(nameAt(pointer))}: ${text}`;
}

/** Why a call failed, by its first fault. */
export const reasonOf = ({ message, errors }: Pick<Failure, 'message' | 'errors'>): string =>
  errors.length > 0 ? sentenceOf(errors[0]) : message;
