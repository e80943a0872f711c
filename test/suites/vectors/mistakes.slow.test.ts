import { expect, test } from "vitest";
import { allRequirements } from "../../../src/harness/checks/requirements.js";
import { runPlans } from "../../../src/harness/runs/run.js";
import { libraryMutant, libraryMutants } from "../../../suites/evidence/mutants/library/index.js";
import { vectorsPlan } from "../../../suites/evidence/selftest/vectors-plan.js";
import { MISTAKES } from "../../../suites/shared/mistakes/index.js";

const LIBRARY_MUSTS = allRequirements()
  .filter(({ role }) => role === "library")
  .map(({ id }) => id);

/** The address grammar refuses these inputs anyway. */
const HARMLESS_IN_ADDRESS = /^identity\/(c1-controls|controls|empty)-allowed$/;

const failuresOf = async (plan) =>
  (await runPlans([plan], { seed: "1" })).checks.filter(({ status }) => status === "failed");

test("the reference passes every check, and no MUST is left unchecked", async () => {
  const { verdict, checks } = await runPlans([vectorsPlan()], { seed: "1", strict: true });
  expect(checks.filter(({ status }) => status !== "passed")).toEqual([]);
  expect(verdict).toMatchObject({ exitCode: 0, uncheckedMusts: [] });
});

test("every library requirement has a mutant, and each mutant an id of its own", () => {
  expect(new Set(libraryMutants.flatMap(({ breaks }) => breaks))).toEqual(new Set(LIBRARY_MUSTS));
  expect(new Set(libraryMutants.map(({ id }) => id)).size).toBe(libraryMutants.length);
});

test.each(MISTAKES)("$id is caught and named, in each op that can have it", async (mistake) => {
  const [own, ...others] = Object.keys(mistake.handlers);
  const failures = await failuresOf(libraryMutant(mistake).plan());
  expect(failures.flatMap(({ requirements }) => requirements)).toContain(mistake.breaks);
  expect(failures.some(({ id }) => id.endsWith("/ordinary"))).toBe(Boolean(mistake.always));

  const hints = { [own]: failures.map(({ hint }) => hint).join() };
  for (const op of others.filter((name) => name !== "address" || !HARMLESS_IN_ADDRESS.test(mistake.id))) {
    hints[op] = (await failuresOf(libraryMutant(mistake, op).plan())).map(({ hint }) => hint).join();
  }
  // Refusing every full-cost case fits too many faults, so the flag's note names the cap.
  const naming = mistake.id === "stretch/memory-cap" ? "memory cap" : mistake.does;
  for (const [op, hint] of Object.entries(hints)) expect(hint, op).toContain(naming);
});
