import { fromHex, toHex } from "../../../src/crypto/bytes.js";
import { SRP_METHODS } from "../../../src/crypto/srp.js";
import { setUp } from "../../../src/harness/base/outcomes.js";
import type { Method } from "../../../src/protocol/routes.js";
import { nearMisses } from "../../shared/rules/near-misses.js";
import { expectRefusal, expectSuccess } from "../driver/reply.js";
import type { Account } from "../driver/server.js";
import { serverCheck as check, type Server } from "../driver/server.js";

/** Servers limit wrong passwords, so no account gets more. */
const WRONG_PASSWORDS = 3;

const hint = "Compare the lengths, and then every byte.";
const afterwards = { requirement: "ERR-2" };

/** Each near miss of a proof, on as many accounts as that takes. The right password still works after them. */
async function missingProofs(
  server: Server,
  method: Method,
  miss: (account: Account, index: number) => Promise<unknown>,
) {
  const { length } = nearMisses("Bytes32", server.random.hex(32));
  for (let first = 0; first < length; first += WRONG_PASSWORDS) {
    const account = await server.newAccount({ method });
    for (let index = first; index < Math.min(length, first + WRONG_PASSWORDS); index++) await miss(account, index);
    await account.logIn("the right password after near misses");
  }
}

/** A value has one near miss less if its last two bytes are equal. */
function nthMiss(hex: string, index: number): [what: string, hex: string] {
  const misses = nearMisses("Bytes32", hex);
  return misses[index % misses.length] as [string, string];
}

export const nearMissChecks = [
  check(
    "server/code/verify-rejects-near-misses",
    { covers: ["ADDR-6", "ERR-2"], hint, searches: true },
    async (server) => {
      const { account, code: first } = await server.pendingAccount();
      async function expectOnlyTheRightCode({ mailbox, code }: { mailbox: Account["mailbox"]; code: string }) {
        for (const [what, miss] of nearMisses("Code", code)) {
          await expectRefusal(account.tryVerify(mailbox, miss), "invalid-code", `a verify code ${what}`);
        }
        await expectSuccess(account.tryVerify(mailbox, code), "the right code after near misses", afterwards);
      }
      await expectOnlyTheRightCode({ mailbox: account.mailbox, code: first });
      await expectOnlyTheRightCode(await account.addUnverified());
    },
  ),

  check("server/srp/rejects-near-misses", { covers: ["SRP-7", "SRP-9"], hint, searches: true }, async (server) => {
    server.needSrp();
    for (const method of SRP_METHODS.filter((each) => server.methods.includes(each))) {
      await missingProofs(server, method, async (account, index) => {
        const handshake = await account.startHandshake(method);
        const { A, M1 } = handshake.prove(account.password);
        const [what, miss] = nthMiss(toHex(M1), index);
        await expectRefusal(handshake.finish({ A, M1: fromHex(miss) }), "invalid-proof", `an M1 by ${method} ${what}`);
      });
    }
    const account = await server.newAccount();
    const handshake = await account.startHandshake();
    const proof = handshake.prove(account.password);
    const request = handshake.request(proof);
    const unknown = { requirement: "SRP-9" };
    for (const [what, handshakeId] of nearMisses("Bytes16", request.handshakeId, { everyByte: true })) {
      const reply = server.api.post("srpFinish", { ...request, handshakeId });
      await expectRefusal(reply, ["invalid-handshake", "invalid-proof"], `a handshakeId ${what}`, unknown);
    }
    await handshake.complete(proof, "the right handshakeId after near misses", afterwards);
  }),

  // A near miss of S1 has a wholly different hash, so it is the stored hash that is made to miss.
  check("server/token/rejects-near-misses", { covers: ["TOKEN-3"], hint, searches: true }, async (server) => {
    const method = server.need("token");
    await missingProofs(server, method, async (account, index) => {
      const [what, S1] = nthMiss(toHex(account.password.S1), index);
      await expectRefusal(account.tryLogIn({ ...account.password, S1: fromHex(S1) }), "invalid-proof", `an S1 ${what}`);
    });
    await missingProofs(server, method, async (account, index) => {
      const right = server.newPassword({ method });
      const [what, hash] = nthMiss(right.credentials.token?.hash ?? "", index);
      await setUp("change the password", () =>
        account.change({ ...right, credentials: { ...right.credentials, token: { hash } } }),
      );
      await expectRefusal(account.tryLogIn(right), "invalid-proof", `an S1 whose hash is the stored one ${what}`);
      await setUp("change the password", () => account.change(server.newPassword({ method })));
    });
  }),
];
