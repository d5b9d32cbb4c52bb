/** A typed array that doubles as it fills. */
export class GrowingList<Values extends Uint32Array | Uint16Array | Float64Array> {
  values: Values;
  length = 0;
  readonly #type: new (
    length: number,
  ) => Values;

  constructor(type: new (length: number) => Values) {
    this.#type = type;
    this.values = new type(256);
  }

  /** Appends zeros, and returns where they start. */
  reserve(count: number): number {
    if (this.length + count > this.values.length) {
      const larger = new this.#type(2 * (this.length + count));
      larger.set(this.values);
      this.values = larger;
    }
    this.length += count;
    return this.length - count;
  }

  push(value: number): void {
    const at = this.reserve(1);
    this.values[at] = value;
  }

  /** The part in use, without a copy: the rest was never touched, so it takes no physical memory. */
  finish(): Values {
    return this.values.subarray(0, this.length) as Values;
  }
}
