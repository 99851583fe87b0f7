// The put that is being solved. Its strike and maturity are 1, and positions are log spots. ../../put.ts names the fields.

export let deviation: f64 = 0;
export let rate: f64 = 0;
export let dividendYield: f64 = 0;
export let drift: f64 = 0;

export let side: f64 = 0;
export let barrier: f64 = 0;
export let hitValue: f64 = 0;
export let hitRate: f64 = 0;

export function setMarket(newDeviation: f64, newRate: f64, newYield: f64): void {
  deviation = newDeviation;
  rate = newRate;
  dividendYield = newYield;
  drift = rate - dividendYield - 0.5 * deviation * deviation;
}

export function setBarrier(newSide: f64, logSpot: f64, newHitValue: f64, newHitRate: f64): void {
  side = newSide;
  barrier = logSpot;
  hitValue = newHitValue;
  hitRate = newHitRate;
}
