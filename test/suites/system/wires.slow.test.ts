import { describe, expect, test } from "vitest";
import { toyMutants } from "../../../suites/evidence/mutants/system/index.js";
import { deployToy } from "../../../suites/evidence/variants/toy/deployment.js";
import { FULL_TOY } from "../../../suites/evidence/variants/toy/system.js";
import { wrapPart } from "../../../suites/reference/wrap-part.js";
import { keywrap } from "../../support/keywrap.js";
import { judgeToy, type Toy } from "./toy-system.js";

const mutant = (name: string): Toy => toyMutants.find(({ id }) => id === `system/${name}`).toy;
const NO_PASSWORD = "system/wire/no-password";

/** Adds the password to each request for `route`. */
const leaking = (route: string) => (device) => {
  let password = "";
  wrapPart(device, "login", (login) => (request) => {
    password = request.password;
    return login(request);
  });
  wrapPart(device, "post", (post) => (to, fields) => post(to, { ...fields, ...(to === route && { note: password }) }));
};

describe.each<[string, Toy]>([
  ["forms, with trailers", { format: "form", transport: "trailers" }],
  ["MessagePack", { format: "messagepack" }],
  ["JSON over WebSockets", { transport: "websocket" }],
])("a system that speaks %s", (_name, wire) => {
  test("passes if it is sound", async () => {
    const only = ["system/life/ordinary-use", "system/data", "system/lies", "system/change", NO_PASSWORD];
    const { troubles, names } = await judgeToy({ ...FULL_TOY, ...wire, only });
    expect(troubles).toEqual([]);
    expect(names("passed")).toEqual(expect.arrayContaining(["lies/altered-values", "lies/lowered-costs"]));
  });

  test.each([
    ["lies/no-floor", "lies/lowered-costs", /`body.rounds` was lowered from 50000 to \d+. The client did less work/],
    [
      "lies/item-not-bound-to-its-name",
      "lies/swapped-values",
      /`body.ciphertext` was replaced by that of another item/,
    ],
    ["lies/wrap-without-a-tag", "lies/altered-values", /`body.wrapped` was replaced .* under a key that the answer/],
    ["change/wrap-follows-in-a-second-request", "change/outlasts-a-cut-connection", /does not come back/],
    ["wire/one-label-for-both", "wire/no-key-to-secure-data", /With `body.proof` .* opens `body.wrapped`/],
  ])("is warned of %s", async (fault, check, message) => {
    const { troubles } = await judgeToy({ ...mutant(fault), ...wire, only: [`system/${check}`] });
    expect(troubles).toMatchObject([{ status: "warned", message: expect.stringMatching(message) }]);
  });

  test("fails if it sends the password", async () => {
    const { names } = await judgeToy({ ...FULL_TOY, ...wire, client: leaking("keys"), only: [NO_PASSWORD] });
    expect(names("failed")).toEqual(["wire/no-password"]);
  });
});

test("a wrap that the proof opens is found though the client shows no key", async () => {
  const toy = { ...mutant("wire/one-label-for-both"), shows: ["store", "read"] };
  const { troubles } = await judgeToy({ ...toy, only: ["system/wire/no-key-to-secure-data"] });
  expect(troubles).toMatchObject([{ status: "warned", message: expect.stringContaining("that a change wraps anew") }]);
});

test("a MAC that is checked only if it is there is found by a second alteration", async () => {
  const { checks } = await judgeToy({ ...mutant("lies/mac-checked-if-there"), only: ["system/lies/stripped-values"] });
  expect(checks[0].seen).toMatch(/`body.ciphertext#2` was stripped, and `body.ciphertext#1` had a bit/);
});

test("a value that is new in each login is replayed from an earlier one", async () => {
  const { checks } = await judgeToy({
    ...mutant("lies/key-masked-by-the-login"),
    only: ["system/lies/replayed-values"],
  });
  expect(checks[0].seen).toMatch(/`body.mask` was replaced by that of an earlier login/);
});

test("data that a broken-off change loses is put down to the cut, and not to a lie", async () => {
  const { client, server } = mutant("change/wrap-follows-in-a-second-request");
  const { troubles, checks } = await judgeToy({
    ...FULL_TOY,
    server,
    client(device) {
      // The change is broken off if its new session does not work.
      wrapPart(device, "post", (post) => async (route, fields) => {
        const answer = await post(route, fields);
        if (route === "change") await post("keys", { session: answer.session });
        return answer;
      });
      client(device);
      // A new device that cannot unwrap SUK goes on under a key that follows from the password.
      wrapPart(
        device,
        "userKeys",
        (userKeys) => () =>
          userKeys().catch((error) =>
            error.message === "undecryptable"
              ? { SUK: device.derived.wrapKey.toString("hex"), RUK: "" }
              : Promise.reject(error),
          ),
      );
    },
    only: ["system/lies/in-a-change", "system/change/outlasts-a-cut-connection"],
  });
  expect(troubles.map(({ id }) => id)).toEqual(["system/change/outlasts-a-cut-connection"]);
  expect(checks.at(-1).message).toMatch(/lost data, as a cut connection does/);
});

test("a harm that takes two lies at once is reported", async () => {
  const front: Toy["front"] = async (route, serve) => {
    const answer = await serve();
    return route === "keys" ? { ...answer, body: { ...answer.body, format: "wrapped", cipher: "gcm" } } : answer;
  };
  const client: Toy["client"] = (device) =>
    wrapPart(device, "fetchKeys", () => async () => {
      const { wrapped, RUK = "", format, cipher } = await device.post("keys");
      return { SUK: format || cipher ? device.crypto.unwrap(device.derived.wrapKey, wrapped) : wrapped, RUK };
    });
  const { checks } = await judgeToy({ ...FULL_TOY, front, client, only: ["system/lies/stripped-values"] });
  expect(checks).toMatchObject([{ status: "warned" }]);
  expect(checks[0].message).toMatch(/`body.format` was stripped, and `body.cipher` was stripped/);
});

/** `keyIn` is the text of a function from the answer to /params to the client's SUK. */
async function stripBeforeAClient(keyIn: string) {
  const script = `const { ops } = adapter; adapter.hello.system = { verify: "none", reset: "none", categories: ["secure"] };
    const urls = {};
    const key = (device) => fetch(urls[device] + "/params", { method: "POST", body: "{}" }).then(async (answer) => ({ ...(await answer.json()), denied: !answer.ok }));
    ops.open = ({ device, url }) => ({ result: { url: (urls[device] = url) } });
    ops.create = ops.login = ops.changePassword = async ({ device }) => ({ result: await key(device) });
    ops.keys = async ({ device }) => ({ result: { SUK: (${keyIn})(await key(device)) } });`;
  const { deployment } = await deployToy({});
  const only = ["system/lies/stripped-values", "system/life/ordinary-use"].flatMap((id) => ["--only", id]);
  const adapter = ["node", "test/support/script-adapter.js", script];
  return keywrap(["system", deployment.url, "--smtp-port", "0", ...only, "--", ...adapter]).finally(deployment.close);
}

test("a client that dies of a lie leaves that check alone without a verdict", async () => {
  const { stdout, status } = await stripBeforeAClient(
    `({ salt, denied }) => (salt || denied ? "5a".repeat(32) : process.exit(1))`,
  );
  expect(stdout).toMatch(/was stripped. The adapter exited with status 1/);
  expect([status, /1 passed, 0 failed, 0 warned, 0 skipped, 1 error/.test(stdout)]).toEqual([0, true]);
});

test("a client that dies only of several lies at once is judged on each of them", async () => {
  const keyIn = `({ salt, rounds, denied }) => (salt || rounds || denied ? "5a".repeat(32) : process.exit(1))`;
  const { stdout } = await stripBeforeAClient(keyIn);
  expect(stdout).toMatch(/2 passed, 0 failed, 0 warned, 0 skipped/);
});

describe("a system on two hosts", () => {
  const TWO = { ...FULL_TOY, system: { hosts: ["items"] }, only: [NO_PASSWORD] };

  test("passes, and the report names both", async () => {
    const { checks, findings } = await judgeToy(TWO);
    expect(checks).toMatchObject([{ status: "passed", message: expect.stringMatching(/with http:.* and http:/) }]);
    expect(findings[0].table.rows).toContainEqual(["hosts whose wire was watched", expect.stringContaining("(items)")]);
  });

  test("fails if the second gets the password", async () => {
    const { troubles } = await judgeToy({ ...TWO, client: leaking("put") });
    expect(troubles).toMatchObject([{ status: "failed", message: expect.stringContaining('at the host "items"') }]);
  });

  test("gets no pass if its client goes to the second directly", async () => {
    const alter: Toy["alter"] = (ops, { upstreams }) => ({
      open: (request) => ops.open({ ...request, urls: upstreams }),
    });
    expect((await judgeToy({ ...TWO, alter })).names("error")).toEqual(["wire/no-password"]);
  });

  test("is not run without the second", async () => {
    await expect(judgeToy({ ...TWO, upstreams: {} })).rejects.toThrow("Add --upstream items=URL");
  });

  test.each([
    ["items=http://192.0.2.1:9", "192.0.2.1 is not loopback"],
    ["http://127.0.0.1:9", "Give a name and a URL"],
  ])("--upstream %s is refused before anything is started", async (upstream, cause) => {
    const { status, stderr } = await keywrap(["system", "--start", "false", "--upstream", upstream, "--", "false"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});

describe("a client that lacks ops", () => {
  const lacking = (...ops: string[]) => ({
    ...FULL_TOY,
    alter: () => Object.fromEntries(ops.map((op) => [op, undefined])),
  });
  const READER = lacking(
    "create",
    "verifyAddress",
    "changePassword",
    "stageReset",
    "commitReset",
    "deleteAccount",
    "store",
  );

  test("gets a verdict with a second adapter", async () => {
    const { exitCode, troubles, names, findings } = await judgeToy({
      ...READER,
      hasSecond: true,
      only: ["system", "attack"],
      runs: 20,
    });
    expect([exitCode, troubles]).toEqual([0, []]);
    expect(names("passed")).toEqual(expect.arrayContaining(["change/keeps-secure-data", "lies/altered-values"]));
    expect(findings[0].data.secondOps).toContain("create");
  });

  test("is still the one that is judged", async () => {
    const { names } = await judgeToy({ ...READER, hasSecond: true, client: leaking("keys"), only: [NO_PASSWORD] });
    expect(names("failed")).toEqual(["wire/no-password"]);
  });

  test("does not hide a login that outlives a change", async () => {
    const server = (toy) => wrapPart(toy, "endSessions", () => () => {});
    const toy = { ...lacking("changePassword", "deleteAccount"), system: {}, hasSecond: true, server };
    expect((await judgeToy({ ...toy, only: ["system/change/ends-other-logins"] })).names("warned")).toHaveLength(1);
  });

  test("keeps the searches of the wire without `changePassword`", async () => {
    const { names } = await judgeToy({ ...lacking("changePassword"), client: leaking("keys"), only: [NO_PASSWORD] });
    expect(names("failed")).toEqual(["wire/no-password"]);
  });
});

test("a stranger's code that resets the account fails, though mailing it would not", async () => {
  const server = (toy) =>
    wrapPart(toy, "forgot", (forgot) => (fields) => {
      const answer = forgot(fields);
      toy.resets.get(answer.ticket).account = toy.accounts.get(fields.id);
      return answer;
    });
  const { names } = await judgeToy({ mailsAnyAddress: true, server, only: ["system/reset/mails-no-stranger"] });
  expect(names("failed")).toHaveLength(1);
});
