import { createHmac } from "node:crypto";
import { describe, expect, test } from "vitest";
import { runPlans } from "../../../src/harness/runs/run.js";
import { ServerTarget } from "../../../src/harness/targets/server-target.js";
import { FULL_TOY } from "../../../suites/evidence/variants/toy/system.js";
import { deployReference } from "../../../suites/reference/server.js";
import { serverPlan } from "../../../suites/server/index.js";
import { judgeToy } from "../../suites/system/toy-system.js";

const hidingNames = (dump) =>
  Buffer.from(String(dump).replace(/u[0-9a-f]{18}/g, (name) => createHmac("md5", "pepper").update(name).digest("hex")));
const statusesOf = ({ checks }) => [...new Set(checks.map(({ status }) => status))];

describe("the server suite", () => {
  async function judge(alter, only = ["server/storage"]) {
    const deployment = await deployReference({ tls: true });
    const hooks = { ...deployment.hooks, dump: alter(deployment.hooks.dump) };
    return runPlans([serverPlan(() => ServerTarget.open({ ...deployment, hooks }))], { seed: "1", only });
  }

  test("has no verdict on a dump that stays as it first was", async () => {
    const report = await judge((dump) => {
      let first: Promise<Buffer>;
      return () => (first ??= dump());
    });
    expect(statusesOf(report)).toEqual(["error"]);
    expect(report.checks[0].message).toMatch(/shows nothing of an account.*Have --dump/);
  });

  test("passes a server that hides its names", async () => {
    expect(statusesOf(await judge((dump) => () => dump().then(hidingNames)))).toEqual(["passed"]);
  });

  test("says so when there was no output to search", async () => {
    const { checks } = await judge((dump) => dump, ["server/output/holds-no-secret"]);
    expect(checks).toMatchObject([{ status: "passed", message: expect.stringContaining("printed nothing") }]);
  });
});

describe("the system and attack suites", () => {
  const only = ["system/dump", "system/recovery/key-stays-on-the-client", "attack/dump"];
  const judge = async (print) => {
    const server = (toy) => {
      const dump = toy.dump.bind(toy);
      toy.dump = () => print(dump());
    };
    const { checks } = await judgeToy({ ...FULL_TOY, only, runs: 1, server });
    return { checks: checks.filter(({ status }) => status !== "skipped") };
  };
  let count = 0;

  test.each([
    ["is empty", () => Buffer.alloc(0)],
    [
      "changes, and is not the database",
      () => Buffer.from(`-- ${createHmac("md5", "").update(`${count++}`).digest("hex")}`),
    ],
  ])("have no verdict on a dump that %s", async (_, print) => {
    const report = await judge(print);
    expect(statusesOf(report)).toEqual(["error"]);
    expect(report.checks.length).toBeGreaterThan(7);
  });

  test("pass a system that hides its names", async () => {
    expect(statusesOf(await judge(hidingNames))).toEqual(["passed"]);
  });
});
