import { createHash, createHmac } from "node:crypto";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import { SUITE_MAIL_DOMAIN } from "../../../../src/protocol/mail.js";
import { Handshake } from "../../driver/handshake.js";
import { expectSuccess } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";

export async function decoyStart(server: Server, accountId: string, method = server.needSrp()): Promise<Handshake> {
  const reply = server.api.post("srpStart", { accountId, method });
  return new Handshake(
    server.api,
    accountId,
    method,
    await expectSuccess(reply, "a start for an unknown account", { requirement: "DECOY-1" }),
  );
}

/** A decoy s from the server's first life, since a secret may be lost only by the first restart, or only by a kill. */
export const earlySalts = new WeakMap<ServerTarget, { accountId: string; s: string }>();

/** IDs that differ, though a server that folds, cuts or parses them would take some for the same. See TEXT-3. */
export function alikeIds(): string[] {
  const name = freshName();
  const locals = ["", ".a", "a", "+a", "e", "é", "ss", "ß", "i", "ı", "中", "文"].map((end) => name + end);
  const long = name.padEnd(200, "x");
  const addresses = locals.map((local) => `${local}@${SUITE_MAIL_DOMAIN}`);
  // These two have one hash code in Java, and these one sum of bytes.
  const colliding = ["an", "c0", "ab", "ba"].map((end) => `${name}-${end}`);
  return [...addresses, `${name}@a.${SUITE_MAIL_DOMAIN}`, name, `${long}a`, `${long}b`, ...colliding];
}

const HASHES = ["sha256", "sha512", "sha512-256", "sha3-256", "sha384"];
const LABELS = ["decoy", "salt", "decoy-salt", "keywrap", "secret"];

/** What anyone can compute from an ID, each under its formula. `known` are values that the server has made public. */
export function publicDigests(accountId: string, known: readonly string[]): [formula: string, hex: string][] {
  const words = [...LABELS, ...known];
  return HASHES.flatMap((hash) => {
    const plain = (text: string) => createHash(hash).update(text).digest("hex");
    const keyed = (key: string, text: string) => createHmac(hash, key).update(text).digest("hex");
    const joined = words.flatMap((word) =>
      ["", ":", "|", "/", "\0"].flatMap((by) => [word + by + accountId, accountId + by + word]),
    );
    return [
      ...[accountId, ...joined].map((text): [string, string] => [
        `the ${hash} of ${JSON.stringify(text)}`,
        plain(text),
      ]),
      // An empty key is also a key of zeros.
      ...["", ...words].flatMap((word): [string, string][] => [
        [`the HMAC-${hash} of the ID under the key "${word}"`, keyed(word, accountId)],
        [`the HMAC-${hash} of "${word}" under the ID`, keyed(accountId, word)],
      ]),
    ];
  });
}
