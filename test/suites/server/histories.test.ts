import { expect, test } from "vitest";
import { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import { runPlans } from "../../../src/harness/runs/run.js";
import { ServerTarget } from "../../../src/harness/targets/server-target.js";
import { ROUTES } from "../../../src/protocol/routes.js";
import { DEFAULT_SETTINGS } from "../../../src/server/settings.js";
import { allMutants } from "../../../suites/evidence/mutants/index.js";
import { deployReference } from "../../../suites/reference/server.js";
import { wrapPart } from "../../../suites/reference/wrap-part.js";
import { narrate } from "../../../suites/server/cases/histories/narration.js";
import { ages } from "../../../suites/server/cases/histories/plan/ages.js";
import { byChance } from "../../../suites/server/cases/histories/plan/chance.js";
import { corners } from "../../../suites/server/cases/histories/plan/corners.js";
import { crashes } from "../../../suites/server/cases/histories/plan/crashes.js";
import { crowds } from "../../../suites/server/cases/histories/plan/crowds.js";
import { races } from "../../../suites/server/cases/histories/plan/races.js";
import { Search } from "../../../suites/server/cases/histories/search.js";
import { serverPlan } from "../../../suites/server/index.js";

const search = ({ seed = "1", depth = 1, methods = ["srp-rfc5054", "token"] } = {}) =>
  new Search({ discovery: DEFAULT_SETTINGS.discovery, methods, depth, random: new SeededRandom(seed) });

const everyHistory = (each) =>
  [
    corners(each),
    corners(each, "after"),
    crowds(each),
    byChance(each, 8),
    ages(each),
    races(each),
    ...crashes(each),
  ].flat();
const requestsOf = (histories) =>
  histories.flatMap(({ steps }) => steps).flatMap((step) => step.rivals ?? step.during ?? step);

test("a seed gives the same histories again, and another seed gives others", () => {
  expect(byChance(search(), 3)).toEqual(byChance(search(), 3));
  expect(byChance(search(), 3)).not.toEqual(byChance(search({ seed: "2" }), 3));
});

test("chance alone uses every route", () => {
  const acts = new Set(requestsOf(byChance(search(), 8)).map(({ act }) => act));
  // `logIn` stands for the finish of a token login.
  expect(Object.keys(ROUTES).filter((route) => !acts.has(route))).toEqual(["tokenFinish"]);
});

test.each([
  ["token", /srp/i],
  ["srp-plain-k", /token/i],
])("a server with %s alone is asked for nothing else", (method, other) => {
  const requests = requestsOf(everyHistory(search({ methods: [method] })));
  expect(requests.filter((request) => other.test(JSON.stringify(request)))).toEqual([]);
});

test("every step is told in a sentence", () => {
  const lines = everyHistory(search()).flatMap(({ steps }) => narrate(steps.map((step) => ({ step }))));
  expect(lines.filter((line) => !/^(\d+\. \w|… \d+ more)/.test(line) || /undefined|NaN|object/.test(line))).toEqual([]);
});

test("a deeper search has more corners and more offsets", () => {
  for (const plan of [corners, races]) {
    expect(plan(search({ depth: 2 })).length).toBeGreaterThanOrEqual(2 * plan(search()).length);
  }
});

test("a failure is told in a few steps, under the requirement that it breaks", async () => {
  const { plan } = allMutants.find(({ id }) => id === "server/restart/removed-address-is-back");
  const { checks } = await runPlans([plan()], { seed: "1", only: ["server/model/restarts"] });

  expect(checks).toMatchObject([{ status: "failed", violated: "STORE-3" }]);
  const steps = checks[0].message.split("\n").slice(2);
  expect(steps.length).toBeLessThan(15);
  expect(steps.join("\n")).toMatch(/removes .* → success\n(.*\n)*.*the server restarts\n/);
});

test("the mail of histories takes next to no room in the sink, however long it was", async () => {
  const deployment = await deployReference({
    alter: ({ codes }) =>
      wrapPart(codes, "compose", (compose) => (...args) => {
        const letter = compose(...args);
        return { ...letter, text: `${letter.text}${"Kind regards. ".repeat(500)}` };
      }),
  });
  const plan = serverPlan(() => ServerTarget.open(deployment));
  const { checks } = await runPlans([plan], { seed: "1", only: ["server/model/address-transitions"] });

  expect(checks).toMatchObject([{ status: "passed" }]);
  expect(deployment.sink.mails.length).toBeGreaterThan(100);
  expect(deployment.sink.mails.filter(({ text }) => text.length > 100).length).toBeLessThan(5);
});

test("a clock that a restart sets back is moved on again, and is not held against the server", async () => {
  let lead = 0;
  const open = async () => {
    const deployment = await deployReference({
      alter({ clock }) {
        lead = 0;
        clock.now = () => Date.now() + 1000 * lead;
      },
    });
    deployment.hooks.advanceClock = async (seconds) => {
      lead += seconds;
    };
    return ServerTarget.open(deployment);
  };
  const { checks } = await runPlans([serverPlan(open)], { seed: "1", only: ["server/model/ages-across-restarts"] });

  expect(checks).toMatchObject([{ status: "passed" }]);
});
