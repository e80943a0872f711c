import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { freshSeed, runPlans } from "../../../src/harness/runs/run.js";
import { REQUIRED_OPS } from "../../../suites/client/driver/device.js";
import { clientMutants } from "../../../suites/evidence/mutants/client/index.js";
import { clientPlan } from "../../../suites/evidence/selftest/client-plan.js";
import { keywrapJson } from "../../support/keywrap.js";

/** Runs `keywrap client` on an adapter that declares everything, and gives one answer to each op but those in `except`. */
function judge(
  answer: string,
  { ops = [...REQUIRED_OPS, "assert", "srpClient"], except = "", seed = freshSeed() } = {},
) {
  const code = `
    Object.assign(adapter.hello, { methods: ["srp-rfc5054", "srp-plain-k", "token"], wraps: ["hmac", "bare"] });
    adapter.hello.features = ["external", "move"];
    adapter.ops = Object.fromEntries(${JSON.stringify(ops)}.map((op) => [op, () => (${answer})]));
    Object.assign(adapter.ops, { ${except} });`;
  return keywrapJson([
    "client",
    "--seed",
    seed,
    "--",
    process.execPath,
    resolve("test/support/script-adapter.js"),
    code,
  ]);
}

const passed = ({ checks }) => checks.filter(({ status }) => status === "passed").map(({ id }) => id);
// Past `open`, an adapter meets the checks themselves and not only their set-up.
const OPENS = { except: "open: () => ({ result: {} })" };

describe("an adapter with no client behind it", () => {
  test.each([
    ["refuses everything", "adapter.refuse()", {}, 1],
    ["opens, and then refuses everything", "adapter.refuse()", OPENS, 1],
    ["opens, and then errs on everything", '{ error: { code: "internal" } }', OPENS, 3],
    ["returns empty results", "{ result: {} }", {}, 1],
    ["offers no op", "{}", { ops: [] }, 2],
    ["offers no op, and a life starts by drawing one", "{}", { ops: [], seed: "d817ce76" }, 2],
    ["dies", "process.exit(0)", OPENS, 3],
  ])("passes no check if it %s", async (_, answer, options, exitCode) => {
    const { status, json } = await judge(answer, options);

    expect(json.checks.length).toBeGreaterThan(100);
    expect(passed(json)).toEqual([]);
    expect(status).toBe(exitCode);
  });
});

describe("S1 and a wrong pin", () => {
  const CHECK = "client/token/checks-the-connection-of-the-finish";
  const resultOf = async (plan) => (await runPlans([plan], { seed: "pins", only: [CHECK] })).checks[0];

  test("the reference sends an impostor nothing", async () => {
    expect(await resultOf(clientPlan())).toMatchObject({ status: "passed" });
  });

  test("a client that refuses the impostor only after it has sent S1 fails", async () => {
    const late = clientMutants.find(({ id }) => id === "client/token/pins-after-the-answer");

    expect(await resultOf(late.plan())).toMatchObject({
      status: "failed",
      violated: "TOKEN-5",
      seen: "/v1/token/finish",
    });
  });
});
