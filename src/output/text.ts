export function rounded(value: number, digits = 6): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

export function duration(seconds: number): string {
  if (seconds < 100) return `${rounded(seconds, 2)} s`;
  if (seconds < 6000) return `${rounded(seconds / 60, 2)} min`;
  return seconds < 172_800 ? `${rounded(seconds / 3600, 2)} h` : `${rounded(seconds / 86_400, 2)} days`;
}
