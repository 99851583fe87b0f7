// Picks a user's file, and tells what it holds.
import { plain } from '../src/sheets/text.ts';
import { element } from './dom.ts';

export const TABLES = '.csv,.tsv,.txt,.xlsx,text/csv';

export function chooseFile(accept: string, open: (file: File) => void): void {
  const picker = element('input', { type: 'file', accept });
  picker.addEventListener('change', () => {
    const file = picker.files?.item(0);
    if (file) open(file);
  });
  picker.click();
}

/** UTF-8, or the UTF-16 that a Windows shell writes. */
export async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

export type Content = 'markets' | 'history' | 'quotes' | 'book';

const OPENING_BYTES = 16_384;
const OPENING_LINES = 50;

/** By the headings that its opening shows. Only the service opens a workbook, so that goes by its name, if at all. */
export async function contentOf(file: File): Promise<Content | undefined> {
  const text = await textOf(file.slice(0, OPENING_BYTES));
  if (text.startsWith('PK\x03\x04'))
    return /histor|fixings|closes/i.test(file.name) ? 'history' : /chain/i.test(file.name) ? 'quotes' : undefined;
  if (/^\s*\{/.test(text)) return 'markets';
  const lines = text.split(/\r\n?|\n/, OPENING_LINES).map((line) => line.split(/[,;\t|]/).map(plain));
  const has = (...patterns: RegExp[]) =>
    lines.some((cells) => patterns.every((pattern) => cells.some((cell) => pattern.test(cell))));
  if (has(/^(?:quantity|qty|notional|buysell|product|payoff|barrier|lower|upper)/)) return 'book';
  if (has(/strike|symbol/, /bid|settle/) || has(/^atm/)) return 'quotes';
  return !has(/strike/) && has(/^(?:date|day)/, /^(?:close|closing|pxlast|last|fixing)/) ? 'history' : 'book';
}

/** Options for reading a file, typed as a refusal suggests them: map=Floor:lower; keep=Hedge. */
export function optionsIn(text: string): URLSearchParams {
  const options = new URLSearchParams();
  for (const choice of text.split(/;|\s(?=(?:map|keep|sheet|root|expiry|decimal|dateOrder)=)/)) {
    const [name, ...value] = choice.trim().split('=');
    if (name !== '') options.append(name, value.join('='));
  }
  return options;
}
