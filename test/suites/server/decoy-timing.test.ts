import { statSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Database } from "../../../src/server/store/database.js";
import { SignTest } from "../../../suites/server/cases/decoys/chance.js";

test("fair coins prove a lean in under one sign test in 10^12, however long it runs", () => {
  // The odds of each count of heads, among the runs that have proved nothing yet.
  let odds = [1];
  let proved = 0;
  for (let tosses = 1; tosses <= 400; tosses++) {
    const before = odds;
    odds = Array.from({ length: tosses + 1 }, (_, heads) => ((before[heads] ?? 0) + (before[heads - 1] ?? 0)) / 2);
    for (const [heads, share] of odds.entries()) {
      const signs = new SignTest();
      signs.add(heads, tosses - heads);
      if (!signs.isProved) continue;
      proved += share;
      odds[heads] = 0;
    }
  }
  expect(proved).toBeGreaterThan(0);
  expect(proved).toBeLessThan(1e-12);
});

test("the write that the reference imitates for a decoy reaches the disk", async () => {
  const folder = await mkdtemp(join(tmpdir(), "keywrap-"));
  const path = join(folder, "keywrap.db");
  const database = new Database(path);
  onTestFinished(async () => {
    database.close();
    await rm(folder, { recursive: true });
  });
  database.checkpoint();
  database.imitateWrite();
  expect(statSync(`${path}-wal`).size).toBeGreaterThan(0);
});
