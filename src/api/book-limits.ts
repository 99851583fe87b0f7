/** Bounds on requests that hold many prices. */
export const BOOK_LIMITS = {
  /** Rows of a batch, or combinations of a scenario request, in one call. */
  rows: 10_000,
  /** The same in a job. */
  jobRows: 250_000,
  /** The positions of a portfolio in a job, whose answer is put in order in one thread's memory. */
  jobPositions: 100_000,
  markets: 1_000,
  /** The bytes of XML that a workbook may unpack to. */
  unpackedBytes: 64 * 2 ** 20,
  /** The workbench fetches an answer of up to this many rows as a workbook too. */
  workbookRows: 50_000,
  idLength: 200,
  spots: 2_000,
  shifts: 200,
  largestSpotShift: 9,
  stepCounts: 50,
} as const;
