import { SeededRandom } from "../../harness/base/seeded-random.js";
import shortcuts from "./search-shortcuts.json" with { type: "json" };

const STARTS: Record<string, number | undefined> = shortcuts;

/**
 * The first candidate that `attempt` accepts. Each candidate has a numbered stream of its own.
 * search-shortcuts.json has the number at which each search ends, which saves the time of the failures before it.
 */
export async function search<Found>(
  label: string,
  attempt: (random: SeededRandom) => Found | false | Promise<Found | false>,
): Promise<Found> {
  for (let number = STARTS[label] ?? 0; ; number++) {
    const found = await attempt(new SeededRandom("search", label, String(number)));
    if (found !== false) return found;
  }
}
