import { ensure } from "../../../src/harness/base/outcomes.js";
import { isProblemCode } from "../../../src/protocol/problems.js";
import { DISCOVERY_PATH, ISSUER_PATH, ROUTES } from "../../../src/protocol/routes.js";
import { everyAnswer } from "../cases/values/answers.js";
import { methodPairs } from "../cases/values/audited-tour.js";
import { codeOf, expectRefusal, matchSchema, mediaTypeOf, type Reply, summarize } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { sendHonestly, tour } from "../driver/tour.js";

const PATHS = Object.values(ROUTES).map(({ path }) => path);

/** Also those that a router which matches by prefix would take for a route. */
const UNKNOWN_PATHS = [
  "/v1/no-such-route",
  ...new Set(PATHS.flatMap((path) => [`${path}x`, `${path}/x`, path.replace(/[^/]*$/, "x"), path.slice(0, -1)])),
];

const postTo = ({ api }: Server, path: string): Promise<Reply> =>
  api.send({ method: "POST", path, body: "{}" }, "Empty");

function headerLine({ headers }: Reply, name: string): string {
  const value = headers[name.toLowerCase()];
  return value === undefined ? `no ${name} header` : `${name}: ${value}`;
}

function ensureMediaType(reply: Reply, expected: string): void {
  ensure(mediaTypeOf(reply) === expected, `The ${summarize(reply)} has the wrong media type.`, {
    expected: `Content-Type: ${expected}`,
    seen: headerLine(reply, "Content-Type"),
  });
}

async function expectProblem(reply: Reply): Promise<void> {
  const { code } = matchSchema("Problem", reply, "ERR-1");
  ensure(isProblemCode(code), `The ${summarize(reply)} has a code that spec/http.md#errors does not.`);
  await expectRefusal({ ...reply, reachesRoute: false }, code, `a request to ${reply.path}`);
  ensureMediaType(reply, reply.sealed ? "application/json" : "application/problem+json");
}

export const answerChecks = [
  check("server/http/success-is-json", { covers: ["HTTP-1"] }, async (server) => {
    for (const methods of methodPairs(server)) {
      const judge = (reply: Reply): Reply => {
        if (reply.status === 200) ensureMediaType(reply, "application/json");
        return reply;
      };
      await tour(server, (stop) => sendHonestly(stop).then(judge), undefined, { methods });
    }
    for (const path of [DISCOVERY_PATH, ISSUER_PATH])
      ensureMediaType(await server.api.get(path, "Empty"), "application/json");
  }),

  check("server/http/not-cached", { covers: ["HTTP-5"] }, async (server) => {
    const { replies } = await everyAnswer(server);
    for (const reply of [...replies, await postTo(server, "/v1/no-such-route")]) {
      ensure(/\bno-store\b/i.test(String(reply.headers["cache-control"])), `The ${summarize(reply)} may be cached.`, {
        expected: "Cache-Control: no-store",
        seen: headerLine(reply, "Cache-Control"),
      });
    }
  }),

  check("server/http/errors-are-problems", { covers: ["ERR-1"] }, async (server) => {
    const { replies } = await everyAnswer(server);
    for (const reply of replies.filter(({ status }) => status >= 400 && status < 500)) await expectProblem(reply);
    const unknown = await postTo(server, "/v1/no-such-route");
    // A framework's own 404 page breaks a SHOULD, and no MUST.
    if (codeOf(unknown) === "not-found") await expectProblem(unknown);
  }),

  check("server/http/unknown-route", { covers: ["ERR-3"], hint: "Match the whole path." }, async (server) => {
    await server.newAccount();
    for (const path of UNKNOWN_PATHS) {
      const reply = await postTo(server, path);
      ensure(reply.status === 404 && codeOf(reply) === "not-found", "An unknown path does not get not-found.", {
        seen: summarize(reply),
      });
    }
  }),
];
