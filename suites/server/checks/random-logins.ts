import { fromHex, toHex, toInteger } from "../../../src/crypto/bytes.js";
import { SRP_METHODS, type SrpMethod } from "../../../src/crypto/srp.js";
import { setUp } from "../../../src/harness/base/outcomes.js";
import { freshAddress } from "../../../src/harness/mail/mailbox.js";
import type { Method } from "../../../src/protocol/routes.js";
import { KINDS } from "../../shared/model/grants.js";
import {
  findShortExponent,
  findWeakExponent,
  type PowerSample,
  TWISTER_WORDS,
} from "../../shared/weak-secrets/index.js";
import {
  ensureNothingShown,
  expectRandom,
  knownOfNames,
  knownOfRecord,
  SAMPLING,
  timed,
} from "../cases/secrets/draws.js";
import type { Password } from "../driver/password.js";
import { expectSuccess } from "../driver/reply.js";
import { repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";

/** As many as a server has to keep. */
const STARTS_PER_ACCOUNT = KINDS.handshake.kept;
/** The top bytes of a number below N are not uniform. */
const BIASED_BYTES_OF_B = 8;

const offeredSrpMethods = (server: Server): SrpMethod[] => {
  server.needSrp();
  return SRP_METHODS.filter((method) => server.methods.includes(method));
};

async function pendingAccounts(server: Server, method: Method, count: number): Promise<Account[]> {
  const accounts = Array.from({ length: count }, () => server.draftAccount({ method }));
  await setUp("create accounts", () => Promise.all(accounts.map((account) => account.create())));
  return accounts;
}

/** `finishWith` is a right or a wrong password, after which a server might hand the same b out again. */
async function startedWith(account: Account, method: SrpMethod, finishWith?: Password): Promise<PowerSample> {
  const [handshake, window] = await timed(() => account.startHandshake(method));
  if (finishWith) await handshake.finish(handshake.prove(finishWith));
  const { s = "", v = "" } = knownOfRecord(account.password);
  const known = { ...knownOfNames(account.accountId), s, v, handshakeId: fromHex(handshake.started.handshakeId) };
  return { power: handshake.serverEphemeral(account.password), known, window };
}

export const randomSrpChecks = [
  check("server/srp/b-is-fresh", { covers: ["SRP-6"], ...SAMPLING }, async (server) => {
    for (const method of offeredSrpMethods(server)) {
      const [active, pending] = await Promise.all([
        server.newAccount({ method }),
        pendingAccounts(server, method, 2 * server.depth),
      ]);
      const samples: PowerSample[] = [];
      for (const account of [active, ...pending]) {
        samples.push(...(await repeat(STARTS_PER_ACCOUNT, () => startedWith(account, method))));
      }
      for (const password of [server.newPassword({ method }), active.password, undefined]) {
        samples.push(await startedWith(active, method, password));
      }
      const found = await findWeakExponent(samples, server.depth);
      ensureNothingShown(found, { name: `b of a start by ${method}`, requirement: "SRP-6" });
    }
  }),

  check(
    "server/decoy/start-cannot-be-worked-out",
    {
      covers: ["DECOY-1", "DECOY-2"],
      ...SAMPLING,
      hint: "Make B as for a real account, from a made-up v, and all 32 bytes of s as HMAC(server secret, ID).",
    },
    async (server) => {
      const methods = offeredSrpMethods(server);
      const values = [
        { name: "s of a decoy", bits: 256, requirement: "DECOY-2" },
        { name: "B of a decoy", bits: 8 * (256 - BIASED_BYTES_OF_B), requirement: "DECOY-1" },
      ];
      const powers: bigint[] = [];
      await expectRandom(server, values, async (round) => {
        const request = { accountId: freshAddress(), method: methods[round % methods.length] };
        const start = () => expectSuccess(server.api.post("srpStart", request), "a start for an unknown account");
        const [{ s, B }, window] = await timed(start);
        const known = { ...knownOfNames(request.accountId), "the issuer": server.discovery.issuer };
        powers.push(toInteger(fromHex(B)));
        // A handshakeId may by right be made from B.
        const knownOfB = { ...knownOfNames(request.accountId), s: fromHex(s) };
        return [
          { value: fromHex(s), known, window },
          { value: fromHex(B).subarray(BIASED_BYTES_OF_B), known: knownOfB, window },
        ];
      });
      const found = await findShortExponent(powers, server.depth);
      ensureNothingShown(found, { name: "B of a decoy is a power of g whose exponent", requirement: "DECOY-1" });
    },
  ),
];

export const randomTokenChecks = [
  check("server/token/k-is-fresh", { covers: ["TOKEN-2"], ...SAMPLING }, async (server) => {
    const accounts = await pendingAccounts(server, server.need("token"), 8);
    const draw = async (round: number) => {
      const { accountId, password } = accounts[(round >> 1) % accounts.length] as Account;
      const finish = () => server.api.post("tokenFinish", { accountId, S1: toHex(password.S1) });
      const [reply, window] = await timed(finish);
      const { K, loginId } = await expectSuccess(reply, "a correct S1");
      const known = {
        ...knownOfNames(accountId),
        ...knownOfRecord(password),
        S1: password.S1,
        loginId: fromHex(loginId),
      };
      return [{ value: fromHex(K), known, window }];
    };
    const K = { name: "K of a token login", bits: 256, requirement: "TOKEN-2" };
    await expectRandom(server, [K], draw, { count: TWISTER_WORDS / 8 + 4 });
  }),
];
