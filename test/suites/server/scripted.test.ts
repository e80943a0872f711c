import { expect, test } from "vitest";
import { plan } from "../../../src/harness/runs/plan.js";
import { ServerTarget } from "../../../src/harness/targets/server-target.js";
import { allMutants } from "../../../suites/evidence/mutants/index.js";
import { deployReference } from "../../../suites/reference/server.js";
import { scripted } from "../../../suites/server/cases/histories/scripted-check.js";
import { Server } from "../../../suites/server/driver/server.js";

async function resultOn(mutant, check) {
  const mutantPlan = allMutants.find(({ id }) => id === mutant).plan();
  return (await mutantPlan.run((id) => id === check, { seed: "1" })).results[0];
}

test("a scripted history fails under its check's requirement, and is told", async () => {
  const result = await resultOn("server/login/logout-does-nothing", "server/login/logout-ends-it");

  expect(result).toMatchObject({ status: "failed", violated: "LOGIN-2", expected: "401 invalid-login" });
  expect(result.message).toMatch(
    /login 1 has logged out.*4\. login 1 logs out.*5\. login 1 fetches the keys → success/s,
  );
});

test("a fault in a step that only sets the scene gives no verdict", async () => {
  const result = await resultOn("server/address/id-cannot-be-removed", "server/certificate/not-for-removed-id");

  expect(result.status).toBe("error");
});

test("a script that the model contradicts does not pass", async () => {
  const checks = [scripted("server/wrong", { covers: ["KEYS-1"] }, (owner, ask) => owner.mayNot(ask.plain("keys")))];
  const { results } = await plan({ checks }, async () => {
    const target = await ServerTarget.open(await deployReference({ tls: false }));
    return {
      target: "",
      concurrency: 1,
      contextFor: (scope) => new Server(target, scope),
      close: () => target.close(),
    };
  }).run(() => true, { seed: "1" });

  expect(results).toMatchObject([{ status: "error", message: expect.stringContaining("The model says otherwise") }]);
});
