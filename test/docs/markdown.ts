import { readFileSync } from 'node:fs';

export interface ShownRequest {
  readonly line: number;
  readonly method: string;
  readonly path: string;
  readonly headers: Record<string, string>;
  readonly body?: string | FormData;
  /** The text of the JSON block that follows, if one does. */
  answer?: string;
}

/** The route that takes a body of this shape, if it is a request at all. */
function routeOf(body) {
  if (body.request) return '/v1/jobs';
  if (body.requests) return '/v1/price/batch';
  if (body.markets) return '/v1/portfolio';
  if (!body.contract) return undefined;
  if (body.spots ?? body.volatilityShifts ?? body.rateShifts) return '/v1/scenarios';
  if (body.field) return '/v1/solve';
  if (body.methods) return '/v1/convergence';
  return 'price' in body ? '/v1/implied-volatility' : '/v1/price';
}

function fromJson(text: string, line: number): ShownRequest[] {
  const path = routeOf(JSON.parse(text));
  return path ? [{ line, method: 'POST', path, headers: { 'content-type': 'application/json' }, body: text }] : [];
}

/** The words of each command of a script, without their quotes. Nothing is expanded or run. */
function commandsOf(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of script.matchAll(/\\\n|#.*|[\n|;>]|&&|(?:'[^']*'|"[^"]*"|[^\s'"|;>])+/g)) {
    if (/^([\n|;>]|&&)$/.test(token)) commands.push([]);
    else if (!/^(#|\\\n)/.test(token)) commands.at(-1)?.push(token.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
  }
  return commands;
}

/** Of parts written as NAME=@FILE. */
function formOf(parts: string[]): FormData {
  const form = new FormData();
  for (const [name, file] of parts.map((part) => part.split('=@'))) form.append(name, new Blob([readFileSync(file)]));
  return form;
}

function fromCurl(words: string[], line: number): ShownRequest {
  const valuesOf = (...flags: string[]) => words.filter((_, index) => flags.includes(words[index - 1]));
  const path = words.map((word) => /^(?:https?:\/\/)?[\w.$]+(?::[\w$]+)?(\/.*)$/.exec(word)?.[1]).find(Boolean);
  if (!path) throw new Error(`The curl command in the block at line ${line} has no address.`);
  const [data] = valuesOf('-d', '--data', '--data-raw', '--data-binary', '--json');
  const parts = valuesOf('-F', '--form');
  const given = valuesOf('-H', '--header').map((header) => header.split(/:\s*/, 2));
  // As curl does, so that a command that forgets its content type fails here too.
  const type = words.includes('--json') ? 'application/json' : 'application/x-www-form-urlencoded';
  return {
    line,
    method: valuesOf('-X', '--request').at(0) ?? (data || parts.length > 0 ? 'POST' : 'GET'),
    path,
    headers: {
      ...(data && { 'content-type': type }),
      ...Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value])),
    },
    body: parts.length > 0 ? formOf(parts) : data?.startsWith('@') ? readFileSync(data.slice(1), 'utf8') : data,
  };
}

/** Each curl command of an sh block, and each request in a json block. Its answer is in the same section. */
export function requestsIn(markdown: string): ShownRequest[] {
  const requests: ShownRequest[] = [];
  let unanswered: ShownRequest | undefined;
  for (const { 1: language, 2: text, index } of markdown.matchAll(/^ *```(\w*)\n([^]*?)^ *```$|^#+ /gm)) {
    const line = markdown.slice(0, index).split('\n').length;
    const curls = language === 'sh' ? commandsOf(text).filter(([command]) => command === 'curl') : [];
    const found = language === 'json' ? fromJson(text, line) : curls.map((words) => fromCurl(words, line));
    if (language === 'json' && found.length === 0 && unanswered) unanswered.answer = text;
    requests.push(...found);
    unanswered = found.at(-1);
  }
  return requests;
}
