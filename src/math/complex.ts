export interface Complex {
  re: number;
  im: number;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

/** a + weight·b */
export function plus(a: Complex, b: Complex, weight = 1): Complex {
  return { re: a.re + weight * b.re, im: a.im + weight * b.im };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const square = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / square, im: (a.im * b.re - a.re * b.im) / square };
}

export function magnitude({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

export function conjugate({ re, im }: Complex): Complex {
  return { re, im: -im };
}

/** e^(re + i·im) */
export function expComplex(re: number, im: number): Complex {
  const size = Math.exp(re);
  return { re: size * Math.cos(im), im: size * Math.sin(im) };
}
