import { expect, test } from "vitest";
import { runPlans } from "../../src/harness/runs/run.js";
import { serverVariants } from "../../suites/evidence/variants/servers.js";

const ONE_METHOD = /least|most|token|mixed/;

/** Searches are slow, so each variant meets those that its differences bear on. `KEYWRAP_ALL_SEARCHES=1` runs them all. */
const SEARCHES = {
  least: /model\/(crowds|ages$)|largest|too-large|ignores-unknown|nesting/,
  most: /model\/ages$|text\/accepts/,
  "token-only": /model\/(random|kills)|token|takes-as-long/,
  wordy: /model\/random|decoy\/.*look|certificate/,
  "behind-a-proxy": /in-pieces|largest|too-large|mail|rate/,
  "shedding-load": /model\/random|channel|rate|throttled|takes-as-long/,
  "tight-quotas": /rate|throttled/,
  "strict-limit": /model\/corners|near-misses|rate|throttled|takes-as-long/,
  "limit-by-client": /rate|throttled/,
  "late-mail": /model\/address|look-alike/,
  "multipart-mail": /codes.*random/,
  "other-errors": /model\/races|wrong-types|near-misses/,
  durable: /model\/(restarts|ages-across)|storage|restart/,
};

const RUNS_ALL = Boolean(process.env.KEYWRAP_ALL_SEARCHES);

test.each(serverVariants)(
  "$id conforms: $differs",
  async ({ id, plan }) => {
    const suite = plan();
    const bearsOnIt = (check) => SEARCHES[id.replace("server/", "")]?.test(check.id);
    const skip = suite.checks
      .filter((check) => check.searches && !RUNS_ALL && !bearsOnIt(check))
      .map((check) => check.id);
    const { checks, verdict } = await runPlans([suite], { seed: id, skip });

    const excused = ({ lacks }) => lacks === "feature" && ONE_METHOD.test(id);
    expect(checks.filter((check) => check.status !== "passed" && !excused(check))).toEqual([]);
    expect(verdict.outcome).toBe(RUNS_ALL ? "conforms" : "passed-in-part");
    expect(verdict.counts.passed).toBeGreaterThan(150);
  },
  900_000,
);
