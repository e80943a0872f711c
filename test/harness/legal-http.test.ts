import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { HttpClient } from "../../src/harness/network/http-client.js";
import { secondsAsked } from "../../src/harness/network/retry-after.js";

const OK = "HTTP/1.1 200 OK\r\n";
const SIZED = "Content-Length: 2\r\n\r\n{}";
const CHUNKS = "\r\n\r\n1;a=b\r\n{\r\n01\r\n}\r\n0\r\n\r\n";
const POST = { method: "POST", path: "/", body: "{}" };

/** A client of a server that gives these bytes for each request. */
async function answering(text, { byteByByte = false, closes = false } = {}) {
  const seen = { connections: 0 };
  const server = createServer({ noDelay: true }, (socket) => {
    seen.connections++;
    socket.on("error", () => {});
    socket.on("data", async (request) => {
      if (!/^(GET|POST) /.test(String(request))) return;
      for (const piece of byteByByte ? text : [text]) {
        socket.write(piece, "latin1");
        await new Promise(setImmediate);
      }
      if (closes) socket.end();
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = new HttpClient(`http://127.0.0.1:${server.address().port}`, { pins: [], timeoutSeconds: 60 });
  onTestFinished(() => client.close().then(() => void server.close()));
  return Object.assign(client, { seen });
}

test.each([
  ["a tab after the length", `${OK}Content-Length:\t2 \t\r\n\r\n{}`],
  ["a length given twice", `${OK}Content-Length: 2\r\ncontent-length: 2, 2\r\n\r\n{}`],
  ["a tab after chunked", `${OK}Transfer-Encoding: Chunked\t${CHUNKS}`],
  ["empty members of a list", `${OK}Transfer-Encoding: , chunked,${CHUNKS}`],
  ["a folded line", `${OK}X-Note: a\r\n b\r\n${SIZED}`],
  ["no reason", `HTTP/1.1 200 \r\n${SIZED}`],
  ["an unasked 100", `HTTP/1.1 100 Continue\r\n\r\n${OK}Content-Length: 2\t\r\n\r\n{}`],
  ["several 1xx", `HTTP/1.1 102 Processing\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n${OK}${SIZED}`],
  ["Identity", `${OK}Content-Encoding: Identity \r\n${SIZED}`],
  ["identity in lists", `${OK}Content-Encoding: identity, IDENTITY\r\nContent-Encoding:\r\n${SIZED}`],
])("an answer with %s is read, however it is cut and asked for", async (_what, text) => {
  for (const byteByByte of [false, true]) {
    const client = await answering(text, { byteByByte });
    for (const framing of [undefined, undefined, { ornate: true }]) {
      const { status, body } = await client.send({ ...POST, framing });
      expect([status, String(body)]).toEqual([200, "{}"]);
    }
    expect((await client.send({ ...POST, framing: { followedBy: "/" } })).nextStatus).toBe(200);
  }
});

test.each([
  ["HTTP/1.0", "HTTP/1.0 200 OK\r\n\r\n{}"],
  ["no length", `${OK}\r\n{}`],
  ["Connection: Close in a list", `${OK}Connection: x, Close\t\r\n${SIZED}`],
])("an answer with %s may end its connection", async (_what, text) => {
  const client = await answering(text, { closes: true });
  for (const _ of [1, 2]) expect(String((await client.send(POST)).body)).toBe("{}");
  expect(client.seen.connections).toBe(2);
});

test.each([
  ["two lengths", `${OK}Content-Length: 3\r\n${SIZED}`, /Content-Length/],
  ["too short a body", `${OK}Content-Length: 3\r\n\r\n{}`, /got no answer/],
  ["gzip in a list", `${OK}Content-Encoding: identity\r\nContent-Encoding: GZip\r\n${SIZED}`, /compressed \(gzip\)/],
  ["gzip as a transfer coding", `${OK}Transfer-Encoding: gzip, chunked${CHUNKS}`, /compressed \(gzip\)/],
  ["an upgrade", "HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n", /got no answer/],
  ["1xx without end", "HTTP/1.1 100 Continue\r\n\r\n".repeat(5000), /over 64 KiB of headers/],
])("an answer with %s is none", async (_what, text, message) => {
  await expect((await answering(text, { closes: true })).send(POST)).rejects.toThrow(message);
});

test("headers are trimmed and told once, and `fields` has all that came", async () => {
  const head = "Retry-After: 3 \r\nretry-after:\t3\t\r\nX: 1\r\nX: 2\r\nTransfer-Encoding: chunked\r\n\r\n";
  const client = await answering(`HTTP/1.1 103 Hints\r\nLink: a\r\n\r\n${OK}${head}0\r\nLate: z\r\n\r\n`);
  const { headers, fields } = await client.send(POST);
  expect(headers).toEqual({ "retry-after": "3", x: ["1", "2"], "transfer-encoding": "chunked" });
  expect(fields.map((field) => field.join("="))).toEqual(
    "Link=a Retry-After=3 retry-after=3 X=1 X=2 Transfer-Encoding=chunked Late=z".split(" "),
  );
});

test.each([
  ["7", 7],
  [" 7\t", 7],
  ["1.5", 2],
  ["2, 5", 5],
  [["2", "5"], 5],
  ["Sun, 06 Nov 1994 08:49:37 GMT", 7],
  ["Sunday, 06-Nov-94 08:49:37 GMT", 7],
  ["Sun Nov  6 08:49:37 1994", 7],
  ["Sun, 06 Nov 1994 08:00:00 GMT", undefined],
  ["-1", undefined],
  ["soon 1", undefined],
  ["", undefined],
  [undefined, undefined],
])("Retry-After: %j asks for %s s", (value, seconds) => {
  expect(secondsAsked({ "retry-after": value, date: "Sun, 06 Nov 1994 08:49:30 GMT" })).toBe(seconds);
});
