import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:https";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { pinnedTransport } from "../../src/client/pinned-transport.js";
import { makeTestCertificate } from "../../src/harness/network/test-certificate.js";
import { block } from "../support/block.js";

const certificate = await makeTestCertificate();

/** It never closes an idle connection. */
async function tlsServer(answer = (_request, response) => response.end("{}")) {
  const seen = { connections: 0, requests: 0 };
  const server = createServer({ ...certificate }, (request, response) => {
    seen.requests++;
    answer(request, response);
  });
  server.keepAliveTimeout = 0;
  server.on("connection", () => seen.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `https://127.0.0.1:${server.address().port}`, seen };
}

test("a connection is kept, and serves no client with other pins", async () => {
  const { url, seen } = await tlsServer();
  const send = pinnedTransport(() => true);
  for (let sent = 0; sent < 3; sent++) await send(url, "{}");
  expect(seen).toEqual({ connections: 1, requests: 3 });
  await expect(pinnedTransport(() => false)(url, "{}")).rejects.toMatchObject({ code: "pin-mismatch" });
  expect(seen).toEqual({ connections: 2, requests: 3 });
});

test("a request that a kept connection loses is not sent again, and the next connection is checked", async () => {
  const { url, seen } = await tlsServer((request, response) =>
    request.url === "/cut" ? response.destroy() : response.end("{}"),
  );
  let isTrusted = true;
  const send = pinnedTransport(() => isTrusted);
  await send(url, "{}");
  await expect(send(`${url}/cut`, "{}")).rejects.toMatchObject({ code: "unreachable" });
  expect(seen).toEqual({ connections: 1, requests: 2 });
  isTrusted = false;
  await expect(send(url, "{}")).rejects.toMatchObject({ code: "pin-mismatch" });
  expect(seen.requests).toBe(2);
});

test("a connection that idled while the thread was blocked is not used", async () => {
  const { url, seen } = await tlsServer();
  const send = pinnedTransport(() => true);
  await Promise.all([send(url, "{}"), send(url, "{}")]);
  await new Promise(setImmediate);
  block(600);
  await send(url, "{}");
  expect(seen).toEqual({ connections: 3, requests: 3 });
});

test("an idle connection does not keep the process alive", async () => {
  const { url } = await tlsServer();
  const script = `
    import { pinnedTransport } from "./dist/src/client/pinned-transport.js";
    let socket;
    await pinnedTransport((made) => Boolean((socket = made)))("${url}", "{}");
    process.on("exit", () => console.log(socket.destroyed ? "waited for the close" : "left it open"));`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
  expect(stdout).toBe("left it open\n");
});

test("Retry-After is read", async () => {
  const { url } = await tlsServer((_request, response) => response.writeHead(429, { "Retry-After": "7" }).end());
  expect(await pinnedTransport(() => true)(url, "{}")).toMatchObject({ status: 429, retryAfter: "7" });
});

test("an upgrade that nobody asked for is no answer", async () => {
  const { url } = await tlsServer(({ socket }) =>
    socket.write("HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n"),
  );
  await expect(pinnedTransport(() => true)(url, "{}")).rejects.toMatchObject({ code: "unreachable" });
}, 5000);
