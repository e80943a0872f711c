import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Histories } from "../../../suites/attack/cases/histories.js";
import { exercises } from "../../../suites/attack/cases/property.js";
import { scopeOn } from "../../../suites/attack/cases/scope.js";
import { PROPERTIES } from "../../../suites/attack/checks/index.js";
import { GOALS } from "../../../suites/attack/model/facts.js";
import { narrate } from "../../../suites/attack/model/narration.js";
import { play } from "../../../suites/attack/model/play.js";
import { reachOf } from "../../../suites/attack/model/reach.js";
import { GAINS, isGain, OWNER_ACTS, step } from "../../../suites/attack/model/steps.js";

const EVERYTHING = {
  choices: { method: ["srp-rfc5054", "token"], wrap: ["hmac", "bare"], accountId: ["username", "address"] },
  goals: GOALS,
  need() {},
};
const [BROAD] = PROPERTIES;

const draw = (each, numRuns, seed = 1) =>
  fc.sample(new Histories(each, scopeOn(EVERYTHING, each), () => true), { seed, numRuns });
const reach = (history) => reachOf(play(history).state);

test("no two properties have the same stories", () => {
  expect(PROPERTIES.length).toBeGreaterThanOrEqual(20);
  expect(new Set(PROPERTIES.map(({ stories, wrap }) => JSON.stringify([stories, wrap]))).size).toBe(PROPERTIES.length);
});

test("each story, and each history that grows out of one, puts all of its property's claim to the test", () => {
  for (const each of PROPERTIES) {
    const { fixed, stories } = scopeOn(EVERYTHING, each);
    expect(stories, each.id).toEqual(each.stories);
    expect(
      [...fixed, ...draw(each, 5)].filter((history) => !exercises(history, each)),
      each.id,
    ).toEqual([]);
  }
});

test("a seed gives the same histories again, and another seed gives others", () => {
  expect(draw(BROAD, 10, 7)).toEqual(draw(BROAD, 10, 7));
  expect(draw(BROAD, 10, 7)).not.toEqual(draw(BROAD, 10, 8));
});

test("a property's first random history has the setting that its stories do not", () => {
  expect(draw(BROAD, 1)[0].setting).toMatchObject({ method: "token", wrap: "bare", accountId: "address" });
});

describe("over random histories", () => {
  const histories = draw(BROAD, 400);

  test("every step and every capability comes up", () => {
    const acts = new Set(histories.flatMap(({ steps }) => steps.map(({ act }) => act)));
    expect([...OWNER_ACTS, ...GAINS].filter((act) => !acts.has(act))).toEqual([]);
  });

  test("an attacker who gains nothing reaches nothing", () => {
    for (const { setting, steps } of histories) {
      const { goals, may } = reach({ setting, steps: steps.filter(({ act }) => !isGain(act)) });
      expect(goals.filter((goal) => may.has(goal))).toEqual([]);
    }
  });

  test("no SUK is reached without a password, whatever else is held", () => {
    const guessable = ["password", "otherPasswords", "dictionary"];
    const everythingElse = GAINS.filter((act) => !guessable.includes(act)).map((act) => step(act));
    for (const { setting, steps } of histories) {
      const kept = steps.filter(({ act }) => !guessable.includes(act));
      const { may } = reach({ setting, steps: [...kept, ...everythingElse] });
      expect([...may].filter((fact) => fact.startsWith("SUK"))).toEqual([]);
    }
  });

  test("each step is told in a numbered sentence", () => {
    for (const history of histories) {
      const lines = narrate(history);
      expect(lines.map((line) => Number.parseInt(line, 10))).toEqual(history.steps.map((_, index) => index + 1));
      expect(lines.join("\n")).not.toMatch(/undefined|NaN/);
    }
  });
});
