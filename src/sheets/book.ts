// A book as its readers give it and its writers take it.
import type { Warning } from '../api/answer.ts';
import type { ReportedTotal, Totals } from '../api/portfolio.ts';
import type { CellError } from './trade/row-terms.ts';

/** What a row of a file has beside its trade. */
export interface FromFile {
  /** The row's number in the file. */
  readonly fileRow?: number;
  readonly sheet?: string;
  readonly kept?: Record<string, string>;
  readonly readAs?: string;
  /** Of its price and its value. */
  readonly currency?: string;
  /** Of a trade whose row says that it has ended. */
  readonly state?: 'expired' | 'called' | 'closed';
  readonly warnings?: readonly Warning[];
}

export interface BookRow {
  readonly trade: unknown;
  readonly errors: readonly CellError[];
  /** The file's heading for a place in the trade. */
  readonly headingAt?: (pointer: string) => string | undefined;
  readonly file?: FromFile;
}

/** The rows of a book in JSON or in a file, each read only when its turn comes. */
export interface Book<Row> {
  readonly rows: readonly Row[];
  readonly toTrade: (row: Row, index: number) => BookRow;
  /** In a portfolio: the name of a row's market, where that is quicker to find than its trade. */
  readonly marketOf?: (row: Row, index: number) => string | undefined;
  readonly kept?: Preface['kept'];
  /** Asked for once every row has been read. */
  readonly warnings?: () => readonly Warning[];
}

/** What concerns a whole book. */
export interface Preface {
  readonly warnings: readonly Warning[];
  /** The headings of the columns that pass through. */
  readonly kept: readonly string[];
  /** Whether any row has a start date. */
  readonly started?: boolean;
  /** Whether any row has a quantity. */
  readonly valued: boolean;
  /** Whether the rows come from a file, and so say how they were read. */
  readonly read?: boolean;
  readonly portfolio?: {
    readonly total?: ReportedTotal;
    readonly totals: Readonly<Record<string, Totals>>;
    /** For each row, the place of its market among `names`. */
    readonly marketOf: readonly (number | null)[];
    readonly names: readonly string[];
    readonly leftOut?: number;
  };
}
