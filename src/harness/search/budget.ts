const MIB = 1024 * 1024;

export class OverBudget extends Error {}

/** Bounds the memory and the time that one haystack takes. It counts bytes, and other work as so many bytes. */
export class Budget {
  #left: number;

  constructor(haystackBytes: number) {
    this.#left = Math.min(128 * MIB + 32 * haystackBytes, 640 * MIB);
  }

  get left(): number {
    return this.#left;
  }

  spend(bytes: number): void {
    this.#left -= bytes;
    if (this.#left < 0) throw new OverBudget();
  }
}
