import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { runPlans } from "../../../src/harness/runs/run.js";
import { ServerTarget } from "../../../src/harness/targets/server-target.js";
import { attackMutants } from "../../../suites/evidence/mutants/attack/index.js";
import { attackPlan } from "../../../suites/evidence/selftest/attack-plan.js";
import { clientTransport } from "../../../suites/evidence/selftest/client-plan.js";
import { forgetful } from "../../../suites/evidence/variants/client/forgetful.js";
import { persistent } from "../../../suites/evidence/variants/client/persistent.js";
import { attackClientPlan, attackServerPlan } from "../../../suites/reference/attack-plan.js";
import { deployReference } from "../../../suites/reference/server.js";
import { wrapPart } from "../../../suites/reference/wrap-part.js";
import { CLI, keywrap, keywrapJson, scratchFolder } from "../../support/keywrap.js";

const run = (plan, only = [], seed = "1") => runPlans([plan], { seed, only });
const notPassed = ({ checks }) => checks.filter(({ status }) => status !== "passed");
const stepsIn = ({ message }) => message.split("\n").filter((line) => /^ +\d+\. /.test(line));
const finding = ({ findings }, id) => findings.find((each) => each.id === id);

async function onServer({ hooks = (given) => given, ...options }, only) {
  const deployment = await deployReference(options);
  const server = await ServerTarget.open({ ...deployment, hooks: hooks(deployment.hooks) });
  onTestFinished(() => server.close());
  return run(
    attackServerPlan(async () => server, { runs: 1 }),
    only,
  );
}

test("the reference passes with nothing skipped, and shows the table that the docs have", async () => {
  const report = await run(attackPlan({ runs: 70 }));
  expect(notPassed(report)).toEqual([]);
  const { histories, capabilities } = finding(report, "attack/exercised").data;
  expect(histories).toBe(70);
  expect(Object.entries(capabilities).filter(([, times]) => !times)).toEqual([]);
  const { header, rows } = finding(report, "attack/reach").table;
  const inDocs = readFileSync("docs/access-reliance.md", "utf8")
    .split("\n")
    .map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    )
    .filter((cells) => cells.length === header.length && !cells[0].startsWith("-"));
  expect(inDocs).toEqual([header, ...rows]);
});

describe("a failure", () => {
  test.each([
    ["attack/server/reset-replaces-ruk", "attack/life/reset-keeps-recoverable-data", "ACCESS-3", /commits its reset/],
    ["attack/client/change-forgets-to-rewrap", "attack/life/change-keeps-all-data", "ACCESS-2", /changes to password/],
  ])("of %s has a history of at most five steps", async (id, check, violated, lastStep) => {
    const { checks } = await run(attackMutants.find((mutant) => mutant.id === id).plan(), [check]);
    expect(checks).toMatchObject([{ status: "failed", violated }]);
    expect(stepsIn(checks[0]).length).toBeLessThanOrEqual(5);
    expect(stepsIn(checks[0]).at(-1)).toMatch(lastStep);
  });

  test("that no story meets is found by a random history, shrunk, and found again by its seed", async () => {
    const server = ({ addresses, logins, store }) =>
      wrapPart(addresses, "remove", (remove) => (loginId, request) => {
        remove(loginId, request);
        const { instance } = logins.account(loginId);
        store.database.run("UPDATE accounts SET RUK = ? WHERE instance = ?", "ab".repeat(32), instance);
      });
    const judge = async (runs) =>
      (await run(attackPlan({ runs, server }), ["attack/life/change-keeps-all-data"])).checks[0];
    expect((await judge(1)).status).toBe("passed");
    const [first, again] = [await judge(5000), await judge(5000)];
    expect(stepsIn(first)).toEqual([/creates an account/, /adds/, /removes/].map((act) => expect.stringMatching(act)));
    expect(again.message).toBe(first.message);
  });

  test("names a reset code that comes late to the wrong mailbox", async () => {
    const server = ({ reset, codes, store }) =>
      wrapPart(reset, "stage", (stage) => async (request) => {
        const answer = await stage(request);
        // The mail goes out only with the next request that deletes an account.
        wrapPart(store.accounts, "delete", (remove) => (instance) => {
          store.accounts.delete = remove;
          void codes.mail("reset", request.address);
          remove(instance);
        });
        return answer;
      });
    const { checks } = await run(attackPlan({ runs: 1, server }), ["attack/mailbox/removed-one-resets-nothing"]);
    expect(checks).toMatchObject([{ status: "failed", violated: "ACCESS-10", message: expect.stringMatching(/late/) }]);
    expect(stepsIn(checks[0]).at(-1)).toMatch(/reads the mailbox/);
  });
});

describe("on a given server", () => {
  const HOOKED = ["attack/dump", "attack/signing-key"];

  test("a missing hook is a skip that names its flag, and shows in the counts", async () => {
    const report = await onServer({ hooks: () => ({}) }, [...HOOKED, "attack/any"]);
    expect(notPassed(report)).toEqual(
      Array(5).fill(
        expect.objectContaining({
          status: "skipped",
          lacks: "hook",
          message: expect.stringMatching(/--(dump|signing-key)/),
        }),
      ),
    );
    expect(finding(report, "attack/exercised").data.capabilities).toMatchObject({ dump: null, signingKey: null });
  });

  test("a dump that shows nothing passes nothing", async () => {
    const hooks = (given) => ({
      ...given,
      dump: async () =>
        createHash("sha512")
          .update(await given.dump())
          .digest(),
    });
    const { checks } = await onServer({ hooks }, ["attack/dump"]);
    expect(checks.map(({ status }) => status)).toEqual(["error", "error", "error"]);
  });

  test("a dump whose keys are encrypted is no failure, and confirms no reach", async () => {
    const dumpOf = (given) => async () => Buffer.from(String(await given.dump()).replace(/[0-9a-f]{64,}/g, "sealed"));
    const report = await onServer({ hooks: (given) => ({ ...given, dump: dumpOf(given) }) }, ["attack/dump"]);
    expect(report.checks.map(({ status }) => status)).toEqual(["passed", "passed", "skipped"]);
    expect(finding(report, "attack/reach").table.rows[0].slice(0, 4)).toEqual(["a dump", "no", "no", "unconfirmed"]);
  });

  test("a signing key that is not the issuer's is an error", async () => {
    const hooks = (given) => ({ ...given, signingKey: async () => "no key" });
    const { checks } = await onServer({ hooks }, ["attack/signing-key/opens-no-data"]);
    expect(checks).toMatchObject([{ status: "error", message: expect.stringContaining("--signing-key") }]);
  });

  test("a crash is no refusal of the attacker", async () => {
    const alter = ({ reset }) =>
      wrapPart(reset, "claim", () => () => {
        throw new Error("broken");
      });
    const { checks } = await onServer({ alter }, ["attack/stranger/staged-reset-gives-nothing"]);
    expect(checks).toMatchObject([
      { status: "error", message: expect.stringContaining("neither a result nor a refusal") },
    ]);
  });

  test("it needs neither the `test` KDF nor more than one method and wrap", async () => {
    const discovery = { kdfs: ["standard"], methods: ["srp-plain-k"], wraps: ["hmac"] };
    const report = await onServer({ discovery }, ["attack/wire", "attack/oracle/bare*", "attack/password"]);
    expect(notPassed(report).map(({ id, lacks }) => [id, lacks])).toEqual([
      ["attack/wire/token-never-opens-secure-data", "feature"],
      ["attack/oracle/bare-wrap-removes-the-hmac-alone", "feature"],
    ]);
  });
});

test.each([
  ["forgets all that it may", forgetful],
  ["logs in again by itself", persistent],
])("a client that %s passes through the proxy", async (_name, changes) => {
  const plan = attackClientPlan(() => clientTransport(changes), { runs: 1 });
  expect(notPassed(await run(plan, ["attack/life/r*", "attack/life/abandoned*", "attack/wire"]))).toEqual([]);
});

describe("the commands", () => {
  test("server starts the target once for both suites, and restarts it only when the attacks are over", async () => {
    const cwd = scratchFolder();
    const start = ["--start", `echo started >> starts && exec "${process.execPath}" "${CLI}" serve`, "--restart"];
    const only = ["--only", "server/restart/*account*", "--only", "attack/life"];
    const { status, json } = await keywrapJson(["server", ...start, ...only, "--runs", "1"], { cwd });
    const restarts = json.checks.filter(({ id }) => id.startsWith("server/")).length;
    expect([status, notPassed(json), json.checks.length]).toEqual([0, [], 7 + restarts]);
    expect(readFileSync(join(cwd, "starts"), "utf8")).toBe("started\n".repeat(1 + restarts));
  });

  test.each([
    [["selftest", "--runs", "0"], /from 1 to 10000/],
    [["client", "--runs", "5", "--start", "true", "--", "true"], /keywrap system/],
  ])("%j is refused", async (args, advice) => {
    expect(await keywrap(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(advice) });
  });
});
