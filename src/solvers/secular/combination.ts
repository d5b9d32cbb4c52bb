/** base + scale · Σ weights[k] · vectors[k]. The vectors come in fours, as the nodes of a panel do. */
export function combination(vectors: Float64Array[], weights: number[], scale = 1, base?: Float64Array): Float64Array {
  const sum = base ? base.slice() : new Float64Array(vectors[0].length);
  for (let k = 0; k < vectors.length; k += 4) {
    const a = vectors[k];
    const b = vectors[k + 1];
    const c = vectors[k + 2];
    const d = vectors[k + 3];
    const p = scale * weights[k];
    const q = scale * weights[k + 1];
    const r = scale * weights[k + 2];
    const s = scale * weights[k + 3];
    for (let i = 0; i < sum.length; i++) sum[i] += p * a[i] + q * b[i] + r * c[i] + s * d[i];
  }
  return sum;
}
