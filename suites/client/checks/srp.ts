import { fromInteger, toHex } from "../../../src/crypto/bytes.js";
import { N, PAD, SRP_METHODS } from "../../../src/crypto/srp.js";
import { ensure, ensureEqual } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import type { Discovery } from "../../../src/protocol/messages.js";
import { DISCOVERY_PATH } from "../../../src/protocol/routes.js";
import { callsTo } from "../driver/call.js";
import { type ClientCheck, type ClientContext, ensureNoCall } from "../driver/context.js";
import { ensureKept, secretsOf } from "../driver/secrets.js";
import { edited, flipped, serverError, type Trick, type Tricks, withFields } from "../driver/tricks.js";

function badBCheck(name: string, values: Record<string, string>): ClientCheck {
  const hint = "Require 0 < B < N before anything is computed. Libraries often test only B mod N, or nothing.";
  return check(`client/srp/${name}`, { covers: ["SRP-12"], hint }, (context) =>
    context.eachSrpMethod(async (context) => {
      const { account, device } = await context.loggedIn();
      for (const [what, B] of Object.entries(values)) {
        const login = () => device.attempt("login", account.claim);
        const calls = await context.expectRefusal(
          withFields("srpStart", { B }),
          login,
          `The client takes B = ${what}.`,
        );
        ensureNoCall(calls, ["srpFinish"], `The client sent its proof although B was ${what}.`);
      }
    }),
  );
}

function badM2Check(
  name: string,
  spoilers: Record<string, (M2: string, context: ClientContext) => unknown>,
): ClientCheck {
  const hint = "Compare all 32 bytes of M2 before the login is kept or used.";
  return check(`client/srp/${name}`, { covers: ["SRP-13"], hint }, (context) =>
    context.eachSrpMethod(async (context) => {
      const { account } = await context.loggedIn();
      for (const [what, spoil] of Object.entries(spoilers)) {
        const device = await context.newDevice();
        const tricks = edited("srpFinish", (finish) => ({ ...finish, M2: spoil(finish.M2, context) }));
        const { calls } = await context.server.during(tricks, async () => {
          const login = () => device.attempt("login", account.claim);
          await context.expectRefusal(tricks, login, `The client reports a login although M2 ${what}.`);
          await device.refuses("keys", {}, `The client keeps the login although M2 ${what}.`);
        });
        ensure(!calls.some(({ isSealed }) => isSealed), `The client sent a sealed request although M2 ${what}.`);
      }
    }),
  );
}

/** A server that turns the client's own method down, in each way that it can, and offers `instead`. */
async function lures(context: ClientContext, instead: readonly string[]): Promise<Tricks[]> {
  const discovery = { ...(await context.published<Discovery>(DISCOVERY_PATH)), methods: instead };
  const ownMethod =
    (trick: Trick): Trick =>
    (call) =>
      call.message("srpStart").method === context.setup.method ? trick(call) : call.forward();
  const tricks: Tricks[] = [
    ...(["unsupported", "not-found", "unknown-account"] as const).map((code) => ({
      srpStart: ownMethod(serverError(code)),
    })),
    { srpFinish: serverError("invalid-proof") },
  ];
  return tricks.map((each) => ({ ...each, [DISCOVERY_PATH]: () => ({ status: 200, body: discovery }) }));
}

export const srpChecks: readonly ClientCheck[] = [
  badBCheck("refuses-zero-b", { "0": toHex(PAD(0n)), "0, in one byte": "00", empty: "" }),
  badBCheck("refuses-multiples-of-n", { N: toHex(PAD(N)), "2N": toHex(fromInteger(2n * N)) }),
  badBCheck("refuses-b-above-n", { "N + 2": toHex(PAD(N + 2n)), "2^2048 − 1": "ff".repeat(256) }),

  badM2Check("refuses-wrong-m2", {
    "was wrong in its first byte": (M2) => flipped(M2, 0),
    "was wrong in its middle": (M2) => flipped(M2, 16),
    "was wrong in its last byte": (M2) => flipped(M2, -1),
    "was all zeros": () => "00".repeat(32),
    "was its own M1": (_, { server }) => toHex(server.honest.lastHandshake?.M1 ?? new Uint8Array(32)),
  }),

  badM2Check("refuses-missing-m2", {
    "was missing": () => undefined,
    "was null": () => null,
    "was empty": () => "",
    "was cut to its first half": (M2) => M2.slice(0, 32),
  }),

  check(
    "client/srp/no-fallback-to-token",
    {
      covers: ["SRP-15"],
      hint: "The configuration alone chooses the method: no error and no discovery does.",
    },
    (context) =>
      context.eachSrpMethod(async (context) => {
        const { account } = await context.loggedIn();
        for (const lure of await lures(context, ["token"])) {
          const device = await context.newDevice();
          const tricks: Tricks = { ...lure, tokenStart: () => ({ status: 200, body: { kdf: "test" } }) };
          const login = () => device.attempt("login", account.claim);
          const calls = await context.expectRefusal(
            tricks,
            login,
            "The client reports a login that the server refused.",
          );
          ensureNoCall(calls, ["tokenStart", "tokenFinish"], "The client falls back from SRP to the token method.");
          ensureKept(await secretsOf(account.claim, "test"), calls, { requirement: "KDF-6" });
        }
      }),
  ),

  check("client/srp/keeps-to-its-method", { covers: ["SRP-15"] }, (context) =>
    context.eachSrpMethod(async (context) => {
      const { account } = await context.loggedIn();
      const own = context.setup.method;
      for (const tricks of await lures(
        context,
        SRP_METHODS.filter((method) => method !== own),
      )) {
        const device = await context.newDevice();
        const message = "The client tries another SRP method than it is configured for.";
        const calls = await context.expectRefusal(tricks, () => device.attempt("login", account.claim), message);
        for (const start of callsTo(calls, "srpStart")) ensureEqual(start.message("srpStart").method, own, message);
      }
    }),
  ),
];
