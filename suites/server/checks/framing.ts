import { ensure } from "../../../src/harness/base/outcomes.js";
import type { Framing } from "../../../src/harness/network/http-client.js";
import { DISCOVERY_PATH, ROUTES } from "../../../src/protocol/routes.js";
import { writeJson } from "../../shared/rules/json-text.js";
import { auditedTour } from "../cases/values/audited-tour.js";
import { delicateIdentities } from "../cases/values/rewriting.js";
import {
  chunkingPolicy,
  despiteEarlyClose,
  PADDINGS,
  type Padding,
  routesForLargeBodies,
  sendOfSize,
} from "../cases/values/sizes.js";
import { RawBody } from "../driver/api.js";
import { expectRefusal, expectSuccess, type Reply } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { type Stop, sendHonestly } from "../driver/tour.js";

/** Long enough for a server to read what has come so far. */
const PAUSE_MS = 5;
const MOST_CHUNKS = 16_384;

const every = (step: number) => (body: Buffer) =>
  Array.from({ length: Math.floor(body.length / step) }, (_, index) => step * (index + 1));

/** Inside the first character of four bytes, at a byte that the seed chooses, and before the last byte. */
const awkwardCuts =
  ({ random }: Server) =>
  (body: Buffer) =>
    [body.indexOf(0xf0) + 2, random.below(body.length), body.length - 1].sort((a, b) => a - b);

const ORNATE: Framing = { ornate: true, pauseMs: PAUSE_MS, followedBy: DISCOVERY_PATH };

const inPieces = (server: Server): Record<string, Framing> => ({
  "a body with Content-Length that comes in pieces, under headers in upper case": {
    ...ORNATE,
    cuts: awkwardCuts(server),
  },
  "a chunked body that comes in pieces, with chunk extensions, padded sizes in upper case and a trailer": {
    ...ORNATE,
    chunked: true,
    cuts: awkwardCuts(server),
  },
  "a body in chunks of one byte": { chunked: true, cuts: every(1) },
});

/** No chunk of the last is near the limit, and their size has letters in hex. */
const LARGE: readonly [string, Padding, Framing][] = [
  ["with Content-Length", "white space before it", {}],
  ["with Content-Length", "an unknown field", {}],
  ["in one chunk", "white space before it", { chunked: true }],
  ["in many chunks", "an unknown field", { chunked: true, cuts: every(0xabc) }],
];

/** What is left unread of a body is taken for the start of the next request, which behind a proxy is someone else's. */
function ensureReadToItsEnd({ nextStatus = 200 }: Reply, what: string): void {
  ensure(
    [200, 429].includes(nextStatus),
    `After ${what}, the server kept the connection and misread the next request.`,
    {
      requirement: "HTTP-4",
      expected: `200 from GET ${DISCOVERY_PATH}, or a closed connection`,
      seen: String(nextStatus),
      hint: "Read each body to its end, a trailer included, or else close the connection.",
    },
  );
}

/** A tour in which `send` has to succeed, unless the server takes no chunked body. */
async function expectRead(
  server: Server,
  what: string,
  framing: Framing,
  send: (stop: Stop) => Promise<Reply> | false,
) {
  const { isTurnedAway } = await chunkingPolicy(server);
  async function visit(stop: Stop): Promise<Reply> {
    const reply = await send(stop);
    if (reply) ensureReadToItsEnd(reply, what);
    return !reply || isTurnedAway(reply, framing) ? sendHonestly(stop) : reply;
  }
  await auditedTour(server, visit, what, delicateIdentities(server));
}

async function expectFramingIsNotCounted(server: Server): Promise<void> {
  const { isTurnedAway } = await chunkingPolicy(server);
  const size = server.discovery.limits.bodyBytes;
  const framing = { chunked: true, cuts: every(Math.ceil(size / MOST_CHUNKS)) };
  const body = new RawBody(PADDINGS["white space before it"](server.draftAccount().createRequest, size));
  const reply = await server.api.post("create", body, undefined, framing);
  if (!isTurnedAway(reply, framing)) await expectSuccess(reply, "a body of exactly limits.bodyBytes in tiny chunks");
}

export const framingChecks = [
  check(
    "server/http/reads-a-body-in-pieces",
    { covers: ["HTTP-4"], hint: "Read until the body ends, and decode it only when it is whole.", searches: true },
    async (server) => {
      const write = (body: object) => writeJson({ ...body, "x-text": "é用😀" });
      for (const [what, framing] of Object.entries(inPieces(server))) {
        await expectRead(server, what, framing, async ({ honestBody, send }) =>
          send(new RawBody(write(await honestBody())), { framing, writeEnvelope: write }),
        );
      }
    },
  ),

  check(
    "server/http/reads-largest-body",
    {
      covers: ["HTTP-4"],
      hint: "Read a body of up to and including limits.bodyBytes, in the server and in any proxy.",
      searches: true,
    },
    async (server) => {
      for (const [how, padding, framing] of LARGE) {
        const routes = routesForLargeBodies(server);
        await expectRead(
          server,
          `a body of exactly limits.bodyBytes, padded with ${padding} and sent ${how}`,
          framing,
          (stop) =>
            routes.includes(stop.route) && sendOfSize(stop, server.discovery.limits.bodyBytes, padding, framing),
        );
      }
      await expectFramingIsNotCounted(server);
    },
  ),

  check(
    "server/http/refuses-too-large-body",
    {
      covers: ["HTTP-4", "ERR-2"],
      hint: "Count the bytes as they are read, whatever the headers say.",
      searches: true,
    },
    async (server) => {
      const { isTurnedAway } = await chunkingPolicy(server);
      const routes = routesForLargeBodies(server);
      const size = server.discovery.limits.bodyBytes + 1;
      async function visit(stop: Stop): Promise<Reply> {
        // A server reads every body in one place, so beyond a plain and a sealed route the ways take turns.
        const turn = routes.indexOf(stop.route);
        const ways = LARGE.filter((_, index) => turn >= 0 && (turn < 2 || index % 2 === turn % 2));
        for (const [how, padding, framing] of ways) {
          const followedBy = turn < 2 ? DISCOVERY_PATH : undefined;
          const reply = await despiteEarlyClose(() => sendOfSize(stop, size, padding, { ...framing, followedBy }));
          ensureReadToItsEnd(reply, `a body that was too large and sent ${how}`);
          if (reply.status !== 413 && isTurnedAway(reply, framing)) continue;
          const what = `a body for ${ROUTES[stop.route].path} that is one byte over limits.bodyBytes`;
          await expectRefusal(
            { ...reply, reachesRoute: false },
            "too-large",
            `${what}, padded with ${padding} and sent ${how}`,
          );
        }
        return sendHonestly(stop);
      }
      await auditedTour(server, visit, "a correct request that follows one too large", {}, { requirement: "ERR-2" });
    },
  ),
];
