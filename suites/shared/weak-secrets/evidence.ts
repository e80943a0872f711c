/** What the suite knew when a value was drawn. */
export interface Circumstances {
  /** By names such as "the address". Nothing here may hold the value by right. */
  readonly known: Readonly<Record<string, Uint8Array | string>>;
  /** `Date.now()` before and after. */
  readonly window: readonly [from: number, to: number];
}

export interface Sample extends Circumstances {
  readonly value: Uint8Array;
}

export interface Demonstration {
  /** Completes "The value …". */
  readonly how: string;
  readonly seen: string;
}

/** A value that the suite has worked out for itself. */
export interface Guess {
  /** Completes "The value is …". */
  readonly how: string;
  readonly bytes: Uint8Array;
}

/**
 * Every test is a way to write samples down in fewer bits than they must have. Whatever else it holds, a source of
 * `bits` random bits gives a sample that can be written in `bits − n` with odds of 2^−n at most. So one test raises a
 * false alarm with odds of about 2^−44, and a run of a thousand tests with odds below 1 in 10^10.
 */
export const CONVINCING_BITS = 44;

/** Pays for saying which guess it was, at which places, and in which sample. */
const GUESS_BITS = 30;

/** What follows of one sample, less any state that was read from the sample itself. */
export interface Match {
  readonly how: string;
  readonly bits: number;
}

export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");

/**
 * Tries samples until the matches convince, or `misses` have had none. Only what cuts into the `bits` that have to be
 * random counts: a longer value may hold what it likes beside them.
 */
export async function accumulate<Each extends Pick<Sample, "value">>(
  samples: readonly Each[],
  { bits, misses }: { bits: number; misses: number },
  attempt: (sample: Each) => Match | undefined | Promise<Match | undefined>,
): Promise<Demonstration | undefined> {
  let saved = 0;
  let missed = 0;
  for (const sample of samples) {
    const match = await attempt(sample);
    const gain = (match?.bits ?? 0) - (8 * sample.value.length - bits) - GUESS_BITS;
    if (match && gain > 0) {
      saved += gain;
      if (saved >= CONVINCING_BITS) return { how: match.how, seen: `${hex(sample.value)}, which the suite reproduced` };
    } else if (++missed >= misses) break;
  }
  return undefined;
}

/** Runs tests in turn, until one shows something. */
export async function firstOf(
  ...tests: (() => Demonstration | undefined | Promise<Demonstration | undefined>)[]
): Promise<Demonstration | undefined> {
  for (const test of tests) {
    const found = await test();
    if (found) return found;
  }
  return undefined;
}
