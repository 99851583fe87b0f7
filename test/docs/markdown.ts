// Finds the examples, links and headings of the manual's pages.
import { readdirSync, readFileSync } from 'node:fs';

export const PAGES = ['README.md', ...readdirSync('docs', { recursive: true }).map((name) => `docs/${String(name)}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, markdown: readFileSync(page, 'utf8') }));

export interface Block {
  readonly line: number;
  readonly language: string;
  readonly text: string;
}

export interface Example extends Block {
  /** The route of a request in JSON. */
  readonly path?: string;
  /** The JSON or CSV block that follows in the same section, if one does. */
  answer?: Block;
}

const BLOCK = /^ *```(\w*)\n([^]*?)^ *```$/gm;

/** The route that takes a body of this shape, if it is a request at all. */
function routeOf(body) {
  if (body.request) return '/v1/jobs';
  if (body.requests) return '/v1/price/batch';
  if (body.markets) return '/v1/portfolio';
  if (!body.contract) return body.market && '/v1/calibrate';
  if (body.spots ?? body.volatilityShifts ?? body.rateShifts) return '/v1/scenarios';
  if (body.field) return '/v1/solve';
  if (body.methods) return '/v1/convergence';
  return 'price' in body ? '/v1/implied-volatility' : '/v1/price';
}

/** Every block but plain text and answers. One that cannot be run is still an example, so that its test fails. */
export function examplesIn(markdown: string): Example[] {
  const examples: Example[] = [];
  let unanswered: Example | undefined;
  for (const { 1: language, 2: text, index } of markdown.matchAll(new RegExp(`${BLOCK.source}|^#+ `, 'gm'))) {
    const block = { line: markdown.slice(0, index).split('\n').length, language, text };
    const path = language === 'json' ? routeOf(JSON.parse(text)) : undefined;
    const isAnswer = unanswered && !path && ['json', 'csv'].includes(language);
    if (isAnswer) unanswered.answer = block;
    unanswered = isAnswer || !language || language === 'text' ? undefined : { ...block, path };
    if (unanswered) examples.push(unanswered);
  }
  return examples;
}

const proseOf = (markdown: string) => markdown.replace(BLOCK, '');

/** The targets of the links and images that stay within the repository. */
export const linksIn = (markdown: string): string[] =>
  [...proseOf(markdown).matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target).filter((to) => !to.includes('://'));

/** The headings' anchors, as GitHub makes them. */
export const anchorsIn = (markdown: string): string[] =>
  [...proseOf(markdown).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
