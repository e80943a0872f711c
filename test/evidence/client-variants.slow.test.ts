import { expect, test } from "vitest";
import { runPlans } from "../../src/harness/runs/run.js";
import { clientVariants } from "../../suites/evidence/variants/clients.js";

const NARROW = ["client/minimal", "client/token-only"];

/** Searches are slow, so each variant meets those that its differences bear on. `KEYWRAP_ALL_SEARCHES=1` runs them all. */
const SEARCHES = {
  forgetful: /model|mishap\/(login|keys|change|commit|none)/,
  persistent: /model|weak|mishap/,
  tenacious: /model|weak|mishap/,
  "other-wire": /model\/(lives|long)|weak\/login|mishap\/(list|create)/,
  minimal: /model\/(lives|nothing)|answer\/reads|mishap\/(none|under|in-the)/,
  "token-only": /model\/lives|weak|mishap\/(login|under)/,
};

const RUNS_ALL = Boolean(process.env.KEYWRAP_ALL_SEARCHES);

test.each(clientVariants)(
  "$id conforms: $differs",
  async ({ id, plan }) => {
    const suite = plan();
    const bearsOnIt = (check) => SEARCHES[id.replace("client/", "")].test(check.id);
    const skip = suite.checks
      .filter((check) => check.searches && !RUNS_ALL && !bearsOnIt(check))
      .map((check) => check.id);
    const { checks, verdict } = await runPlans([suite], { seed: id, skip });

    const excused = ({ lacks }) => lacks === "feature" && NARROW.includes(id);
    expect(checks.filter((check) => check.status !== "passed" && !excused(check))).toEqual([]);
    expect(verdict.outcome).toBe(RUNS_ALL ? "conforms" : "passed-in-part");
    expect(verdict.counts.passed).toBeGreaterThan(100);
  },
  900_000,
);
