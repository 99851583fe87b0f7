// Each is loaded on first use, so that a thread that meets no workbook neither compiles nor holds it.
import { createRequire } from 'node:module';
import type * as Fflate from 'fflate';
import type * as Numfmt from 'numfmt';
import type * as Yauzl from 'yauzl';

const load = createRequire(import.meta.url);

export const fflate = () => load('fflate') as typeof Fflate;
export const numfmt = () => load('numfmt') as typeof Numfmt;
export const yauzl = () => load('yauzl') as typeof Yauzl;
