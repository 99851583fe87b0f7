// The put that is being solved. Its strike and maturity are 1, and places are in log spot. ../../put.ts names the fields.

export let spread: f64 = 0;
export let rate: f64 = 0;
export let dividendYield: f64 = 0;
export let drift: f64 = 0;

export let side: f64 = 0;
export let barrier: f64 = 0;
export let edge: f64 = 0;
export let edgeRate: f64 = 0;

export function setMarket(newSpread: f64, newRate: f64, newYield: f64): void {
  spread = newSpread;
  rate = newRate;
  dividendYield = newYield;
  drift = rate - dividendYield - 0.5 * spread * spread;
}

export function setBarrier(newSide: f64, place: f64, newEdge: f64, newEdgeRate: f64): void {
  side = newSide;
  barrier = place;
  edge = newEdge;
  edgeRate = newEdgeRate;
}
