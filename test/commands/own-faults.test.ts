import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { keywrap, scratchFolder } from "../support/keywrap.js";

test.each([
  ["an exception", "throw new Error('stray fault')"],
  ["a rejection", "Promise.reject(new Error('stray fault'))"],
])("%s that nothing catches gives status 2, since 1 is a verdict", async (_, fault) => {
  const preload = join(scratchFolder(), "fault.cjs");
  writeFileSync(preload, `process.once("beforeExit", () => setImmediate(() => { ${fault}; }));`);
  const { status, stderr } = await keywrap(["--version"], { env: { NODE_OPTIONS: `--require "${preload}"` } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("keywrap: Error: stray fault")]);
});
