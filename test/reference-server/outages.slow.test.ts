import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { embedded } from "../support/embedded.js";
import { keysFor, lastCode, openSink, refusal, serve, signUp } from "../support/serve.js";

const ADDRESS = "owner@example.org";
const claim = (address) => ({ accountId: address, address, password: "first" });

/** Signs accounts up until the server refuses, and gives those that it acknowledged. */
async function fillUp(server) {
  const made = [];
  for (;;) {
    const account = claim(`filler${made.length}@example.org`);
    const error = await server.client.create(account).catch((thrown) => thrown);
    if (error) return { made, error, refused: account };
    expect(made.push(account)).toBeLessThan(500);
  }
}

test("a file that may not grow gives an error, keeps serving logins, and loses nothing", async () => {
  const full = await serve({ via: ["sh", "-c", 'ulimit -f 600 && exec "$@"', "sh"] });
  const { login } = await signUp(full, ADDRESS);
  const keys = await login.keys();
  const { made, error, refused } = await fillUp(full);
  expect(made).not.toEqual([]);
  expect(error).toMatchObject({ code: "unavailable", status: 503, message: expect.stringMatching(/database/) });
  // A change writes less than a create, so a few may still fit.
  let password = "first";
  await expect(async () => {
    for (const next of "abcdefghij") {
      await login.changePassword({ password: next });
      password = next;
    }
  }).rejects.toEqual(refusal("unavailable"));
  expect(await keysFor(full, ADDRESS, password)).toEqual(keys);
  expect(full.output.stderr()).toMatch(/disk/);
  expect(await full.stop()).toBe("exited with status 0");

  const server = await serve(full);
  for (const account of made) await server.client.login(account);
  await expect(server.client.login(refused)).rejects.toEqual(refusal("invalid-proof"));
  await signUp(server, refused.address);
  expect(await keysFor(server, ADDRESS, password)).toEqual(keys);
});

test("once a full database has room again, the same server works", async () => {
  const server = await embedded();
  const { database } = server.parts.store;
  const { account, login } = await signUp(server, ADDRESS);
  const { RUK } = await login.keys();
  const staged = await server.client.stageReset({ ...account, password: "second" });
  const code = lastCode(server.sink, "reset", ADDRESS);

  database.all("PRAGMA max_page_count = 1");
  const { made, error, refused } = await fillUp(server);
  expect(error).toEqual(refusal("unavailable"));
  expect(server.log()).toMatch(/full/);
  expect(server.rows("accounts")).toBe(made.length + 1);

  database.all("PRAGMA max_page_count = 100000");
  await signUp(server, refused.address);
  await server.client.commitReset(staged, code);
  expect((await keysFor(server, ADDRESS, "second")).RUK).toEqual(RUK);
});

async function brokenRelay(port, onConnection) {
  const sockets = [];
  const relay = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    onConnection(socket);
  });
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => relay.close(resolve));
  };
  onTestFinished(async () => void (await close()));
  await once(relay.listen(port, "127.0.0.1"), "listening");
  return close;
}

test.each([
  ["is down", undefined],
  ["hangs up", (socket) => socket.destroy()],
  ["turns everyone away", (socket) => socket.end("554 No service\r\n")],
])("a relay that %s gives an error and changes nothing, until it is back", async (_name, onConnection) => {
  const server = await embedded();
  const { client, sink } = server;
  const { port } = sink;
  const { account, login } = await signUp(server, ADDRESS);
  const pending = claim("pending@example.org");
  await client.create(pending);
  await sink.close();
  const closeRelay = onConnection && (await brokenRelay(port, onConnection));

  const unavailable = { code: "unavailable", message: expect.stringMatching(/mail could not be sent/) };
  await expect(client.create({ ...pending, password: "replaced" })).rejects.toMatchObject(unavailable);
  await expect(login.addAddress("second@example.org", { recovery: true })).rejects.toMatchObject(unavailable);
  await expect(client.stageReset(account)).rejects.toMatchObject(unavailable);
  // Or the outage would tell which accounts exist.
  await expect(client.stageReset(claim("nobody@example.org"))).rejects.toMatchObject(unavailable);
  expect(await login.listAddresses()).toHaveLength(1);
  await (await client.login(pending)).verifyAddress(pending.address, lastCode(sink, "verify", pending.address));

  await closeRelay?.();
  const revived = await openSink(port);
  await client.stageReset(claim("nobody@example.org"));
  await signUp({ client, sink: revived }, "later@example.org");
});

test("a silent relay gives each of many waiting requests its error before the client gives up", async () => {
  const server = await embedded();
  const { port } = server.sink;
  await server.sink.close();
  const closeRelay = await brokenRelay(port, () => {});
  const creates = Array.from({ length: 40 }, (_, index) => server.client.create(claim(`user${index}@example.org`)));
  expect(new Set((await Promise.allSettled(creates)).map(({ reason }) => reason?.code))).toEqual(
    new Set(["unavailable"]),
  );

  await closeRelay();
  const sink = await openSink(port);
  await signUp({ ...server, sink }, "later@example.org");
  // A request that was refused has no mail sent for it afterwards.
  expect(sink.mails).toHaveLength(1);
});
