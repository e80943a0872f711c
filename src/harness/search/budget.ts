import { CouldNotRun } from "../base/outcomes.js";

const MIB = 1024 * 1024;

/** Bounds the memory and the time that one haystack takes. It counts bytes, and other work as so many bytes. */
export class Budget {
  #left: number;

  constructor(readonly haystackBytes: number) {
    this.#left = Math.min(128 * MIB + 32 * haystackBytes, 640 * MIB);
  }

  get left(): number {
    return this.#left;
  }

  spend(bytes: number): void {
    this.#left -= bytes;
    if (this.#left < 0) this.giveUp();
  }

  giveUp(): never {
    throw new CouldNotRun(
      `The search for secrets gave up on ${this.haystackBytes} bytes that unfold to more than it can read, so it ` +
        "cannot say that a secret is not there. Give it less: an empty database, or a quieter log.",
    );
  }
}
