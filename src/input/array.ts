/** An array of any rank, row-major. */
export interface NumberArray {
  shape: number[];
  re: Float64Array;
  /** Left out of a real array. */
  im?: Float64Array;
}
