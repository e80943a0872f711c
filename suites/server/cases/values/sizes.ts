import { ensure } from "../../../../src/harness/base/outcomes.js";
import { type Framing, NoAnswer } from "../../../../src/harness/network/http-client.js";
import { isSealedRoute, ROUTES, type RouteName } from "../../../../src/protocol/routes.js";
import { writeJson } from "../../../shared/rules/json-text.js";
import { RawBody } from "../../driver/api.js";
import { type Reply, summarize } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import type { Stop } from "../../driver/tour.js";

/** What one tour may spend on bodies of the largest size, at depth 1. */
const BYTES_PER_TOUR = 20 * 1024 * 1024;
/** More than an envelope's own fields and its tag take. */
const ENVELOPE_BYTES = 256;
const LENGTH_REQUIRED = 411;

/** Every route, unless the limit is so high that the seed has to choose. One plain and one sealed route always stay. */
export function routesForLargeBodies({ discovery, depth, random }: Server): RouteName[] {
  const inTurn = random.rotate(Object.keys(ROUTES) as RouteName[]);
  const affordable = inTurn.slice(0, Math.floor((depth * BYTES_PER_TOUR) / discovery.limits.bodyBytes));
  return [...new Set<RouteName>(["create", inTurn.find(isSealedRoute) ?? "keys", ...affordable])];
}

/** The ways to bring a body to a size. Cut at a limit, the last is still JSON, and has far fewer characters than bytes. */
export const PADDINGS = {
  "white space before it": (body: object, size: number): Buffer => {
    const json = writeJson(body);
    return Buffer.concat([Buffer.alloc(Math.max(0, size - json.length), " "), json]);
  },
  "an unknown field": (body: object, size: number): Buffer => {
    const room = size - writeJson({ ...body, "x-pad": "" }).length - 1;
    const json = writeJson({ ...body, "x-pad": "用".repeat(Math.floor(room / 3)) });
    return Buffer.concat([json, Buffer.alloc(size - json.length, " ")]);
  },
};

export type Padding = keyof typeof PADDINGS;

/**
 * Sends the honest request in an HTTP body of exactly `size` bytes. White space fills a seal as far as it can, and an
 * unknown field fills the envelope.
 */
export async function sendOfSize(stop: Stop, size: number, padding: Padding, framing: Framing): Promise<Reply> {
  const pad = PADDINGS[padding];
  const body = await stop.honestBody();
  if (!stop.login) return stop.send(new RawBody(pad(body, size)), { framing });
  const inner = padding === "an unknown field" ? body : new RawBody(pad(body, (size - ENVELOPE_BYTES) >> 1));
  return stop.send(inner, { framing, writeEnvelope: (envelope) => pad(envelope, size) });
}

/** A server may answer and close while the body is still being written, and then the answer can be lost. */
export async function despiteEarlyClose(send: () => Promise<Reply>, triesLeft = 4): Promise<Reply> {
  try {
    return await send();
  } catch (error) {
    if (!(error instanceof NoAnswer) || error.costly || triesLeft === 0) throw error;
    return despiteEarlyClose(send, triesLeft - 1);
  }
}

/** Finds out whether the server takes chunked bodies. One that does not has to answer each with 411. */
export async function chunkingPolicy({
  api,
}: Server): Promise<{ isTurnedAway(reply: Reply, framing: Framing): boolean }> {
  const probe = await despiteEarlyClose(() => api.post("create", {}, undefined, { chunked: true }));
  const takesNone = probe.status === LENGTH_REQUIRED;
  return {
    isTurnedAway(reply, { chunked }) {
      if (!chunked || !takesNone) return false;
      const details = { requirement: "HTTP-4", expected: "411", seen: summarize(reply) };
      ensure(
        reply.status === LENGTH_REQUIRED,
        "The server answers some chunked bodies with 411, but not all.",
        details,
      );
      return true;
    },
  };
}
