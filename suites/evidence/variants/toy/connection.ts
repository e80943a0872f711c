import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { WebSocket } from "ws";
import { KeywrapError } from "../../../../src/crypto/errors.js";
import { formatOf } from "./formats.js";
import type { Fields, Habits } from "./habits.js";

/** The adapter answers `refused`, with this reason. */
export const refusal = (reason = "no"): KeywrapError => new KeywrapError(reason as KeywrapError["code"], reason);

async function overHttp(url: string, route: string, body: Buffer): Promise<[status: number, body: Buffer]> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    httpRequest(`${url}/${route}`, { method: "POST" }, resolve).on("error", reject).end(body);
  });
  return [response.statusCode ?? 0, await buffer(response)];
}

async function overWebSocket(url: string, body: Buffer): Promise<Buffer> {
  const socket = new WebSocket(url.replace("http", "ws"));
  await once(socket, "open");
  socket.send(body);
  return new Promise<Buffer>((resolve, reject) => {
    socket.on("error", reject).on("close", reject).on("message", resolve);
  }).finally(() => socket.close());
}

/** Like many a client, it tells no failure from another. */
export async function post(habits: Habits, url: string, route: string, fields: Fields): Promise<Fields> {
  const { read, write } = formatOf(habits);
  const exchange = async (): Promise<Fields> => {
    if (habits.transport === "websocket") return read(await overWebSocket(url, write({ route, ...fields })));
    const [status, body] = await overHttp(url, route, write(fields));
    return { ...read(body), status: String(status) };
  };
  const { status, ...answer } = await exchange().catch(() => Promise.reject(refusal("unreachable")));
  if (status !== "200") throw refusal(answer.reason);
  return answer;
}
