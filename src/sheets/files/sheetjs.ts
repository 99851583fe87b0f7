import { createRequire } from 'node:module';
import type * as SheetJs from '@e965/xlsx';

/** Loaded on first use: it is a megabyte of code, which a thread that meets no workbook need not compile. */
export const sheetJs = () => createRequire(import.meta.url)('@e965/xlsx') as typeof SheetJs;
