import { ensure } from "../../../src/harness/base/outcomes.js";

/** One value in 256 has a leading zero byte. Sampling ends at the first, so a high limit costs next to nothing. */
const MAX_SAMPLES = 3600;

export const notSeenNote = (what: string): string =>
  `None of ${MAX_SAMPLES} ${what} began with a zero byte. By chance that happens in under one run in a million.`;

/** Draws until `draw` gives something, and says how many draws that took. */
export async function sample<Found>(
  draw: (index: number) => Promise<Found | undefined>,
): Promise<{ found: Found; draws: number } | undefined> {
  for (let index = 0; index < MAX_SAMPLES; index++) {
    const found = await draw(index);
    if (found !== undefined) return { found, draws: index + 1 };
  }
  return undefined;
}

/** Runs the steps one after another. */
export async function repeat<Result>(count: number, step: (index: number) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (let index = 0; index < count; index++) results.push(await step(index));
  return results;
}

export function ensureDistinct(values: readonly string[], what: string, requirement?: string): void {
  const repeated = values.find((value, index) => values.indexOf(value) !== index);
  ensure(repeated === undefined, `One ${what} came twice.`, { seen: repeated, requirement });
}
