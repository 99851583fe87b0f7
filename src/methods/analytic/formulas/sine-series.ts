import type { LogPayoff } from '../replication.ts';
import { NEGLIGIBLE_EXPONENT } from './images.ts';
import { endLower, type AnalyticPeriod } from '../period.ts';
import type { Sum } from '../sum.ts';

/** From this corridor time on, sines need at most eight terms and cancel by no more than exp(1 / 2τ) = 55 times. */
export const MIN_SINE_TIME = 0.125;

/**
 * Adds the value of a piece that lies between two parallel barriers, by the corridor's eigenfunctions. In units of the
 * width and coordinates that move with the barriers, the surviving density from a to b over corridor time τ is
 * 2·exp(α(b − a) − α²τ/2)·Σ exp(−n²π²τ/2)·sin nπa·sin nπb, where ατ is the drift.
 */
export function addSineSeries(sum: Sum, period: AnalyticPeriod, start: number, piece: LogPayoff): void {
  const width = period.upper - period.lower;
  const time = period.variance / (width * width);
  const tilt = (period.drift - period.lowerRise) / (width * time);
  const shareTilt = tilt + width;
  const startAt = (start - period.lower) / width;
  const startSine = Math.sin(Math.PI * startAt);
  const startCosine = Math.cos(Math.PI * startAt);
  const firstExponent = -0.5 * Math.PI * Math.PI * time;
  const firstFade = Math.exp(firstExponent);
  const terms = Math.floor(Math.sqrt(1 + NEGLIGIBLE_EXPONENT / firstExponent));
  let value = 0;
  let slope = 0;
  let curvature = 0;
  let size = 0;
  for (let side = -1; side <= 1; side += 2) {
    const end = side < 0 ? piece.low : piece.high;
    const endAt = (end - endLower(period)) / width;
    const height = 2 * side * Math.exp(tilt * (endAt - startAt - 0.5 * tilt * time) - period.interest);
    const cash = height * piece.cash;
    const shares = piece.shares === 0 ? 0 : height * piece.shares * Math.exp(end);
    const endSine = Math.sin(Math.PI * endAt);
    const endCosine = Math.cos(Math.PI * endAt);
    // The multiple angles come from turning by the first, and exp(−n²·) from its ratios.
    let sinA = startSine;
    let cosA = startCosine;
    let sinB = endSine;
    let cosB = endCosine;
    let fade = firstFade;
    let fadeRatio = firstFade;
    for (let n = 1; n <= terms; n++) {
      const wave = n * Math.PI;
      const cashPart = (fade * cash) / (tilt * tilt + wave * wave);
      const sharePart = (fade * shares) / (shareTilt * shareTilt + wave * wave);
      const weight = (cashPart * tilt + sharePart * shareTilt) * sinB - (cashPart + sharePart) * wave * cosB;
      value += weight * sinA;
      slope += weight * wave * cosA;
      curvature -= weight * wave * wave * sinA;
      size += (Math.abs(cashPart) + Math.abs(sharePart)) * (wave + Math.abs(tilt) + width);
      const nextSinA = sinA * startCosine + cosA * startSine;
      cosA = cosA * startCosine - sinA * startSine;
      sinA = nextSinA;
      const nextSinB = sinB * endCosine + cosB * endSine;
      cosB = cosB * endCosine - sinB * endSine;
      sinB = nextSinB;
      fadeRatio *= firstFade * firstFade;
      fade *= fadeRatio;
    }
  }
  sum.add(value, (slope - tilt * value) / width, (curvature + tilt * (tilt * value - 2 * slope)) / width ** 2, size);
}
