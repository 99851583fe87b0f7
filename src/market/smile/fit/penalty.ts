// What a shortfall costs. It is a fraction of its margin, and the cost starts as its cube: a constraint that is barely
// active is then soft, so that many can come and go in one step, and the fit is smooth enough for a gamma.

export const penalty = (shortfall: number): number =>
  shortfall < 1 ? (shortfall * shortfall * shortfall) / 3 : 1 / 3 + shortfall * (shortfall - 1);

export const penaltySlope = (shortfall: number): number => (shortfall < 1 ? shortfall * shortfall : 2 * shortfall - 1);

export const penaltyCurvature = (shortfall: number): number => 2 * Math.min(shortfall, 1);
