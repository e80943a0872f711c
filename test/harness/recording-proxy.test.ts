import { once } from "node:events";
import { createServer, request, type ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect, createServer as createTcpServer } from "node:net";
import { text } from "node:stream/consumers";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { HttpClient } from "../../src/harness/network/http-client.js";
import { RecordingProxy } from "../../src/harness/network/recording-proxy.js";
import { makeTestCertificate } from "../../src/harness/network/test-certificate.js";
import { Upstream } from "../../src/harness/network/upstream.js";
import { wireBytes } from "../../src/harness/network/wire.js";

async function behindProxy({ answer = (_request, response) => response.end("answer"), tls, ...options } = {}) {
  const received = [];
  const handle = async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    received.push({ headers: request.headers, url: request.url, body, trailers: request.trailers });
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
  return { proxy, received, host, server };
}

test("records an exchange whole, and keeps the path and the Host that the client signed", async () => {
  const { proxy, received } = await behindProxy();
  const response = await fetch(`${proxy.url}/a?b=c`, { method: "PUT", body: "question", headers: { "x-a": "b" } });
  expect(await response.text()).toBe("answer");
  expect(received).toMatchObject([{ url: "/base/a?b=c", headers: { host: new URL(proxy.url).host } }]);
  expect(String(wireBytes(proxy.take()))).toMatch(/PUT \/base\/a\?b=c\n.*x-a: b\n.*question\n200 OK\n.*answer$/s);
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

/** Writes a request as it is, and gives all that comes back until the proxy hangs up. */
function raw(proxy, ...lines) {
  const socket = connect(Number(new URL(proxy.url).port), "127.0.0.1");
  socket.write(lines.join("\r\n"));
  return text(socket);
}

const answeringRaw = (bytes) => ({ answer: ({ socket }) => socket.end(bytes) });
const GET = ["GET / HTTP/1.1", "Host: a", "Connection: close", "", ""];

describe("relays and records", () => {
  test("trailers, in both directions", async () => {
    const chunked = "Trailer: X-Sum\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\nX-Sum: ";
    const { proxy, received } = await behindProxy(answeringRaw(`HTTP/1.1 200 OK\r\n${chunked}theirs\r\n\r\n`));
    expect(await raw(proxy, "POST / HTTP/1.1", "Host: a", "Connection: close", `${chunked}ours`, "", "")).toMatch(
      /\r\n0\r\nx-sum: theirs/i,
    );
    expect(received[0].trailers).toEqual({ "x-sum": "ours" });
    expect(String(wireBytes(proxy.exchanges))).toMatch(/x-sum: ours.*x-sum: theirs/s);
    expect(await raw(proxy, "GET / HTTP/1.0", "", "")).toMatch(/^HTTP.* 200 OK\r\n(?!.*chunked).*\r\n\r\na$/s);
  });

  test.each([
    [
      "an answer that ends with its connection",
      "HTTP/1.0 200 Fine\r\nX-CaSe: 1\r\n\r\nall",
      /200 Fine\r\nX-CaSe: 1.*all$/s,
    ],
    ["a Trailer header with no trailer", "HTTP/1.1 200 OK\r\nTrailer: X\r\nContent-Length: 1\r\n\r\na", /200 OK.*a$/s],
    [
      "early hints",
      "HTTP/1.1 103 Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 204 None\r\n\r\n",
      /103 Hints\r\nLink: <.a>.*204 None(?!.*length)/is,
    ],
    [
      "repeated headers",
      "HTTP/1.1 200 OK\r\nServer: a\r\nServer: b\r\nSet-Cookie: c\r\nSet-Cookie: d\r\n\r\n",
      /a, b.*Cookie: c.*Cookie: d/s,
    ],
    ["a folded header", "HTTP/1.1 200 OK\r\nX-A: b\r\n c\r\n\r\n", /X-A: b +c/],
    ["a long header", `HTTP/1.1 200 OK\r\nX-A: ${"b".repeat(70_000)}\r\n\r\n`, /b{70000}/],
  ])("%s", async (_name, answer, relayed) => {
    const { proxy } = await behindProxy(answeringRaw(answer));
    expect(await raw(proxy, ...GET)).toMatch(relayed);
    expect(proxy.exchanges).toMatchObject([{ response: {} }]);
  });

  test.each([
    ["a tab after the length", "Content-Length:\t2 \t\r\n\r\n{}"],
    ["a length given twice", "Content-Length: 2\r\ncontent-length: 2, 2\r\n\r\n{}"],
    ["a tab after chunked", "Transfer-Encoding: Chunked\t\r\n\r\n2\r\n{}\r\n0\r\n\r\n"],
    ["empty members of a list", "Transfer-Encoding: , chunked,\r\n\r\n2\r\n{}\r\n0\r\n\r\n"],
  ])("each answer on a kept connection, with %s", async (_name, rest) => {
    const sockets = new Set();
    const server = createTcpServer((socket) =>
      socket.on("data", () => sockets.add(socket) && socket.write(`HTTP/1.1 200 OK\r\n${rest}`)),
    ).listen(0, "127.0.0.1");
    await once(server, "listening");
    const upstream = new Upstream(`http://127.0.0.1:${server.address().port}`, {});
    onTestFinished(() => {
      upstream.close();
      server.close();
    });
    for (const _ of [1, 2]) {
      const { body } = await upstream.send({ method: "GET", path: "/", headers: {}, body: Buffer.alloc(0) });
      expect(String(body)).toBe("{}");
    }
    expect(sockets.size).toBe(1);
  });

  test.each([
    ["a tab after the length", "Content-Length:\t2 \t", "{}"],
    ["a tab after chunked", "Transfer-Encoding: Chunked\t", "2\r\n{}\r\n0\r\n\r\n"],
  ])("each request on a kept connection, with %s", async (_name, field, body) => {
    const { proxy, received } = await behindProxy();
    const socket = connect(Number(new URL(proxy.url).port), "127.0.0.1").setNoDelay();
    const sent = ["POST / HTTP/1.1", "Host: a", field, "", body].join("\r\n");
    for (const pieces of [[sent], [...sent], [sent]]) {
      const answered = once(socket, "data");
      for (const piece of pieces) await new Promise((resolve) => socket.write(piece, () => setImmediate(resolve)));
      await answered;
    }
    expect(received.map((each) => String(each.body))).toEqual(["{}", "{}", "{}"]);
  });

  test("a pipelined request whose body looks like a head, and comes late", async () => {
    const { proxy, received } = await behindProxy();
    const socket = connect(Number(new URL(proxy.url).port), "127.0.0.1");
    const body = "PUT Content-Length: 1\t";
    const head = `POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${body.length}\r\n\r\n`;
    for (const bytes of [head + body + head, body]) {
      socket.write(bytes);
      await once(socket, "data");
    }
    expect(received.map((each) => String(each.body))).toEqual([body, body]);
  });

  test("the length in the answer to a HEAD", async () => {
    const { proxy } = await behindProxy({
      answer: (_request, response) => response.setHeader("content-length", 42).end(),
    });
    expect((await fetch(proxy.url, { method: "HEAD" })).headers.get("content-length")).toBe("42");
  });

  test("a request that offers an upgrade to h2c, and waits to continue", async () => {
    const { proxy, received } = await behindProxy();
    const headers = {
      connection: "Upgrade, HTTP2-Settings",
      upgrade: "h2c",
      "http2-settings": "",
      expect: "100-continue",
    };
    const sent = request(proxy.url, { method: "POST", headers }).on("continue", () => sent.end("question"));
    expect(await text((await once(sent, "response"))[0])).toBe("answer");
    expect(String(received[0].body)).toBe("question");
  });

  test("a body in two codings", async () => {
    const answer = (_request, response) =>
      response.setHeader("content-encoding", "gzip, br").end(brotliCompressSync(gzipSync("twice")));
    expect(await (await fetch((await behindProxy({ answer })).proxy.url)).text()).toBe("twice");
  });

  test.each(["text/event-stream", "application/x-ndjson"])("a stream of %s, as it comes", async (type) => {
    let stream: ServerResponse;
    const answer = (_request, response) => {
      stream = response.setHeader("content-type", type);
      stream.write("first");
    };
    const { proxy } = await behindProxy({ answer });
    const reader = (await fetch(proxy.url)).body.pipeThrough(new TextDecoderStream()).getReader();
    expect((await reader.read()).value).toBe("first");
    stream.write("second");
    expect((await reader.read()).value).toBe("second");
    expect(String(proxy.exchanges[0].response.body)).toBe("firstsecond");
  });

  test("a WebSocket, with its protocol, its compressed messages and its close", async () => {
    const { proxy, server } = await behindProxy();
    new WebSocketServer({ server, perMessageDeflate: true }).on("connection", (socket, { url, headers }) => {
      socket.send(`${url} ${headers.authorization}`);
      socket.on("message", (message) => socket.close(4000, `got ${message}`));
    });
    const socket = new WebSocket(`${proxy.url.replace("http", "ws")}/sync?a=b`, "v1", {
      headers: { authorization: "token" },
    });
    const [[greeting, isBinary]] = await Promise.all([
      once(socket, "message"),
      once(socket, "open").then(() => socket.send("a secret")),
    ]);
    const [code, reason] = await once(socket, "close");
    expect([String(greeting), isBinary, socket.protocol, code, String(reason)]).toEqual([
      "/base/sync?a=b token",
      false,
      "v1",
      4000,
      "got a secret",
    ]);
    expect(String(wireBytes(proxy.exchanges))).toMatch(/WS-SEND \/base\/sync\?a=b\n\na secret/);
  });

  test("the refusal of a WebSocket", async () => {
    const { proxy } = await behindProxy({ answer: (_request, response) => response.writeHead(401).end("no") });
    const [error] = await once(new WebSocket(proxy.url.replace("http", "ws")), "error");
    expect([error.message, String(proxy.exchanges[0].response.body)]).toEqual([expect.stringContaining("401"), "no"]);
  });
});

test("relays a coding that it does not know, but does not call that wire searched", async () => {
  const { proxy } = await behindProxy(answeringRaw("HTTP/1.1 200 OK\r\nContent-Encoding: zstd\r\n\r\npacked"));
  expect(await raw(proxy, ...GET)).toMatch(/Content-Encoding: zstd.*packed$/s);
  expect(() => wireBytes(proxy.exchanges)).toThrow('The suite\'s proxy cannot read a body in "zstd"');
});

test.each([
  ["an unknown method", "BREW / HTTP/1.1"],
  ["a CONNECT", "CONNECT 127.0.0.1:1 HTTP/1.1"],
  ["a head of over 1 MiB", `GET /${"a".repeat(2 ** 20)} HTTP/1.1`],
])("takes the blame for %s", async (_what, line) => {
  const { proxy, received } = await behindProxy();
  await raw(proxy, line, "Host: a", "", "").catch(() => {});
  expect(() => proxy.exchanges).toThrow(/The suite's proxy cannot relay .* no fault of the target/);
  expect(received).toEqual([]);
});

test("leads a client to a further host through itself", async () => {
  const files = await behindProxy();
  const url = `http://${files.host}`;
  const answer = (_request, response) => response.setHeader("location", `${url}/a`).end(`["${url}/b", "${url}1"]`);
  const { proxy } = await behindProxy({ answer, upstreams: { files: url } });
  const response = await fetch(proxy.url);
  expect([response.headers.get("location"), await response.json()]).toEqual([
    `${proxy.urls.files}/a`,
    [`${proxy.urls.files}/b`, `${url}1`],
  ]);
  await fetch(`${proxy.urls.files}/b`);
  expect([files.received[0].url, proxy.exchanges[1].request.upstream]).toEqual(["/b", "files"]);
});
