// The fields of a request in plain words, for readers who have a form or a file in place of the JSON.

const UNSAID = ['contract', 'market', 'payoff', 'type'];
const ITEMS = /^(barrier|period|point|slice|dividend|strike|value|time|holiday|observation)s$/;
const PATH = /(?<![\w"./-])(?:contract|market|method)(?:\.\w+|\[\d+\])+/g;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `dividendRho` and `knocked-out` become `dividend rho` and `knocked out`. */
export const spaced = (name: string): string =>
  name
    .replace(/[A-Z]|(?<=[a-z])\d/g, ' $&')
    .replaceAll('-', ' ')
    .toLowerCase();

/** The keys of `/market/volatility/slices/1/atm` are `volatility slice 2 atm`. */
export function nameOfKeys(keys: readonly string[]): string {
  const said = keys.filter((key) => !UNSAID.includes(key));
  const wordsOf = (key: string, index: number) => {
    if (/^\d+$/.test(key)) return Number(key) + 1;
    return spaced(/^\d+$/.test(said.at(index + 1) ?? '') ? key.replace(ITEMS, '$1') : key);
  };
  return said.length > 0 ? said.map(wordsOf).join(' ') : (keys.findLast((key) => key !== 'type') ?? 'request');
}

/** `contract.payoff.strike is 100` becomes `The strike is 100`. */
export const withoutPaths = (message: string): string =>
  message.replace(PATH, (path, at: number) => {
    const opens = at === 0 || message.endsWith('. ', at);
    return `${opens ? 'The' : 'the'} ${nameOfKeys(path.replaceAll(']', '').split(/[.[]/))}`;
  });
