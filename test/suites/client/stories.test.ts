import { expect, test } from "vitest";
import { runPlans } from "../../../src/harness/runs/run.js";
import { aroundOps, onChannel } from "../../../suites/evidence/alterations/client-surgery.js";
import { clientMutants } from "../../../suites/evidence/mutants/client/index.js";
import { clientPlan } from "../../../suites/evidence/selftest/client-plan.js";
import { wrapPart } from "../../../suites/reference/wrap-part.js";

const run = (plan, ...only) => runPlans([plan], { seed: "stories", only });
const resultOf = async (plan, id) => (await run(plan, id)).checks[0];
const mutantPlan = (name) => clientMutants.find(({ id }) => id === `client/${name}`).plan();
const stepsIn = ({ message }) => message.split("\n").filter((line) => /^\d+\. /.test(line));

test("a failure tells the mishap and the hostile answer that followed it", async () => {
  const result = await resultOf(mutantPlan("again/handshake-without-m2"), "client/mishap/login");

  expect(result).toMatchObject({ status: "failed", violated: "SRP-13" });
  expect(stepsIn(result)).toEqual(["1. login → done"]);
  expect(result.message).toMatch(/gets an unsealed 503 unavailable\n.*\n.*finish gets a wrong M2/);
});

test("a long story shrinks to the steps that matter", async () => {
  const result = await resultOf(mutantPlan("cache/keys-by-account-id"), "client/model/nothing-serves-the-next-login");

  expect(result).toMatchObject({ status: "failed", violated: "DEVICE-2" });
  const ops = stepsIn(result).map((line) => line.split(" ")[1]);
  expect(ops.join(" ")).toBe("login keys deleteAccount create login verifyAddress keys");
});

test("a watcher fails a check that is about something else", async () => {
  const alter = (parts) =>
    onChannel(parts, (channel) =>
      wrapPart(channel, "exchange", (exchange) => (name, request) => {
        if (name === "keys") return exchange(name, request);
        channel.lastSeq = 0;
        return exchange(name, request);
      }),
    );
  const plan = clientPlan({ alter });

  expect(await resultOf(plan, "client/model/refusals-lose-nothing")).toMatchObject({ violated: "CHAN-7" });
});

const withoutReasons = (ops) =>
  aroundOps(ops, (_op, _request, go) => go().catch((error) => Promise.reject(Object.assign(error, { code: "other" }))));

test("a SHOULD that is broken in a story is a warning", async () => {
  const result = await resultOf(clientPlan({ adapt: withoutReasons }), "client/model/places-in-turn");

  expect(result).toMatchObject({ status: "warned", violated: "DATA-4" });
});

test("and hides no MUST that is broken later in it", async () => {
  const asSecure = (ops) =>
    aroundOps(ops, (op, request, go) => go(op === "encrypt" ? { ...request, category: "secure" } : request));
  const plan = clientPlan({ adapt: (ops) => withoutReasons(asSecure(ops)) });

  expect(await resultOf(plan, "client/model/places-in-turn")).toMatchObject({ status: "failed" });
});

test("a secret in the log warns in one check, and leaves the others their pass", async () => {
  const ids = ["client/life/ordinary-use", "client/log/no-secret"];
  const { checks, verdict } = await run(mutantPlan("leak/password-in-the-log"), ...ids);

  expect(checks).toMatchObject([{ status: "passed" }, { status: "warned", violated: "DEVICE-3" }]);
  expect(checks[1].message).toMatch(/^The client writes the password to its standard error, as [\w -]+\.$/);
  expect(verdict.exitCode).toBe(0);
});

test("that check also reports what is logged only during another", async () => {
  const adapt = (ops, { log }) =>
    aroundOps(ops, (_op, request, go) => {
      if (request.password?.length > 1000) log(`a long password: ${request.password}`);
      return go();
    });
  const { checks } = await run(clientPlan({ adapt }), "client/text/refuses-forbidden-text", "client/log/no-secret");

  expect(checks[1]).toMatchObject({ status: "warned", violated: "DEVICE-3" });
  expect(checks[1].message).toContain("during client/text/refuses-forbidden-text");
});

test("a connection that the suite has cut is not held against the next op", async () => {
  const { checks } = await runPlans([clientPlan()], { seed: "ff4f62fc", only: ["client/model/lives"] });

  expect(checks).toMatchObject([{ status: "passed" }]);
});
