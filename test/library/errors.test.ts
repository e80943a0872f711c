import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { createClient, KeywrapError, ServerError } from "../../src/client/index.js";
import { embedded } from "../support/embedded.js";
import { freePort } from "../support/free-port.js";
import { lastCode, quickClient, signUp } from "../support/serve.js";

const ADDRESS = "owner@example.org";
const ACCOUNT = { accountId: ADDRESS, address: ADDRESS, password: "first" };

async function errorOf(work: () => unknown) {
  const error = await Promise.resolve()
    .then(work)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(KeywrapError);
  return error;
}
const codeOf = async (work) => (await errorOf(work)).code;

test.each([
  [{ url: "accounts.example" }, /url/],
  [{ url: "http://accounts.example" }, /https/],
  [{ method: "srp" }, /method/],
  [{ wrap: "none" }, /wrap/],
  [{ floor: "external" }, /floor/],
  [{ kdf: "test" }, /below the floor/],
  [{ method: "token" }, /pin/],
  [{ pins: ["abc"] }, /64 hex digits/],
  [{ url: "http://127.0.0.1", pins: ["ab".repeat(32)] }, /https/],
])("the options %j are invalid-config", async (options, message) => {
  const error = await errorOf(() => createClient({ url: "https://127.0.0.1", ...options }));
  expect(error).toMatchObject({ code: "invalid-config", message: expect.stringMatching(message) });
});

test("bad input is refused before the network, and a closed port is unreachable", async () => {
  const client = quickClient(`http://127.0.0.1:${await freePort()}`);
  expect(await codeOf(() => client.create(ACCOUNT))).toBe("unreachable");
  expect(await codeOf(() => client.create({ ...ACCOUNT, address: "a b@example.org" }))).toBe("invalid-address");
  expect(await codeOf(() => client.create({ accountId: "a", address: ADDRESS, C: new Uint8Array(32) }))).toBe(
    "invalid-config",
  );
  const error = await errorOf(() => client.create({ ...ACCOUNT, password: "hunter2\0" }));
  expect(error).toMatchObject({ code: "invalid-text", message: expect.not.stringContaining("hunter2") });
});

test.each([
  ["a page", 502, "<h1>Bad gateway</h1>"],
  ["a success of another shape", 200, "[]"],
  ["a redirect", 307, ""],
  ["a flood", 200, `${" ".repeat(2 ** 21)}{}`],
])("%s is an invalid-response", async (_name, status, body) => {
  const server = createServer((_request, response) => response.writeHead(status, { location: "/" }).end(body));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  expect(await codeOf(() => quickClient(`http://127.0.0.1:${server.address().port}`).create(ACCOUNT))).toBe(
    "invalid-response",
  );
});

test("a server's error has its code and status, and says whether it was sealed", async () => {
  const server = await embedded();
  const { login } = await signUp(server, ADDRESS);
  const wrong = await errorOf(() => server.client.login({ ...ACCOUNT, password: "wrong" }));
  expect(wrong).toBeInstanceOf(ServerError);
  expect(wrong).toMatchObject({ code: "invalid-proof", status: 401, sealed: false });
  expect(await errorOf(() => login.removeAddress(ADDRESS))).toMatchObject({
    code: "last-recovery-address",
    status: 409,
    sealed: true,
  });
  await login.logout();
  expect(await errorOf(() => login.listAddresses())).toMatchObject({ code: "invalid-login", sealed: false });
});

test("the client's own refusals are no ServerError", async () => {
  const server = await embedded();
  await signUp(server, ADDRESS);
  const weak = await errorOf(() => createClient({ url: server.url }).login(ACCOUNT));
  expect(weak.code).toBe("kdf-refused");
  expect(weak).not.toBeInstanceOf(ServerError);
  const bare = quickClient(server.url, { wrap: "bare" });
  expect(await codeOf(async () => (await bare.login(ACCOUNT)).keys())).toBe("invalid-wrap");

  const secure = await embedded({ tls: true });
  await quickClient(secure.url, { method: "token", pins: secure.pins }).create(ACCOUNT);
  const mispinned = quickClient(secure.url, { method: "token", pins: ["ab".repeat(32)] });
  expect(await codeOf(() => mispinned.login(ACCOUNT))).toBe("pin-mismatch");
});

test("a server without the verifier gives a wrong-server-proof", async () => {
  const server = await embedded({
    alter({ srp }) {
      const finish = srp.finish.bind(srp);
      srp.finish = (request) => ({ ...finish(request), M2: "00".repeat(32) });
    },
  });
  await server.client.create(ACCOUNT);
  expect(await codeOf(() => server.client.login(ACCOUNT))).toBe("wrong-server-proof");
});

test("a site can tell altered data from data that was lost in a reset", async () => {
  const server = await embedded();
  const { client, sink, url } = server;
  const { login } = await signUp(server, ADDRESS);
  expect(await codeOf(() => login.site(ADDRESS, "https://example.com/"))).toBe("invalid-origin");
  const site = login.site(ADDRESS, "https://example.com");
  const ciphertext = await site.encrypt("secure", Uint8Array.of(1));
  expect(await codeOf(() => site.decrypt("recoverable", ciphertext))).toBe("invalid-site-data");
  expect(await codeOf(() => site.decrypt("secure", ciphertext.with(-1, ciphertext.at(-1) ^ 1)))).toBe("tampered");
  expect(await codeOf(() => site.movedFrom(url))).toBe("move-refused");

  await client.commitReset(await client.stageReset(ACCOUNT), lastCode(sink, "reset", ADDRESS));
  const afterReset = (await client.login(ACCOUNT)).site(ADDRESS, "https://example.com");
  expect(await codeOf(() => afterReset.decrypt("secure", ciphertext))).toBe("wrong-key");
});
