import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../support/free-port.js";
import { keywrapJson } from "../support/keywrap.js";

// The real auth server is not on npm. All of this runs the real client against a stand-in for it.
const EXAMPLE = "examples/firefox-accounts";
const ADAPTER = ["node", `${EXAMPLE}/adapter.js`];
const ORDINARY = "system/life/ordinary-use";
const WRONG_PASSWORD = "system/login/wrong-password-is-refused";
const RESET = "system/reset/replaces-the-password";

async function judge({ altered = "", only = [] as string[], flags = [] as string[], adapter = ADAPTER, env = {} }) {
  const server = altered ? `test/interop/altered-stand-in.js ${altered}` : `${EXAMPLE}/stand-in/server.js`;
  const selection = only.flatMap((pattern) => ["--only", pattern]);
  const args = ["system", "--start", `node ${server}`, ...selection, ...flags, "--", ...adapter];
  const { status, json } = await keywrapJson(args, { env });
  const checks: { id: string; status: string; message: string }[] = json.checks;
  const withStatus = (...wanted: string[]) => checks.filter((each) => wanted.includes(each.status));
  const troubles = withStatus("failed", "warned", "error");
  return { status, json, troubles, ids: (wanted: string) => withStatus(wanted).map(({ id }) => id) };
}

async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test("the client conforms with the stand-in, and only what it lacks is skipped", async () => {
  const hooks = ["--restart", "--dump", 'cat "$KEYWRAP_DATA_DIR/accounts.json"'];
  const { status, json, ids } = await judge({ flags: [...hooks, "--seed", "1"] });
  expect([status, ids("failed"), ids("error"), json.target]).toEqual([0, [], [], "fxa-js-client 1.0.25"]);
  // The protocol's own description gives the client 1,000 rounds, and leaves the rest of the stretch to the server.
  expect(ids("warned").filter((id) => !id.startsWith("system/lies/"))).toEqual(["system/login/password-is-stretched"]);
  expect(ids("skipped")).toEqual([
    "system/data/ciphertext-hides-the-data",
    "system/data/one-pair-opens-no-other",
    "system/data/altered-ciphertext-is-refused",
    ...["site", "subdomain", "port", "scheme", "email"].map((what) => `system/isolation/other-${what}`),
    "system/reset/owner-installs-no-strangers-password",
    "system/wire/no-secure-data",
    "system/dump/no-secure-data",
    "system/lies/older-data",
    ...["unmarked", "unverified", "removed"].map((which) => `attack/mailbox/${which}-one-resets-nothing`),
    "attack/site/keys-open-that-site-alone",
    "attack/site/known-plaintext-opens-no-more",
  ]);
}, 1_200_000);

test.each([
  ["reset-replaces-ka", "system/reset/keeps-recoverable-data"],
  ["change-drops-the-new-wrap", "system/change/keeps-secure-data"],
  ["any-reset-code-serves", "system/reset/wrong-code-is-refused"],
])("a stand-in with the fault %s fails %s", async (altered, check) => {
  const { status, ids } = await judge({ altered, only: [ORDINARY, check] });
  expect([status, ids("passed"), ids("failed")]).toEqual([1, [ORDINARY], [check]]);
});

test("the attack suite catches a stand-in whose reset replaces kA", async () => {
  const { status, troubles } = await judge({
    altered: "reset-replaces-ka",
    only: ["attack/life"],
    flags: ["--seed", "1"],
  });
  expect(status).toBe(1);
  expect(troubles).toContainEqual(
    expect.objectContaining({ status: "failed", message: expect.stringMatching(/RUK|Recoverable/) }),
  );
});

describe("the abuse filter", () => {
  test.each(["confirms-no-login", "blocks-logins", "throttles-logins", "throttles-in-mid-op"])(
    "a stand-in that %s passes",
    async (altered) => {
      const only = [ORDINARY, WRONG_PASSWORD, RESET];
      const { status, troubles, ids } = await judge({ altered, only });
      expect([status, troubles, ids("passed")]).toEqual([0, [], only]);
    },
  );

  test("a block is not taken for the refusal of a password", async () => {
    const { status, troubles } = await judge({ altered: "blocks-wrong-passwords", only: [ORDINARY, WRONG_PASSWORD] });
    expect(status).toBe(3);
    expect(troubles).toMatchObject([{ id: WRONG_PASSWORD, message: expect.stringContaining("errno 125") }]);
  });
});

describe("Hawk behind the proxy", () => {
  const only = [ORDINARY, RESET];

  test("the server may know itself by the proxy's port", async () => {
    const port = String(await freePort());
    const env = { PUBLIC_URL: `http://127.0.0.1:${port}` };
    expect((await judge({ only, env, flags: ["--proxy-port", port] })).ids("passed")).toEqual(only);
  });

  test("any other name is asked for, then signed and never called", async () => {
    let calls = 0;
    const env = { PUBLIC_URL: await listen((_request, response) => response.end(String(++calls))) };
    const untold = await judge({ only, env });
    expect(untold.status).toBe(3);
    expect(untold.troubles[0]?.message).toContain("--public-url");
    const told = await judge({ only, env, adapter: [...ADAPTER, "--public-url", env.PUBLIC_URL] });
    expect([told.ids("passed"), calls]).toEqual([only, 0]);
  });
});

test("the adapter follows no redirect", async () => {
  let calls = 0;
  const location = await listen((_request, response) => response.end(String(++calls)));
  const url = await listen((_request, response) => response.writeHead(307, { location }).end());
  const { status, json } = await keywrapJson(["system", url, "--smtp-port", "0", "--only", ORDINARY, "--", ...ADAPTER]);
  expect(json.checks).toMatchObject([{ status: "error", message: expect.stringContaining(`redirect to ${location}`) }]);
  expect([status === 0, calls]).toEqual([false, 0]);
});
