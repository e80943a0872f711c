import { fromHex, toHex, toInteger, utf8 } from "../../../src/crypto/bytes.js";
import { GROUP_HASH, H, N, PAD, SRP_METHODS, type SrpMethod } from "../../../src/crypto/srp.js";
import { ensure, ensureEqual, setUp } from "../../../src/harness/base/outcomes.js";
import { expectNothingOfS } from "../cases/values/proof-refusals.js";
import type { Handshake } from "../driver/handshake.js";
import { expectOneWinner, expectRefusal, expectSuccess } from "../driver/reply.js";
import { ensureDistinct, repeat } from "../driver/sampling.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";
import { randomSrpChecks } from "./random-logins.js";

const KEPT_HANDSHAKES = 8;
/** Such a B comes up in most starts of a server that does not reduce it. */
const RANGE_SAMPLES = 24;

const srpAccount = (server: Server): Promise<Account> => server.newAccount({ method: server.needSrp() });

const followsFormulas = (method: SrpMethod) =>
  check(`server/srp/login-by-${method.slice(4)}`, { covers: ["SRP-3", "DISC-2"] }, async (server) => {
    const account = server.draftAccount({ method: server.need(method) });
    await setUp("create an account", () => account.create());
    const handshake = await account.startHandshake(method);
    await handshake.complete(handshake.prove(account.password), "a correct proof", {
      hint: "Compare each value with vectors/, or run `keywrap srp` on your SRP library.",
    });
  });

/** The M1 that a server which computed S = 0 would expect, however it writes 0 and A. */
function proofsForZero({ accountId, started, B }: Handshake, A: string): Uint8Array[] {
  const zeros = [PAD(0n), new Uint8Array(), new Uint8Array(1)];
  const formsOfA = toInteger(fromHex(A)) === 0n ? zeros : [fromHex(A), PAD(0n)];
  const proof = (hashedA: Uint8Array, S: Uint8Array) =>
    H(GROUP_HASH, H(utf8(accountId)), fromHex(started.s), hashedA, PAD(B), H(S));
  return formsOfA.flatMap((hashedA) => zeros.map((S) => proof(hashedA, S)));
}

const rejectsMultipleOfN = (id: string, name: string, A: string) =>
  check(
    `server/srp/${id}`,
    { covers: ["SRP-8"], hint: "Refuse A unless 0 < A < N, before computing S." },
    async (server) => {
      const account = await srpAccount(server);
      for (let form = 0; ; form++) {
        const handshake = await account.startHandshake();
        const M1 = proofsForZero(handshake, A)[form];
        if (!M1) return;
        const finish = server.api.post("srpFinish", { handshakeId: handshake.started.handshakeId, A, M1: toHex(M1) });
        await expectRefusal(
          finish,
          ["invalid-request", "invalid-proof"],
          `A = ${name} with the proof for S = 0, which needs no password`,
        );
      }
    },
  );

export const srpChecks = [
  ...SRP_METHODS.map(followsFormulas),

  check(
    "server/srp/one-record-serves-both-methods",
    { covers: ["SRP-3", "SRP-11"], hint: "Keep the method, or k, with each handshake." },
    async (server) => {
      const methods = SRP_METHODS.map((method) => server.need(method));
      const account = await srpAccount(server);
      const handshakes = await repeat(methods.length, (index) => account.startHandshake(methods[index]));
      for (const handshake of handshakes)
        await handshake.complete(handshake.prove(account.password), `a proof by ${handshake.method}`);
    },
  ),

  check("server/srp/start-returns-the-salt", { covers: ["SRP-6", "CRED-3"] }, async (server) => {
    const account = server.draftAccount({ method: server.needSrp() });
    await setUp("create an account", () => account.create());
    ensureEqual(
      (await account.startHandshake()).started.s,
      toHex(account.password.s),
      "A start returns another s than the record's.",
    );
  }),

  check(
    "server/srp/b-is-reduced",
    { covers: ["SRP-6"], hint: "Reduce the whole sum k·v + g^b modulo N." },
    async (server) => {
      const account = server.draftAccount({ method: server.needSrp() });
      // Whether an unreduced sum passes N depends on v, so several accounts are tried.
      await repeat(RANGE_SAMPLES, async (index) => {
        if (index % 3 === 0) {
          account.password = server.newPassword({ method: server.needSrp() });
          await setUp("create an account", () => account.create());
        }
        const start = await server.api.post("srpStart", { accountId: account.accountId, method: server.needSrp() });
        const { B } = Object(start.value);
        ensure(
          !/^[0-9a-f]+$/.test(B) || (BigInt(`0x${B}`) > 0n && BigInt(`0x${B}`) < N),
          "B is not between 1 and N − 1.",
        );
        await expectSuccess(start, "a correct start");
      });
    },
  ),

  ...randomSrpChecks,

  check("server/srp/rejects-wrong-password", { covers: ["SRP-7", "ERR-2"] }, async (server) => {
    const account = await srpAccount(server);
    await expectRefusal(
      account.tryLogIn(server.newPassword({ method: server.needSrp() })),
      "invalid-proof",
      "the proof of another password",
    );
    await account.expectIntact("after a wrong password");
  }),

  check(
    "server/srp/compares-all-of-m1",
    { covers: ["SRP-7"], hint: "Compare all 32 bytes of M1, in constant time." },
    async (server) => {
      const account = await srpAccount(server);
      for (const index of [0, 15, 31]) {
        const handshake = await account.startHandshake();
        const { A, M1 } = handshake.prove(account.password);
        await expectRefusal(
          handshake.finish({ A, M1: M1.map((byte, at) => (at === index ? byte ^ 1 : byte)) }),
          "invalid-proof",
          `M1 with byte ${index} altered`,
        );
      }
    },
  ),

  check(
    "server/srp/refusal-reveals-nothing",
    { covers: ["SRP-7"], hint: "Check M1 first, and send nothing derived from S when it is wrong." },
    async (server) => {
      server.needSrp();
      for (const method of SRP_METHODS.filter((each) => server.methods.includes(each)))
        await expectNothingOfS(server, method);
    },
  ),

  rejectsMultipleOfN("rejects-zero-a", "0", toHex(PAD(0n))),
  rejectsMultipleOfN("rejects-a-equal-to-n", "N", toHex(PAD(N))),
  rejectsMultipleOfN("rejects-a-equal-to-2n", "2N", `0${(2n * N).toString(16)}`),

  check(
    "server/srp/rejects-a-above-n",
    { covers: ["SRP-8"], hint: "Refuse an A of N or more: do not reduce it." },
    async (server) => {
      const account = await srpAccount(server);
      for (const hashed of ["as sent", "reduced"]) {
        const handshake = await account.startHandshake();
        // With a = 1, A + N fits 256 bytes, and is a correct A modulo N.
        const A = 2n + N;
        const M1 =
          hashed === "reduced"
            ? handshake.prove(account.password, 1n).M1
            : handshake.proveUnchecked(account.password, 1n, A).M1;
        await expectRefusal(
          handshake.finish({ A, M1 }),
          ["invalid-request", "invalid-proof"],
          `A = g^a + N, hashed ${hashed}`,
        );
      }
    },
  ),

  check(
    "server/srp/no-second-try",
    { covers: ["SRP-9"], hint: "Delete the handshake before checking M1." },
    async (server) => {
      const account = await srpAccount(server);
      const handshake = await account.startHandshake();
      const proof = handshake.prove(account.password);
      await expectRefusal(handshake.finish({ ...proof, M1: server.random.bytes(32) }), "invalid-proof", "a wrong M1", {
        requirement: "SRP-7",
      });
      await expectRefusal(handshake.finish(proof), "invalid-handshake", "a second try on one handshake");
    },
  ),

  check(
    "server/srp/finish-is-not-replayed",
    { covers: ["SRP-9"], hint: "Delete the handshake when it is finished." },
    async (server) => {
      const account = await srpAccount(server);
      const handshake = await account.startHandshake();
      const proof = handshake.prove(account.password);
      await handshake.complete(proof);
      await expectRefusal(handshake.finish(proof), "invalid-handshake", "a replayed finish");
    },
  ),

  check("server/srp/finishes-race", { covers: ["SRP-9"] }, async (server) => {
    const account = await srpAccount(server);
    await repeat(3, async () => {
      const handshake = await account.startHandshake();
      const proof = handshake.prove(account.password);
      await expectOneWinner(
        server,
        [1, 2, 3, 4].map(() => handshake.finish(proof)),
        ["invalid-handshake"],
        "finishes of one handshake",
      );
    });
  }),

  check("server/srp/rejects-unknown-handshake", { covers: ["SRP-9"] }, async (server) => {
    const account = await srpAccount(server);
    const handshake = await account.startHandshake();
    const request = { ...handshake.request(handshake.prove(account.password)), handshakeId: server.random.hex(16) };
    await expectRefusal(server.api.post("srpFinish", request), "invalid-handshake", "a finish with an unknown id");
  }),

  check(
    "server/srp/keeps-several-handshakes",
    { covers: ["SRP-11"], hint: "Store handshakes by their id, not by their account." },
    async (server) => {
      const account = await srpAccount(server);
      const handshakes = await repeat(KEPT_HANDSHAKES, () => account.startHandshake());
      ensureDistinct(
        handshakes.map(({ started }) => started.handshakeId),
        "handshakeId",
      );
      for (const handshake of handshakes)
        await handshake.complete(handshake.prove(account.password), "a proof on one of 8 open handshakes");
    },
  ),

  check(
    "server/srp/handshake-is-bound-to-its-account",
    { covers: ["SRP-11", "CHAN-6"], hint: "Take the account from the handshake alone." },
    async (server) => {
      const [owner, stranger] = [await srpAccount(server), await srpAccount(server)];
      const handshake = await stranger.startHandshake();
      await owner.startHandshake();
      const proof = handshake.prove(stranger.password);
      const reply = await server.api.post("srpFinish", { ...handshake.request(proof), accountId: owner.accountId });
      const login = await handshake.accept(reply, proof, "a correct proof, after a start for another account");
      await stranger.expectKeys(login, "in a login whose finish also named another account");
    },
  ),
];
