const SECONDS_PER_HOUR = 3600;

/** What is taken for granted about the attacker. Each has a flag of the same name. */
export interface Assumptions {
  /** The chance of finding a password for which the attacker pays. */
  readonly chance: number;
  /** How many accounts are searched. Each has its own salt, so no work is shared. */
  readonly accounts: number;
  readonly cores: number;
  /** How many times as fast as this machine's each of those cores is. */
  readonly speedup: number;
  /** US dollars for an hour of one such core, with its memory. */
  readonly price: number;
}

export interface Estimate {
  readonly guesses: number;
  readonly seconds: number;
  readonly dollars: number;
}

/** A search among 2^bits passwords that are equally likely. See docs/access-reliance.md#the-cost-of-guessing. */
export function estimate(guessSeconds: number, bits: number, assumptions: Assumptions): Estimate {
  const { chance, accounts, cores, speedup, price } = assumptions;
  const guesses = accounts * Math.ceil(chance * 2 ** bits);
  const secondsEach = guessSeconds / speedup;
  return {
    guesses,
    // One guess cannot be shared out among cores.
    seconds: Math.ceil(guesses / cores) * secondsEach,
    dollars: ((guesses * secondsEach) / SECONDS_PER_HOUR) * price,
  };
}
