import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import type { SealedRequest } from "../../../src/protocol/messages.js";
import { ROUTES, type SealedRoute } from "../../../src/protocol/routes.js";
import { writeJson } from "../../shared/rules/json-text.js";
import { nearMisses } from "../../shared/rules/near-misses.js";
import { integersAtEachWidth } from "../../shared/rules/numbers.js";
import { auditedTour } from "../cases/values/audited-tour.js";
import { RawBody } from "../driver/api.js";
import { Login } from "../driver/login.js";
import { expectRefusal, expectSuccess, type Reply } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";
import { type Stop, sendHonestly } from "../driver/tour.js";

const NUMBERS = integersAtEachWidth(100, Number.MAX_SAFE_INTEGER);
const TAG_DIGITS = 32;

function sealUnder(login: Login, seq: number, route: SealedRoute = "keys", body: unknown = {}): Promise<SealedRequest> {
  login.lastSeq = seq - 1;
  return login.seal(route, body);
}

/** A sealed 429 shows as well as a success that the number was taken. */
async function spend(login: Login, seq: number): Promise<SealedRequest> {
  const envelope = await sealUnder(login, seq);
  const reply = await login.deliver("keys", envelope);
  if (reply.status !== 429) await expectSuccess(reply, `a request under the number ${seq}`, { requirement: "CHAN-5" });
  return envelope;
}

/** It is not opened, since a server that took a near miss for the login seals under what it was sent. */
async function expectTurnedAway(
  { api }: Login,
  route: SealedRoute,
  envelope: SealedRequest,
  code: "replayed" | "bad-seal" | "invalid-login",
  what: string,
) {
  const requirement = { replayed: "CHAN-4", "bad-seal": "CHAN-3", "invalid-login": "CHAN-6" }[code];
  const reply = await api.post(route, envelope);
  const details = { requirement, expected: `an unsealed ${code}`, seen: `a sealed ${reply.status} from ${reply.path}` };
  ensure(!("sealed" in Object(reply.value)), `The server served ${what}.`, details);
  await expectRefusal(reply, code, what, { requirement });
}

async function expectOnlyTheRightEnvelope(stop: Stop, login: Login): Promise<void> {
  const route = stop.route as SealedRoute;
  const { path } = ROUTES[route];
  // With room for a tag to be cut short.
  const body = new RawBody(writeJson(await stop.honestBody(), { space: "    " }));
  const envelope = await login.seal(route, body);
  const [encrypted, tag] = [envelope.sealed.slice(0, -TAG_DIGITS), envelope.sealed.slice(-TAG_DIGITS)];
  const everyByte = route === "keys";
  const seals = [
    ...nearMisses("Seal", tag, { everyByte }).map(([what, miss]) => [`tag ${what}`, encrypted + miss]),
    ...nearMisses("Seal", envelope.sealed).map(([what, miss]) => [`seal ${what}`, miss]),
  ];
  for (const [what, sealed = ""] of seals) {
    await expectTurnedAway(
      login,
      route,
      { ...envelope, sealed },
      "bad-seal",
      `a request to ${path} that has its ${what}`,
    );
  }
  for (const other of Object.values(ROUTES).filter((each) => each.path !== path)) {
    const misdirected = await login.seal(route, body, { path: other.path });
    await expectTurnedAway(
      login,
      route,
      misdirected,
      "bad-seal",
      `a request to ${path} that was sealed for ${other.path}`,
    );
  }
  for (const [what, loginId] of nearMisses("Bytes16", login.loginId, { everyByte })) {
    const alias = new Login(login.api, loginId, login.K);
    const reply = await login.api.post(route, await sealUnder(alias, login.lastSeq + 1, route, body));
    // A server that counts its logins may have given that id to another.
    const codes = ["invalid-login", "bad-seal"] as const;
    await expectRefusal(reply, codes, `a request to ${path} that has its loginId ${what}`, { requirement: "CHAN-6" });
  }
}

export const sequenceChecks = [
  check(
    "server/channel/accepts-gaps-and-large-numbers",
    { covers: ["CHAN-5"], hint: "Accept any higher number, and hold it in 64 bits." },
    async (server) => {
      const account = await server.newAccount();
      for (const seq of NUMBERS) await spend(account.login, seq);
      await spend(await setUp("log in", () => account.logIn()), Number.MAX_SAFE_INTEGER);
    },
  ),

  check(
    "server/channel/keeps-order-at-each-width",
    { covers: ["CHAN-4"], hint: "Store and compare the last number as an integer of 64 bits." },
    async (server) => {
      const { login } = await server.newAccount();
      for (const [index, seq] of NUMBERS.entries()) {
        const spent = await setUp("spend a number", () => spend(login, seq));
        await expectTurnedAway(login, "keys", spent, "replayed", `the request under the number ${seq}, sent again`);
        // The lowest, the last before it, one that was skipped, and one whose low bits are higher.
        for (const lower of new Set([1, seq - 1, seq - 3, NUMBERS[Math.max(0, index - 4)] ?? 1])) {
          await expectTurnedAway(
            login,
            "keys",
            await sealUnder(login, lower),
            "replayed",
            `the number ${lower} after ${seq}`,
          );
        }
      }
    },
  ),

  check(
    "server/channel/every-route-takes-every-step",
    {
      covers: ["CHAN-3", "CHAN-4", "CHAN-6"],
      hint: "Put every sealed route behind the same five steps.",
      searches: true,
    },
    (server) =>
      auditedTour(
        server,
        async (stop): Promise<Reply> => {
          const { login } = stop;
          if (!login) return sendHonestly(stop);
          const route = stop.route as SealedRoute;
          const { path } = ROUTES[route];
          const body = await stop.honestBody();
          await expectOnlyTheRightEnvelope(stop, login);
          login.lastSeq += 2 ** 32;
          const heldBack = await login.seal(route, body);
          const refused = await login.send(route, []);
          await expectTurnedAway(login, route, heldBack, "replayed", `a request to ${path} that was overtaken`);
          await expectTurnedAway(
            login,
            route,
            refused.envelope,
            "replayed",
            `a refused request to ${path}, sent again`,
          );
          const reply = await login.send(route, body);
          const code = route === "logout" || route === "deleteAccount" ? "invalid-login" : "replayed";
          if (reply.status === 200)
            await expectTurnedAway(login, route, reply.envelope, code, `a request to ${path}, sent again`);
          return reply;
        },
        "a correct request under a number above 2^32 that follows forged ones",
      ),
  ),
];
