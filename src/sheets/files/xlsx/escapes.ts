// Text in a workbook is escaped twice: as XML, and as _xHHHH_ for what XML cannot hold (ST_Xstring in ECMA-376).
import { damaged } from './directory.ts';

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const REFERENCE = /&(?:#(\d+)|#x([\da-fA-F]+)|(amp|lt|gt|quot|apos));/g;
const LAST_CODE_POINT = 0x10_ffff;

function referredTo(_: string, decimal: string | undefined, hexadecimal: string, name: string | undefined): string {
  if (name) return ENTITIES[name];
  const code = Number(decimal ?? `0x${hexadecimal}`);
  if (code > LAST_CODE_POINT) throw damaged();
  return String.fromCodePoint(code);
}

/** The parser's own decoder cuts a character beyond U+FFFF to 16 bits. */
export const fromXml = (text: string): string => (text.includes('&') ? text.replace(REFERENCE, referredTo) : text);

export const fromXstring = (text: string): string =>
  text.includes('_x')
    ? text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;
