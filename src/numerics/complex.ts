export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });

export const add = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });

/** `factor`·z + `offset`, both real. */
export const affine = ({ re, im }: Complex, factor: number, offset = 0): Complex => ({
  re: factor * re + offset,
  im: factor * im,
});

/** x·a + y·b, with x and y real. */
export const combination = (x: number, a: Complex, y: number, b: Complex): Complex => ({
  re: x * a.re + y * b.re,
  im: x * a.im + y * b.im,
});

export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export function over(a: Complex, b: Complex): Complex {
  const scale = 1 / (b.re * b.re + b.im * b.im);
  return { re: scale * (a.re * b.re + a.im * b.im), im: scale * (a.im * b.re - a.re * b.im) };
}

export const modulus = ({ re, im }: Complex): number => Math.sqrt(re * re + im * im);

/** The root whose real part is not negative. */
export function sqrt(z: Complex): Complex {
  const larger = Math.sqrt((modulus(z) + Math.abs(z.re)) / 2);
  const smaller = larger === 0 ? 0 : z.im / (2 * larger);
  return z.re >= 0 ? { re: larger, im: smaller } : { re: Math.abs(smaller), im: z.im < 0 ? -larger : larger };
}

export function exp({ re, im }: Complex): Complex {
  const size = Math.exp(re);
  return { re: size * Math.cos(im), im: size * Math.sin(im) };
}

export const expm1 = ({ re, im }: Complex): Complex => ({
  re: Math.expm1(re) * Math.cos(im) - 2 * Math.sin(im / 2) ** 2,
  im: Math.exp(re) * Math.sin(im),
});

export const log = ({ re, im }: Complex): Complex => ({ re: Math.log(re * re + im * im) / 2, im: Math.atan2(im, re) });

export const log1p = ({ re, im }: Complex): Complex => ({
  re: Math.log1p(re * (2 + re) + im * im) / 2,
  im: Math.atan2(im, 1 + re),
});
