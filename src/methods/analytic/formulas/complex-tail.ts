/** The trapezoidal rule's error is exp(−π²/STEP²) = 7e-18. */
const STEP = 0.5;
/** exp(−t²) is under 1e-18 beyond this. */
const TRUNCATION = 6.5;

/**
 * `scaledNormalTail` at the complex number x + iy with x ≥ 0. It is erfcx(ζ)/2 at ζ = (x + iy)/√2, and
 * erfcx(ζ) = ∫ exp(−t²)/(ζ − it) dt / π is summed by the trapezoidal rule with the pole's residue added (Matta and
 * Reichel 1971). The nodes straddle the pole, so that neither part is large.
 */
export function complexTail(x: number, y: number): { real: number; imaginary: number } {
  const a = Math.SQRT1_2 * x;
  const b = Math.SQRT1_2 * y;
  let real = 0;
  let imaginary = 0;
  for (let gap = STEP * (Math.floor((-TRUNCATION - b) / STEP) + 0.5); b + gap < TRUNCATION; gap += STEP) {
    const weight = Math.exp(-(b + gap) * (b + gap)) / (a * a + gap * gap);
    real += weight * a;
    imaginary += weight * gap;
  }
  const residue = a < Math.PI / STEP ? Math.exp(a * a - b * b) / (1 + Math.exp((2 * Math.PI * a) / STEP)) : 0;
  return {
    real: (STEP / (2 * Math.PI)) * real + residue * Math.cos(2 * a * b),
    imaginary: (STEP / (2 * Math.PI)) * imaginary + residue * Math.sin(2 * a * b),
  };
}
