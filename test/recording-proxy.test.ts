import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { HttpClient } from "../src/harness/http-client.js";
import { RecordingProxy } from "../src/harness/network/recording-proxy.js";
import { wireBytes } from "../src/harness/network/wire.js";
import { makeTestCertificate } from "../src/harness/test-certificate.js";

async function behindProxy({ answer = (_request, response) => response.end("answer"), tls, ...options } = {}) {
  const received = [];
  const handle = async (request, response) => {
    received.push({ headers: request.headers, url: request.url, body: Buffer.concat(await request.toArray()) });
    answer(request, response);
  };
  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const host = `127.0.0.1:${server.address().port}`;
  const proxy = await RecordingProxy.open(`${tls ? "https" : "http"}://${host}/base`, options);
  onTestFinished(async () => {
    await proxy.close();
    server.close().closeAllConnections();
  });
  return { proxy, received, host };
}

test("records an exchange whole, and keeps the path and the Host that the client signed", async () => {
  const { proxy, received } = await behindProxy();
  const response = await fetch(`${proxy.url}/a?b=c`, { method: "PUT", body: "question", headers: { "x-a": "b" } });
  expect(await response.text()).toBe("answer");
  expect(received).toMatchObject([{ url: "/base/a?b=c", headers: { host: new URL(proxy.url).host } }]);
  expect(String(wireBytes(proxy.take()))).toMatch(/PUT \/base\/a\?b=c\n.*x-a: b\n.*question\n200\n.*answer$/s);
  expect(proxy.exchanges).toEqual([]);
});

test("rewrites the Host on request", async () => {
  const { proxy, received, host } = await behindProxy({ rewriteHost: true });
  await fetch(proxy.url);
  expect(received[0].headers.host).toBe(host);
});

test("records compressed bodies unpacked, and forwards a request as it was sent", async () => {
  const answer = (_request, response) => response.setHeader("content-encoding", "gzip").end(gzipSync("packed answer"));
  const { proxy, received } = await behindProxy({ answer });
  const body = gzipSync("packed question");
  const response = await fetch(proxy.url, { method: "POST", body, headers: { "content-encoding": "gzip" } });
  expect(await response.text()).toBe("packed answer");
  expect(received[0]).toMatchObject({ body, headers: { "content-encoding": "gzip" } });
  expect(String(wireBytes(proxy.exchanges))).toMatch(/packed question.*packed answer/s);
});

test("gives no recording once a request could not be read", async () => {
  const { proxy } = await behindProxy();
  const body = gzipSync(Buffer.alloc(9 * 1024 * 1024));
  await expect(fetch(proxy.url, { method: "POST", body, headers: { "content-encoding": "gzip" } })).rejects.toThrow();
  expect(() => proxy.exchanges).toThrow(/over 8 MiB/);
});

test("follows no redirect", async () => {
  const answer = (_request, response) => response.writeHead(302, { location: "/elsewhere" }).end();
  const { proxy, received } = await behindProxy({ answer });
  expect((await fetch(proxy.url, { redirect: "manual" })).status).toBe(302);
  expect(received).toHaveLength(1);
});

test("lets an interceptor alter, replace and drop", async () => {
  const { proxy, received } = await behindProxy();
  proxy.intercept = async (request, forward) => ({
    ...(await forward({ ...request, body: Buffer.from("a longer question") })),
    body: Buffer.from("another answer"),
  });
  expect(await (await fetch(proxy.url, { method: "POST", body: "question" })).text()).toBe("another answer");
  proxy.intercept = () => "drop";
  await expect(fetch(proxy.url)).rejects.toThrow();
  expect(received.map(({ body }) => String(body))).toEqual(["a longer question"]);
  expect(proxy.exchanges.map(({ response }) => response?.status)).toEqual([200, undefined]);
});

test("passes on what an interceptor throws", async () => {
  const { proxy } = await behindProxy({ intercept: () => Promise.reject(new Error("a bug")) });
  await expect(fetch(proxy.url)).rejects.toThrow();
  expect(() => proxy.exchanges).toThrow("a bug");
});

test("speaks TLS on both sides, and sends nothing to a server that is not pinned", async () => {
  const [tls, certificate] = await Promise.all([makeTestCertificate(), makeTestCertificate()]);
  const pinned = await behindProxy({ tls, certificate, pins: [tls.pin] });
  const client = new HttpClient(pinned.proxy.url, { pins: [certificate.pin], timeoutSeconds: 10 });
  onTestFinished(() => client.close());
  for (const path of ["/first", "/second"]) {
    expect(String((await client.send({ method: "GET", path })).body)).toBe("answer");
  }

  const unpinned = await behindProxy({ tls });
  await expect(fetch(unpinned.proxy.url)).rejects.toThrow();
  expect(unpinned.proxy.exchanges[0].failure).toContain(`--pin ${tls.pin}`);
  expect(unpinned.received).toEqual([]);
});
