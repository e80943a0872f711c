import type { SeededRandom } from "../../../../src/harness/base/seeded-random.js";

export const shuffled = <Item>(random: SeededRandom, items: readonly Item[]): Item[] =>
  items
    .map((item) => ({ item, rank: Number(random.integer(6)) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);

/** A run has fewer than 500 tests, so together they raise a false alarm in under one run in a billion. */
const PROOF = 1e12;
const STAKE = 0.6;

/**
 * A sequential sign test, as a bet that pairs lean one way. If each does so with odds of at most a half, the wealth ever
 * reaches `PROOF` with odds of at most 1 in `PROOF` (Ville's inequality), whatever the noise and however long it runs.
 */
export class SignTest {
  wealth = 1;

  add(leaning: number, notLeaning: number): void {
    this.wealth *= (1 + STAKE) ** leaning * (1 - STAKE) ** notLeaning;
  }

  get isProved(): boolean {
    return this.wealth >= PROOF;
  }
}
