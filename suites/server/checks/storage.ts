import { fromHex, toHex, utf8 } from "../../../src/crypto/bytes.js";
import { H } from "../../../src/crypto/srp.js";
import { setUp } from "../../../src/harness/base/outcomes.js";
import { dumpWith } from "../cases/secrets/dumps.js";
import { newValues } from "../cases/secrets/new-values.js";
import { expectNotInDumps } from "../cases/secrets/shared-tour.js";
import { expectRefusal } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";
import { outputHoldsNoSecret } from "./output.js";

/** More would run into a server's limit on wrong codes. */
const MAX_TRIES = 12;

/** What a thief would try in the place of `secret`: its likely hashes, and whatever came into the dump with it. */
function standIns(secret: string, fresh: Uint8Array[], fits: (bytes: Uint8Array) => boolean): string[] {
  const tries = [H(utf8(secret)), H(fromHex(secret)), ...fresh].filter(fits).map(toHex);
  return [...new Set(tries)].filter((each) => each !== secret).slice(0, MAX_TRIES);
}

const fitsCode = ({ length }: Uint8Array): boolean => length >= 16 && length <= 32;
const inMemory = "Keep it in memory, or encrypt it under a secret that is not in the database.";
const storeHash = "Store its SHA-256, and hash what is sent before comparing.";
const exclusive = true;

export const storageChecks = [
  check("server/storage/holds-no-login-key", { covers: ["STORE-1"], hint: inMemory, exclusive }, (server) =>
    expectNotInDumps(server, "login key"),
  ),

  check(
    "server/storage/holds-no-handshake-secret",
    { covers: ["STORE-1"], hint: inMemory, exclusive },
    async (server) => {
      server.needHook("dump");
      server.needSrp();
      await expectNotInDumps(server, "handshake");
    },
  ),

  check(
    "server/storage/holds-no-s1",
    { covers: ["STORE-1"], hint: "Keep H(S1) alone, also in logs and login rows.", exclusive },
    async (server) => {
      server.needHook("dump");
      server.need("token");
      await expectNotInDumps(server, "S1");
    },
  ),

  check("server/storage/verify-code-is-hashed", { covers: ["STORE-2"], hint: storeHash, exclusive }, async (server) => {
    await expectNotInDumps(server, "verify code");
    const account = await server.newAccount();
    const before = await dumpWith(account);
    const { mailbox, code } = await account.addUnverified();
    const dump = await dumpWith(account);
    for (const standIn of standIns(code, await newValues(before, dump), fitsCode)) {
      await expectRefusal(
        account.tryVerify(mailbox, standIn),
        "invalid-code",
        "a value from the dump as a verify code",
      );
    }
  }),

  check("server/storage/staging-is-hashed", { covers: ["STORE-2"], hint: storeHash, exclusive }, async (server) => {
    await expectNotInDumps(server, "staging");
    const account = await server.newAccount();
    const before = await dumpWith(account);
    const staged = await setUp("stage a reset", () => account.stage());
    const dump = await dumpWith(account);
    const { code, secret } = staged.request;
    const fresh = await newValues(before, dump);
    const tries = [
      ...standIns(code, fresh, fitsCode).map((standIn) => ({ code: standIn })),
      ...standIns(secret, fresh, ({ length }) => length === 32).map((standIn) => ({ secret: standIn })),
    ];
    for (const fields of tries) {
      await expectRefusal(
        account.tryCommit(staged, fields),
        "invalid-code",
        `a value from the dump as the ${Object.keys(fields)}`,
      );
    }
  }),

  outputHoldsNoSecret,
];
