import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { FULL_TOY } from "../../../suites/evidence/variants/toy/system.js";
import { systemSuite } from "../../../suites/system/index.js";
import { judgeToy, type Toy } from "./toy-system.js";

const ORDINARY = "system/life/ordinary-use";
const WRONG_PASSWORD = "system/login/wrong-password-is-refused";
const MAILED = [ORDINARY, "system/reset/replaces-the-password", "system/reset/mails-no-stranger"];

const checksLike = (pattern: RegExp) =>
  systemSuite.checks.map(({ id }) => id.replace("system/", "")).filter((name) => pattern.test(name));
const CIPHERTEXTS = checksLike(/^data\//);
const ORIGINS = checksLike(/^isolation\/other-(site|subdomain|port|scheme)/);
const KEYS = checksLike(/^life\/user-keys|no-suk/);
const STAGED_PASSWORD = "reset/owner-installs-no-strangers-password";
/** What a toy lacks unless it declares or offers more. */
const EXTRAS = checksLike(/recovery|needs-the-old-password|login-code/);
const ON_THE_SERVER = ["lies/older-data", "change/old-login-reaches-no-new-data"];
const RECOVERABLE = ["change/keeps-recoverable-data", "reset/keeps-recoverable-data"];

const linked = (purpose: string) => ({ pattern: `/${purpose}\\?lang=en&key=(\\w+)` });
const IN_LINKS = { verify: linked("verify"), login: linked("login"), reset: linked("reset") };

/** Each with the checks that do not apply to it. */
const SOUND: [string, Toy, string[]][] = [
  ["as the proposal has it", {}, [...EXTRAS, ...ON_THE_SERVER]],
  ["with all that can be declared", FULL_TOY, []],
  [
    "with no Recoverable data, that only stores and reads, and takes the code first from a link",
    {
      system: { categories: ["secure"], reset: "code-first", codes: IN_LINKS },
      mail: "link",
      shows: ["store", "read"],
    },
    [...EXTRAS, ...KEYS, STAGED_PASSWORD, ...RECOVERABLE],
  ],
  [
    "with usernames, no mail, no reset and one key for all sites",
    { system: { accountId: "username", verify: "none", reset: "none", perOrigin: [], perEmail: [] } },
    [...EXTRAS, ...ON_THE_SERVER, ...checksLike(/^reset|reset-code|verify-code/), ...ORIGINS, "isolation/other-email"],
  ],
  [
    "with no Secure data, whose adapter fetches the mail",
    { system: { categories: ["recoverable"], verify: "before-login" }, mail: "kept" },
    [...EXTRAS, ...checksLike(/secure-data|suk|^lies.(?!lowered)|reaches-no-new-data/)],
  ],
  [
    "that only hands out keys",
    { shows: ["keys"], mail: "kept" },
    [...EXTRAS, ...ON_THE_SERVER, ...CIPHERTEXTS, ...ORIGINS, "isolation/other-email", ...checksLike(/no-secure-data/)],
  ],
  [
    "with codes of six digits and three tries",
    { ...FULL_TOY, shortCodes: true, only: ["system/codes", "system/reset"] },
    [],
  ],
  ["with a real stretch", { rounds: 120_000, mail: "kept", only: ["system/login/password-is-stretched"] }, []],
  ["that mails any address a code for that address alone", { mailsAnyAddress: true, only: MAILED }, []],
  [
    "with site keys for Secure data alone",
    { system: { perOrigin: ["secure"], perEmail: ["secure"] }, only: ["system/isolation"] },
    [],
  ],
  ["with links in HTML alone", { system: { codes: IN_LINKS }, mail: "html", only: MAILED }, []],
  [
    "with codes in headers, that confirms each login by mail",
    {
      system: {
        codes: {
          verify: { header: "X-Toy-Verify" },
          login: { header: ["X-Unused", "x-toy-login"] },
          reset: { header: "X-Toy-Reset", pattern: "^[0-9a-f]+$" },
        },
      },
      mail: "header",
      confirmsLogins: true,
      only: [...MAILED, WRONG_PASSWORD],
    },
    [],
  ],
];

describe("a sound system passes, and only what it lacks is skipped", () => {
  test.each(SOUND)("%s", async (_name, toy, skipped) => {
    const { exitCode, troubles, names } = await judgeToy(toy);
    expect([exitCode, troubles, names("skipped")]).toEqual([0, [], [...new Set(skipped)].sort()]);
  });
});

describe("the attack suite finds nothing in a sound system", () => {
  test.each(SOUND.filter(([, toy]) => !toy.only || toy.mailsAnyAddress))("%s", async (_name, toy) => {
    const { exitCode, troubles } = await judgeToy({ ...toy, mail: "kept", only: ["attack"], runs: 20 });
    expect([exitCode, troubles]).toEqual([0, []]);
  });
});

describe.concurrent("a slow or guarded server", () => {
  test("may take seconds to refuse a password", async () => {
    const front: Toy["front"] = async (_route, serve) => {
      const answer = await serve();
      return answer.status === 403 ? sleep(5500, answer) : answer;
    };
    expect((await judgeToy({ front, only: [WRONG_PASSWORD] })).names("passed")).toHaveLength(1);
  });

  test("may take a second for every login", async () => {
    const front: Toy["front"] = async (route, serve) => sleep(route === "login" ? 1000 : 0).then(serve);
    expect((await judgeToy({ front, only: MAILED })).names("passed")).toHaveLength(MAILED.length);
  });

  test("may answer every third request with 429", async () => {
    let requests = 0;
    const front: Toy["front"] = (_route, serve) =>
      ++requests % 3 === 0 ? { status: 429, headers: { "retry-after": "0" } } : serve();
    const only = ["change", "reset"].flatMap((step) =>
      ["keeps-*", "replaces-*", "ends-*logins"].map((name) => `system/${step}/${name}`),
    );
    const { troubles, names } = await judgeToy({ front, mail: "kept", only });
    expect([troubles, names("skipped")]).toEqual([[], []]);
  });

  test.each([
    ["a date in Retry-After", () => ({ status: 429, headers: { "retry-after": new Date().toUTCString() } })],
    ["a bare 429", () => ({ status: 429 })],
    ["a status that only its adapter knows for a limit", () => ({ status: 400, body: { reason: "rate-limited" } })],
  ])("may put a login off with %s", async (_name, limit) => {
    let logins = 0;
    const front: Toy["front"] = (route, serve) => (route === "login" && ++logins === 1 ? limit() : serve());
    expect((await judgeToy({ front, only: [ORDINARY] })).names("passed")).toHaveLength(1);
  });

  test.each([
    ["a rate limit", { status: 429, headers: { "retry-after": "900" } }, "--patience"],
    ["a crash", { status: 500 }, "status 500, which is no refusal"],
  ])("has not refused a password by %s", async (_name, instead, advice) => {
    const front: Toy["front"] = (_route, serve) => serve().then((answer) => (answer.status === 403 ? instead : answer));
    const { exitCode, troubles } = await judgeToy({ front, only: [ORDINARY, WRONG_PASSWORD] });
    expect(exitCode).toBe(3);
    expect(troubles).toEqual([{ id: WRONG_PASSWORD, status: "error", message: expect.stringContaining(advice) }]);
  });
});

describe.concurrent("a difference that is not declared", () => {
  test("fails the promise that it breaks", async () => {
    const { exitCode, names } = await judgeToy({ system: { perOrigin: [] }, declared: {}, only: ["system/isolation"] });
    expect([exitCode, names("failed")]).toEqual([1, ORIGINS.toSorted()]);
  });

  test.each<[string, Toy]>([
    ["system.codes.verify", { mail: "link", mailSeconds: 5 }],
    ['`verify` or `reset` as "none"', { mail: "kept", mailSeconds: 1, alter: () => ({ fetchCodes: undefined }) }],
    ["`system.categories`", { system: { categories: ["secure"] }, declared: {}, shows: ["keys"] }],
  ])("is met with advice on %s", async (advice, toy) => {
    const { exitCode, troubles } = await judgeToy({ ...toy, only: [ORDINARY] });
    expect(exitCode).not.toBe(0);
    expect(troubles).toMatchObject([{ status: "error", message: expect.stringContaining(advice) }]);
  });

  test("is not made by a slip of the pen", async () => {
    await expect(judgeToy({ declared: { rest: "none" } })).rejects.toThrow(/malformed.*rest/);
  });
});
