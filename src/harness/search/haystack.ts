import { pace } from "../base/pace.js";
import { Budget } from "./budget.js";
import { GramFilter } from "./gram-filter.js";
import { textOf } from "./layer.js";
import type { Needle } from "./needles.js";
import { type Peeled, peel } from "./peel.js";

const LARGE_BYTES = 16 * 1024;
const RAW = "raw bytes";

const known = new WeakMap<Uint8Array, Haystack>();

/** Some bytes in all their readings, which are made once however many secrets are sought. */
export class Haystack {
  /** A copy, by which a buffer that was written to since is known. */
  readonly #bytes: Buffer;
  readonly #layers: Peeled[] = [];
  readonly #peeling: Iterator<Peeled>;
  #filter?: GramFilter;
  #failure?: unknown;

  private constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.from(bytes);
    this.#peeling = peel(textOf(bytes), new Budget(bytes.length));
  }

  static of(bytes: Uint8Array): Haystack {
    const earlier = known.get(bytes);
    if (earlier?.isOf(bytes)) return earlier;
    const haystack = new Haystack(bytes);
    known.set(bytes, haystack);
    return haystack;
  }

  /** As `of`, but lets other work run between the layers. */
  static async paced(bytes: Uint8Array): Promise<Haystack> {
    const haystack = Haystack.of(bytes);
    while (haystack.#peelOne()) await pace();
    return haystack;
  }

  private isOf(bytes: Uint8Array): boolean {
    return this.#bytes.equals(bytes);
  }

  /** Throws unless they are all there. */
  get layers(): readonly Peeled[] {
    while (this.#peelOne());
    if (this.#failure) throw this.#failure;
    return this.#layers;
  }

  /** Names the encodings in which it holds a secret. It throws rather than say no of what it has not read to the end. */
  find(sought: readonly Needle[]): string | undefined {
    // A trace of an account mostly stands in a dump as it is, and then nothing has to be decoded.
    if (!this.#filter && this.#bytes.length > LARGE_BYTES) {
      const plain = sought.find(({ text }) => this.#bytes.includes(text, 0, "latin1"));
      if (plain) return plain.encoding ?? RAW;
    }
    const filter = this.#indexed();
    const needles = sought.filter(({ text }) => filter.mayHold(text));
    for (const { text, encodings } of this.#layers) {
      const needle = needles.find((each) => text.includes(each.text));
      if (needle) return [needle.encoding ?? [], encodings].flat().join(" inside ") || RAW;
    }
    if (this.#failure) throw this.#failure;
    return undefined;
  }

  #indexed(): GramFilter {
    if (this.#filter) return this.#filter;
    while (this.#peelOne());
    this.#filter = new GramFilter(this.#layers.reduce((sum, { text }) => sum + text.length, 0));
    for (const { text } of this.#layers) this.#filter.add(text);
    return this.#filter;
  }

  #peelOne(): boolean {
    try {
      const { done, value } = this.#peeling.next();
      if (!done) this.#layers.push(value);
      return !done;
    } catch (error) {
      this.#failure = error;
      return false;
    }
  }
}
