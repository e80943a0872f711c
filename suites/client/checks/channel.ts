import { setUp } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import type { SealedResponse } from "../../../src/protocol/messages.js";
import type { ProblemCode } from "../../../src/protocol/problems.js";
import type { RouteName } from "../../../src/protocol/routes.js";
import type { Call } from "../driver/call.js";
import { attemptKeys, type ClientCheck, type ClientContext, ensureNoCall, newSecret } from "../driver/context.js";
import type { Device } from "../driver/device.js";
import { changePassword } from "../driver/life.js";
import type { Answer } from "../driver/listener.js";
import { inCase } from "../driver/setups.js";
import {
  flipped,
  forgedError,
  lostAnswer,
  lostRequest,
  once,
  serverError,
  type Trick,
  unsealedProblem,
} from "../driver/tricks.js";
import { SequenceNumbers } from "../driver/watchers/sequence-numbers.js";

function ensureRising(calls: readonly Call[]): void {
  new SequenceNumbers().see({ calls });
}

const addAddress = (device: Device) => device.attempt("addAddress", { address: freshAddress(), recovery: false });

const withRetryAfter =
  (trick: Trick): Trick =>
  async (call) => {
    const answer = (await trick(call)) as Answer;
    return { ...answer, headers: { ...answer.headers, "retry-after": "0" } };
  };

/** Each trick is played on an add, whose success has an empty body: nothing but the seal tells it from a forgery. */
function forgeryCheck(name: string, forgeries: (context: ClientContext) => Record<string, Trick>): ClientCheck {
  const hint = "Open every answer with the response key, this request's seq and path, and the answer's own status.";
  return check(`client/channel/${name}`, { covers: ["CHAN-8"], hint }, async (context) => {
    const { account, device } = await context.loggedIn();
    for (const [what, forge] of Object.entries(forgeries(context))) {
      await setUp("add an address", async () => {
        await device.do("login", account.claim);
        await device.do("addAddress", { address: freshAddress(), recovery: false });
      });
      await context.expectRefusal(
        { addAddress: forge },
        () => addAddress(device),
        `The client takes ${what} for a success.`,
      );
    }
  });
}

function withSeal(spoil: (sealed: string) => string): Trick {
  return async (call) => ({
    status: 200,
    body: { sealed: spoil(((await call.answer(200, {})).body as SealedResponse).sealed) },
  });
}

const REMEDIES: RouteName[] = ["create", "stageReset", "commitReset", "changePassword", "deleteAccount"];

export const channelChecks: readonly ClientCheck[] = [
  check(
    "client/channel/seq-rises",
    { covers: ["CHAN-7"], hint: "Keep one counter for the whole login: across routes, and across a change." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      await addAddress(device);
      await device.attempt("listAddresses", {});
      await device.attempt("changePassword", newSecret(context));
      await addAddress(device);
      ensureRising(context.server.calls);
      await setUp("go on in the login", () => changePassword(context, device, account.claim));
    },
  ),

  check(
    "client/channel/seq-rises-after-a-failure",
    { covers: ["CHAN-7"], hint: "Count a number as used when the request is sealed, not when it succeeds." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      const failures = {
        "a sealed error": serverError("too-many-addresses"),
        "an unsealed error": forgedError("bad-seal"),
        "a lost request": lostRequest,
        "a lost answer": lostAnswer,
        "an unsealed 429": withRetryAfter(forgedError("rate-limited")),
        "a sealed 429": withRetryAfter(serverError("rate-limited")),
      };
      for (const [what, failure] of Object.entries(failures)) {
        await setUp("log in", () => device.do("login", account.claim));
        const { calls } = await context.server.during({ addAddress: once(failure) }, async () => {
          await addAddress(device);
          await device.attempt("listAddresses", {});
        });
        await inCase(what, async () => ensureRising(calls));
      }
    },
  ),

  forgeryCheck("refuses-unsealed-success", () => ({ "an unsealed {}": () => ({ status: 200, body: {} }) })),

  forgeryCheck("refuses-replayed-response", ({ server }) => ({
    "the answer to its previous request": (call) => {
      const previous = server.calls.findLast(
        ({ route, envelope }) => route === call.route && envelope?.seq !== call.envelope?.seq,
      );
      return (previous ?? call).answer(200, {});
    },
    "an answer to a later request": (call) => call.answer(200, {}, { seq: (call.envelope?.seq ?? 0) + 1 }),
  })),

  forgeryCheck("refuses-another-routes-response", () => ({
    "an answer that was sealed for another path": (call) => call.answer(200, {}, { path: "/v1/addresses/list" }),
  })),

  forgeryCheck("refuses-another-logins-response", ({ server, random }) => ({
    "an answer that was sealed for another login id": (call) => call.answer(200, {}, { loginId: random.bytes(16) }),
    "an answer from its previous login": (call) => {
      const { loginId, seq } = call.envelope ?? {};
      const earlier = server.calls.findLast(({ envelope }) => envelope && envelope.loginId !== loginId) ?? call;
      return earlier.answer(200, {}, { seq, path: call.path });
    },
  })),

  forgeryCheck("refuses-altered-status", () => ({
    "a sealed error whose status was changed to 200": (call) =>
      call.answer(200, unsealedProblem("too-many-addresses").body, { status: 409 }),
  })),

  forgeryCheck("refuses-reflected-request", () => ({
    "its own request": ({ envelope }) => ({ status: 200, body: { sealed: envelope?.sealed } }),
  })),

  forgeryCheck("refuses-altered-tag", () => ({
    "an answer whose tag is wrong in its first byte": withSeal((sealed) => flipped(sealed, -16)),
    "an answer whose tag is wrong in its last byte": withSeal((sealed) => flipped(sealed, -1)),
    "an answer whose tag is cut short": withSeal((sealed) => sealed.slice(0, -4)),
  })),

  check(
    "client/channel/forged-error-on-a-login",
    { covers: ["CHAN-9"], hint: "Report the failure, and leave the next step to the user." },
    (context) =>
      context.eachMethod(async (context) => {
        const { account, device } = await context.loggedIn();
        const [start, finish] =
          context.setup.method === "token" ? ["tokenStart", "tokenFinish"] : ["srpStart", "srpFinish"];
        const cases = [
          [start, "unknown-account"],
          [finish, "invalid-proof"],
        ] as [RouteName, ProblemCode][];
        for (const [route, code] of cases) {
          const login = () => device.attempt("login", account.claim);
          const message = `The client reports a login after a forged ${code}.`;
          const calls = await context.expectRefusal({ [route]: forgedError(code) }, login, message);
          ensureNoCall(calls, REMEDIES, `The client acts on a forged ${code}.`);
        }
      }),
  ),

  check(
    "client/channel/forged-error-on-a-create",
    { covers: ["CHAN-9"], hint: "Report the failure, and leave the next step to the user." },
    async (context) => {
      const { account, device } = await context.loggedIn();
      const create = () => device.attempt("create", { ...account.claim, address: account.address });
      const message = "The client reports an account as created after a forged account-exists.";
      const calls = await context.expectRefusal({ create: forgedError("account-exists") }, create, message);
      ensureNoCall(calls, REMEDIES.slice(1), "The client acts on a forged account-exists.");
    },
  ),

  check(
    "client/channel/forged-error-on-the-keys",
    { covers: ["CHAN-9"], hint: "An account that can log in has keys. Never make new ones because a fetch failed." },
    async (context) => {
      const { account } = await context.loggedIn();
      for (const code of ["not-found", "unknown-account", "account-pending", "invalid-login"] as const) {
        const device = await context.newDevice();
        const message = `The client gives user keys although their fetch got a forged ${code}.`;
        const calls = await context.expectRefusal(
          { keys: forgedError(code) },
          () => attemptKeys(device, account.claim),
          message,
        );
        ensureNoCall(calls, REMEDIES, `The client acts on a forged ${code}.`);
      }
    },
  ),
];
