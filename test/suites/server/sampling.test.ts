import { expect, test } from "vitest";
import { notSeenNote, sample } from "../../../suites/server/driver/sampling.js";

test("sampling for a leading zero gives up only at the odds that its note states", async () => {
  let draws = 0;
  expect(await sample(async () => void draws++)).toBeUndefined();
  expect((255 / 256) ** draws).toBeLessThan(1e-6);
  expect(notSeenNote("signatures")).toMatch(new RegExp(`^None of ${draws} signatures .* one run in a million`));
});

test("it ends at the first find", async () => {
  expect(await sample(async (index) => (index >= 2 ? index : undefined))).toEqual({ found: 2, draws: 3 });
});
