// A book's rows once they are planned, whole or in sections, and the work that they add up to.
import type { Preface } from '../../sheets/book.ts';
import type { Attachments } from '../attachments.ts';
import { type Chunk, toBytes, type Work } from './work.ts';

export interface PlannedRows {
  readonly chunks: readonly Chunk[];
  /** Those that the rows brought themselves. */
  readonly markets: Attachments;
  readonly extraBytes: number;
  /** Whether any row has a quantity, and whether any has a start date. */
  readonly valued: boolean;
  readonly started: boolean;
  /** By a market's name: the microseconds of its calibrations, which are among the chunks' costs. */
  readonly calibrations?: ReadonlyMap<string, number>;
}

/** What is known of a book's work before its rows are planned. */
export interface BookHeading extends Pick<Work, 'type' | 'rows' | 'markets' | 'workLimit'> {
  readonly shared: { readonly preface: Preface };
}

export function workOfBook(heading: BookHeading, sections: readonly PlannedRows[]): Work {
  const { type, rows, workLimit, shared } = heading;
  const preface: Preface = {
    ...shared.preface,
    valued: shared.preface.valued || sections.some(({ valued }) => valued),
    ...(sections.some(({ started }) => started) && { started: true }),
  };
  return {
    type,
    shared: toBytes(JSON.stringify({ ...shared, preface })),
    markets: Object.fromEntries([heading, ...sections].flatMap(({ markets }) => Object.entries(markets))),
    chunks: sections.flatMap(({ chunks }) => chunks),
    rows,
    extraBytes: sections.reduce((sum, { extraBytes }) => sum + extraBytes, 0),
    workLimit,
  };
}
