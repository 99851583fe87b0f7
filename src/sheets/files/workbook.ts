// Reads the sheets of an .xlsx workbook in one pass, and holds nothing of them but their filled cells.
import type { Sheet } from './sheet.ts';
import { checkLines, maxLines, type ReadingOptions, SizeGuard } from './size-guard.ts';
import { Archive } from './xlsx/archive.ts';
import { Grid } from './xlsx/grid.ts';
import { readParts } from './xlsx/parts.ts';
import { WorksheetReader } from './xlsx/worksheet.ts';
import { readXml } from './xlsx/xml.ts';

/** `isBook` tells by a sheet's first rows whether it holds trades. Only such a sheet is held to the limit on rows. */
export function readWorkbook(bytes: Uint8Array, options: ReadingOptions, isBook?: (sheet: Sheet) => boolean): Sheet[] {
  const archive = new Archive(bytes, options.progress);
  const guard = new SizeGuard(options);
  const parts = readParts(archive, guard);
  const { epoch } = parts;
  const sheets = parts.sheets.map(({ name, hidden, part }): Sheet => {
    const grid = new Grid(guard);
    let isJudged = false;
    const reader = new WorksheetReader(parts, grid, () => {
      guard.checkCharacters();
      if (isJudged || grid.size <= maxLines(options)) return;
      isJudged = true;
      if (isBook?.({ name, hidden, epoch, rows: grid.rows })) checkLines(grid.size, options);
    });
    readXml(archive, part, reader);
    const stale = reader.finish();
    guard.checkCharacters();
    return { name, hidden, epoch, rows: grid.rows, stale };
  });
  archive.checkUnread();
  return sheets;
}
