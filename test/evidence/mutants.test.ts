import { describe, expect, test } from "vitest";
import { CouldNotRun, Skip, Violation } from "../../src/harness/base/outcomes.js";
import { check } from "../../src/harness/checks/check.js";
import { plan } from "../../src/harness/runs/plan.js";
import { gapsOf } from "../../suites/evidence/mutants/gaps.js";
import { allMutants } from "../../suites/evidence/mutants/index.js";
import { tryMutant } from "../../suites/evidence/mutants/trial.js";
import { keywrap, keywrapJson } from "../support/keywrap.js";

const ending = (id, covers, error) => check(id, { covers }, async () => error && Promise.reject(error));
const session = async () => ({ target: "toy", concurrency: 1, contextFor: () => ({}), close: async () => {} });

function trialOf({ honest, aimed, elsewhere, ...rest }: Record<string, unknown>) {
  const checks = [
    ending("toy/life/ordinary-use", ["CREATE-1"], honest),
    ending("toy/aimed", ["RESET-1"], aimed),
    ending("toy/elsewhere", ["CHAN-3"], elsewhere),
  ];
  return tryMutant(
    { id: "toy/m", fault: "", breaks: ["RESET-1"], plan: () => plan({ checks }, session), ...rest },
    "1",
  );
}

describe("a trial", () => {
  const violation = new Violation("no");

  test("counts a failure of a check that cites the broken requirement", async () => {
    expect(await trialOf({ aimed: violation })).toMatchObject({ status: "killed", killedBy: ["toy/aimed"] });
  });

  test.each([
    { aimed: new CouldNotRun("time-out") },
    { aimed: new TypeError("crash") },
    { aimed: new Skip("hook", "none") },
    { elsewhere: violation },
  ])("counts nothing else: %o", async (endings) => {
    expect(await trialOf(endings)).toMatchObject({ status: "survived", killedBy: [] });
  });

  test("is void when ordinary use fails, unless that is the fault", async () => {
    expect(await trialOf({ aimed: violation, honest: violation })).toMatchObject({ status: "unfit", killedBy: [] });
    expect(await trialOf({ honest: violation, breaksHonestPath: true })).toMatchObject({ status: "killed" });
  });
});

test("a check without a kill, and a MUST without a mutant, are gaps", () => {
  const checks = [ending("toy/a", ["RESET-1"]), ending("toy/b", ["CHAN-3"])];
  const trial = { id: "toy/m", breaks: ["RESET-1", "CHAN-3"], killedBy: ["toy/a"] };
  expect(gapsOf([trial], [trial], checks)).toEqual({ idleChecks: ["toy/b"], mustsWithoutMutant: ["CHAN-3"] });
});

test("no two mutants have the same id or the same fault", () => {
  const repeats = (values) => values.filter((value, index) => values.indexOf(value) !== index);
  expect(repeats(allMutants.map(({ id }) => id))).toEqual([]);
  expect(repeats(allMutants.map(({ id, fault }) => `${id.replace(/\/[^/]*$/, "")} ${fault}`))).toEqual([]);
});

test("the command says which checks killed a mutant, and suggests a mistyped id", async () => {
  const [{ id }] = allMutants;
  const { status, json } = await keywrapJson(["mutants", id]);
  expect(json.mutants).toEqual([
    expect.objectContaining({ id, killedBy: expect.arrayContaining([expect.any(String)]) }),
  ]);
  expect(status).toBe(0);
  expect((await keywrap(["mutants", `${id}x`])).stderr).toContain(id);
});
