/** Bounds on requests that hold many prices. */
export const BOOK_LIMITS = {
  /** Rows of a batch, or combinations of a scenario request, in one call. */
  rows: 10_000,
  /** The same in a job. */
  jobRows: 250_000,
  idLength: 200,
  spots: 2_000,
  shifts: 200,
  stepCounts: 50,
} as const;
