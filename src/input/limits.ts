/** Bounds on one pricing request, set above what desks bring. */
export const LIMITS = {
  periods: 1_000,
  fixings: 10_000,
  observations: 10_000,
  /** Of a note with both memory and an issuer's call, which takes a state for each number of coupons missed. */
  rememberedCoupons: 60,
  exerciseTimes: 10_000,
  dividends: 1_000,
  curvePoints: 1_000,
  deltaPoints: 100,
  slices: 200,
  /** Of one slice. Only a calibration's body has room for this many in every slice. */
  strikes: 1_000,
  chainQuotes: 50_000,
  holidays: 5_000,
  historyDays: 20_000,
  weightedDays: 5_000,
  /** Of a spot date that tenors count from. */
  spotLagDays: 366,
  steps: 1_000_000,
  spaceSteps: 100_000,
  paths: 1_000_000_000,
  years: 100,
  /** Over less time than this, but more than none, a spot moves by less than its own rounding can show. */
  minYears: 1e-15,
  smallestLevel: 1e-12,
  largestAmount: 1e15,
  smallestVolatility: 1e-4,
  largestVolatility: 5,
  largestMeanReversion: 100,
  largestVolatilityOfVariance: 10,
  largestRate: 2,
  largestGrowth: 5,
  largestLeverage: 100,
  largestDayWeight: 1_000,
} as const;
