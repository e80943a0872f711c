import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { CouldNotRun, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import type { Frame } from "../../../src/protocol/channel.js";
import type { SealedRequest } from "../../../src/protocol/messages.js";
import type { ProblemCode } from "../../../src/protocol/problems.js";
import { isSealedRoute, ROUTES } from "../../../src/protocol/routes.js";
import { RULES } from "../../shared/rules/catalogue.js";
import { UNKNOWN_FIELDS } from "../../shared/rules/lawful-bodies.js";
import { scripted } from "../cases/histories/scripted-check.js";
import { refusing } from "../cases/values/refusals.js";
import { expectEachForm, inEnvelope } from "../cases/values/rewriting.js";
import { Login } from "../driver/login.js";
import { expectRefusal, expectSuccess, type Reply, summarize } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { sendHonestly, tour } from "../driver/tour.js";
import { sequenceChecks } from "./sequence.js";

async function expectUnsealed(pending: Promise<Reply>, code: ProblemCode, what: string): Promise<void> {
  const reply = await pending;
  if (reply.status === 429) throw new CouldNotRun(`A sealed 429 hid whether the server refuses ${what}.`);
  await expectRefusal(reply, code, what);
  ensure(!reply.sealed, `The refusal of ${what} came sealed.`);
}

/** Each forged request asks to delete the account, so that acting on one cannot go unseen. */
const rejectsForged = (id: string, hint: string, forge: (account: Account) => Promise<Record<string, SealedRequest>>) =>
  check(`server/channel/${id}`, { covers: ["CHAN-3"], hint }, async (server) => {
    const account = await server.newAccount();
    for (const [what, envelope] of Object.entries(await forge(account))) {
      await expectUnsealed(account.login.deliver("deleteAccount", envelope), "bad-seal", what);
    }
    await account.expectKeys(account.login, "in the same login after a bad seal");
  });

const sealedWith = ({ login }: Account, spoil: Partial<Frame>): Promise<SealedRequest> =>
  login.seal("deleteAccount", {}, spoil);

function flipped(envelope: SealedRequest, index: number): SealedRequest {
  const bytes = fromHex(envelope.sealed);
  return { ...envelope, sealed: toHex(bytes.with(index, (bytes.at(index) ?? 0) ^ 1)) };
}

const inAad = (what: string): string => `Put ${what} in aad, as spec/channel.md#frames has it, and check the tag.`;
const spendRule = "Keep the highest spent number of each login, and accept only a higher one.";

async function replayIsRefused(server: Server): Promise<void> {
  const account = await server.newAccount();
  const { login } = account;
  const { address } = await account.addVerified(false);
  const marking = await login.send("markAddress", { address, recovery: true });
  await expectSuccess(marking, "a correct mark");
  await expectUnsealed(login.deliver("markAddress", marking.envelope), "replayed", "the last request, sent again");
  await login.call("markAddress", { address, recovery: false }, "a request in the same login after a replay");
  await expectUnsealed(login.deliver("markAddress", marking.envelope), "replayed", "an earlier request, sent again");
  const entry = (await account.addresses()).find((each) => each.address === address);
  ensure(entry?.recovery === false, "A replayed request was refused, but had its effect.");
}

export const channelChecks = [
  check("server/channel/errors-are-sealed", { covers: ["CHAN-2"] }, async (server) => {
    const { login } = await server.newAccount();
    await expectRefusal(
      login.send("removeAddress", { address: server.newMailbox().address }),
      "unknown-address",
      "an unknown address",
    );
    await expectRefusal(login.send("removeAddress", {}), "invalid-request", "a sealed body without its field");
  }),

  check(
    "server/channel/refuses-malformed-envelopes",
    { covers: ["HTTP-2", "CHAN-6"], hint: "Validate the SealedRequest like any other message.", searches: true },
    refusing({ rules: Object.values(RULES).flat(), layers: ["envelope"] }),
  ),

  check(
    "server/channel/envelope-may-have-unknown-fields",
    { covers: ["HTTP-3"], hint: "Read the SealedRequest like any other message.", searches: true },
    (server) => expectEachForm(server, inEnvelope, UNKNOWN_FIELDS),
  ),

  rejectsForged("rejects-altered-request", "Check all 16 bytes of the tag before using the body.", async (account) => {
    const envelope = await sealedWith(account, {});
    return {
      "a request with an altered body": flipped(envelope, 0),
      "a request with the first byte of its tag altered": flipped(envelope, -16),
      "a request with the last byte of its tag altered": flipped(envelope, -1),
      "a request whose tag is a byte short": { ...envelope, sealed: envelope.sealed.slice(0, -2) },
    };
  }),

  rejectsForged("binds-the-path", inAad("the path of the route that was called"), async (account) => ({
    "a request that was sealed for another route": await sealedWith(account, { path: ROUTES.keys.path }),
    "a request that was sealed for another method": await sealedWith(account, { method: "GET" }),
  })),

  rejectsForged("binds-the-number", inAad("the envelope's seq"), async (account) => {
    const envelope = await sealedWith(account, {});
    return { "a request under a later number than it was sealed for": { ...envelope, seq: ++account.login.lastSeq } };
  }),

  rejectsForged("binds-the-login", "Give each login its own keys, and put its id in aad.", async (account) => {
    const [sibling, stranger] = [
      await setUp("log in", () => account.logIn()),
      (await account.server.newAccount()).login,
    ];
    const { login } = account;
    return {
      "a request under the keys of the account's other login": await login.seal("deleteAccount", {}, {}, sibling.keys),
      "a request under the keys of another account's login": await login.seal("deleteAccount", {}, {}, stranger.keys),
      "a request that was sealed for another login's id": await sealedWith(account, {
        loginId: fromHex(sibling.loginId),
      }),
    };
  }),

  rejectsForged("rejects-reflection", "Open requests under requestKey alone, with status 0.", async (account) => {
    const { login } = account;
    const { responseKey } = login.keys;
    return {
      "a response, sent back as a request": await sealedWith(account, { status: 200 }),
      "a request under responseKey": await login.seal(
        "deleteAccount",
        {},
        {},
        { requestKey: responseKey, responseKey },
      ),
    };
  }),

  check(
    "server/channel/bad-seal-spends-nothing",
    { covers: ["CHAN-3"], hint: "Spend the number only after the seal has opened." },
    async (server) => {
      const account = await server.newAccount();
      const { login } = account;
      const forged = { loginId: login.loginId, seq: login.lastSeq + 1_000_000, sealed: server.random.hex(18) };
      await expectUnsealed(login.deliver("keys", forged), "bad-seal", "random bytes as a seal");
      await account.expectKeys(login, "after a forged request with a high number");
    },
  ),

  check("server/channel/rejects-replay", { covers: ["CHAN-4"], hint: spendRule }, replayIsRefused),

  check("server/channel/rejects-reordering", { covers: ["CHAN-4"], hint: spendRule }, async (server) => {
    const account = await server.newAccount();
    const heldBack = await account.login.seal("deleteAccount", {});
    await account.expectKeys(account.login, "under the number after a gap");
    await expectUnsealed(
      account.login.deliver("deleteAccount", heldBack),
      "replayed",
      "a request that a later one had overtaken",
    );
    await account.expectKeys(account.login, "after an overtaken request");
  }),

  check(
    "server/channel/refused-request-spends-its-number",
    { covers: ["CHAN-4"], hint: "Spend the number outside the route's transaction, so that no rollback frees it." },
    async (server) => {
      const { login } = await server.newAccount();
      const reply = await login.send("removeAddress", { address: server.newMailbox().address });
      await setUp("have a request refused", () => expectRefusal(reply, "unknown-address", "an unknown address"));
      await expectUnsealed(login.deliver("removeAddress", reply.envelope), "replayed", "a refused request, sent again");
    },
  ),

  check(
    "server/channel/change-frees-no-number",
    { covers: ["CHAN-4"], hint: "The login that makes a change keeps its count." },
    async (server) => {
      const account = await server.newAccount();
      const fetch = await account.login.send("keys", {});
      await setUp("fetch the keys", () => expectSuccess(fetch, "a correct request"));
      await setUp("change the password", () => account.change());
      await expectUnsealed(account.login.deliver("keys", fetch.envelope), "replayed", "a request from before a change");
    },
  ),

  check(
    "server/channel/copies-race",
    { covers: ["CHAN-4"], hint: "Compare and set the number in one atomic step." },
    async (server) => {
      const { login } = await server.newAccount();
      await repeat(3, async () => {
        const envelope = await login.seal("keys", {});
        const replies = await Promise.all([1, 2, 3, 4].map(() => login.deliver("keys", envelope)));
        const unsealed = replies.filter(({ sealed }) => !sealed);
        for (const reply of unsealed) await expectRefusal(reply, "replayed", "a copy of a request that raced it");
        ensure(unsealed.length === replies.length - 1, "Copies of one request did not get exactly one sealed answer.", {
          seen: replies.map(summarize).join(", "),
        });
      });
    },
  ),

  ...sequenceChecks,

  scripted(
    "server/channel/logins-count-apart",
    { covers: ["CHAN-5"], hint: "Keep the number with the login, not with the account." },
    (owner) => {
      const second = owner.script.logIn(owner.id);
      owner.getsKeys();
      owner.getsKeys(second);
    },
  ),

  check("server/channel/rejects-unknown-login", { covers: ["CHAN-6"] }, async (server) => {
    const { login } = await server.newAccount();
    const madeUp = new Login(server.api, server.random.hex(16), login.K);
    await expectUnsealed(madeUp.send("keys", {}), "invalid-login", "an unknown loginId");
  }),

  check(
    "server/channel/rejects-unsealed-requests",
    { covers: ["CHAN-6"], hint: "Take nothing on a sealed route but a SealedRequest." },
    async (server) => {
      const { accountId, login } = await server.newAccount();
      await tour(server, async (stop) => {
        if (isSealedRoute(stop.route)) {
          const bare = { ...(await stop.honestBody()), accountId, loginId: login.loginId };
          await expectRefusal(
            server.api.post(stop.route, bare),
            "invalid-request",
            `an unsealed request to ${ROUTES[stop.route].path}`,
          );
        }
        return sendHonestly(stop);
      });
    },
  ),

  check(
    "server/channel/acts-on-its-own-account",
    { covers: ["CHAN-6"], hint: "Take the account from the login, never from the body or from shared state." },
    async (server) => {
      const [own, other] = [await server.newAccount(), await server.newAccount()];
      const naming = { accountId: other.accountId, loginId: other.login.loginId };
      await own.expectKeys(own.login, "after another account logged in");
      const { RUK } = await expectSuccess(own.login.send("keys", naming), "a fetch with unknown fields");
      ensure(RUK === own.RUK, "A fetch that named another account did not get the login's own keys.");
      await own.change(server.newPassword(), naming);
      await expectSuccess(own.login.send("deleteAccount", naming), "a delete with unknown fields");
      await other.expectIntact("after another account's requests named this one");
    },
  ),
];
