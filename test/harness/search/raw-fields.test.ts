import { once } from "node:events";
import { connect, createServer } from "node:net";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { RecordingProxy } from "../../../src/harness/network/recording-proxy.js";
import { wireBytes } from "../../../src/harness/network/wire.js";
import { Listener } from "../../../suites/client/driver/listener.js";
import { bytesOf } from "../../../suites/client/driver/secrets.js";
import { wholeAnswer } from "../../../suites/shared/secrets/whole-answer.js";

const PLACES = ["first", "repeat", "hop", "trailer", "repeated-trailer"];
const message = (line, who) =>
  [
    ...[line, "Host: a", `ETag: ${who}-first`, `ETag: ${who}-repeat`, `Keep-Alive: ${who}-hop`, "Connection: close"],
    ...[
      "Transfer-Encoding: chunked",
      "",
      "1",
      "a",
      "0",
      `From: ${who}-trailer`,
      `From: ${who}-repeated-trailer`,
      "",
      "",
    ],
  ].join("\r\n");
const missing = (bytes, who) => PLACES.filter((place) => !bytes.includes(`${who}-${place}`));

function ask(url) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  socket.write(message("POST / HTTP/1.1", "client"));
  return text(socket);
}

test("the proxy records every header and trailer, in both directions", async () => {
  const server = createServer((socket) => socket.once("data", () => socket.end(message("HTTP/1.1 200 OK", "server"))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = await RecordingProxy.open(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => proxy.close().then(() => void server.close()));
  await ask(proxy.url);
  expect(["client", "server"].map((who) => missing(wireBytes(proxy.exchanges), who))).toEqual([[], []]);
});

test("the client suite searches every header and trailer", async () => {
  const ending = new AbortController();
  onTestFinished(() => ending.abort());
  const requests = [];
  const listener = await Listener.open(ending.signal, (request) => {
    requests.push(request);
    return { status: 200, body: {} };
  });
  await ask(listener.origin);
  expect(missing(bytesOf({ request: requests[0] }), "client")).toEqual([]);
});

test("the server suite searches an answer's raw fields", () => {
  const fields = PLACES.map((place) => ["ETag", `server-${place}`]);
  expect(missing(wholeAnswer({ body: Buffer.alloc(0), headers: {}, fields }), "server")).toEqual([]);
});
