// The rational functions are those of W. J. Cody, "Rational Chebyshev approximations for the error function" (1969).
// Coefficients run from the highest power down, and are written out in full because a loop over a table is slower.

const ONE_OVER_ROOT_PI = 0.5641895835477563;
export const ONE_OVER_ROOT_TWO_PI = 0.3989422804014327;

/** Below this, erfc is 1 − erf with no loss. */
const CENTRE = 0.46875;

function erfNearZero(x: number): number {
  const s = x * x;
  const above =
    (((0.18577770618460315 * s + 3.1611237438705655) * s + 113.86415415105016) * s + 377.485237685302) * s +
    3209.3775891384694;
  const below = (((s + 23.601290952344122) * s + 244.02463793444417) * s + 1282.6165260773723) * s + 2844.236833439171;
  return (x * above) / below;
}

function erfcxUpToFour(x: number): number {
  let above = ((2.1531153547440383e-8 * x + 0.5641884969886701) * x + 8.883149794388377) * x + 66.11919063714163;
  above = ((above * x + 298.6351381974001) * x + 881.952221241769) * x + 1712.0476126340707;
  above = (above * x + 2051.0783778260716) * x + 1230.3393547979972;
  let below = ((x + 15.744926110709835) * x + 117.6939508913125) * x + 537.1811018620099;
  below = ((below * x + 1621.3895745666903) * x + 3290.7992357334597) * x + 4362.619090143247;
  below = (below * x + 3439.3676741437216) * x + 1230.3393548037495;
  return above / below;
}

function erfcxBeyondFour(x: number): number {
  const s = 1 / (x * x);
  let above = (0.016315387137302097 * s + 0.30532663496123236) * s + 0.36034489994980445;
  above = ((above * s + 0.12578172611122926) * s + 0.016083785148742275) * s + 0.0006587491615298378;
  let below = ((s + 2.568520192289822) * s + 1.8729528499234604) * s + 0.5279051029514285;
  below = (below * s + 0.06051834131244132) * s + 0.0023352049762686918;
  return (ONE_OVER_ROOT_PI - (s * above) / below) / x;
}

/** exp(x²)·erfc(x), which does not underflow for large x. It overflows to Infinity below −26.6. */
export function erfcx(x: number): number {
  if (x > 4) return erfcxBeyondFour(x);
  if (x > CENTRE) return erfcxUpToFour(x);
  if (x < -CENTRE) return 2 * Math.exp(x * x) - erfcx(-x);
  return Math.exp(x * x) * (1 - erfNearZero(x));
}

/** exp(−z²/2). Rounding z² would cost z²/2 units in the last place, so a large z is split to square it exactly. */
function bell(z: number): number {
  if (Math.abs(z) < 3 || Math.abs(z) > 40) return Math.exp(-0.5 * z * z);
  const head = Math.fround(z);
  return Math.exp(-0.5 * head * head) * Math.exp(-0.5 * (z - head) * (z + head));
}

/** exp(z²/2)·P(Z > z): the upper tail without the factor that underflows. */
export const scaledNormalTail = (z: number): number => 0.5 * erfcx(Math.SQRT1_2 * z);

/** P(Z ≤ z), to a relative error under 2e-15 down to z = −37.5, where it starts to underflow. */
export function normalCdf(z: number): number {
  const size = Math.abs(z);
  if (size <= Math.SQRT2 * CENTRE) return 0.5 + 0.5 * erfNearZero(Math.SQRT1_2 * z);
  const tail = bell(size) * scaledNormalTail(size);
  return z < 0 ? tail : 1 - tail;
}
