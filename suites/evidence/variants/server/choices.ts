import { createHmac } from "node:crypto";
import { fromHex, isObject, parseJson, randomBytes, toHex, toInteger } from "../../../../src/crypto/bytes.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { N, serverPublic } from "../../../../src/crypto/srp.js";
import { parseAddress } from "../../../../src/crypto/text.js";
import type { ExpiringTable } from "../../../../src/server/expiring-table.js";
import type { Parts } from "../../../../src/server/parts.js";
import type { StoredCode } from "../../../../src/server/store/verifications.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { bareMailer } from "../../alterations/bare-mailer.js";
import {
  extraTable,
  insteadOf,
  onRestart,
  refuse,
  roundTrip,
  whileReplaced,
} from "../../alterations/server-surgery.js";
import type { Trait } from "./trait.js";

/** Wherever the specification allows two codes, or a request has two faults, it names the one that the reference does not. */
export const otherErrors: Trait = {
  alter({ addresses, certificates, codes, handlers, input, logins, reset, settings, srp, store }) {
    wrapPart(
      srp,
      "agree",
      (agree) => (handshake, A) => (A > 0n && A < N ? agree(handshake, A) : refuse("invalid-proof")),
    );
    wrapPart(srp, "spend", (spend) => (handshakeId) => {
      const handshake = spend(handshakeId);
      return handshake.binding && !store.accounts.current(handshake.binding) ? refuse("invalid-handshake") : handshake;
    });
    wrapPart(input, "message", (message) => (name, body) => {
      const { credentials, handshakeId } = Object(parseJson(body));
      const kdf = isObject(credentials) ? credentials.kdf : undefined;
      if (typeof kdf === "string" && !settings.discovery.kdfs.includes(kdf)) refuse("unsupported");
      const spendAndRefuse = () => {
        srp.handshakes.delete(handshakeId);
        return refuse("invalid-request");
      };
      return insteadOf("invalid-request", () => message(name, body), spendAndRefuse);
    });
    wrapPart(certificates, "sign", (sign) => async (loginId, request) => {
      certificates.requireVerified(logins.account(loginId).instance, certificates.claims(request).email);
      return sign(loginId, request);
    });
    wrapPart(addresses, "remove", (remove) => (loginId, request) => {
      addresses.requireAnotherRecoveryAddress(logins.account(loginId).instance, input.address(request.address));
      remove(loginId, request);
    });
    wrapPart(addresses, "verify", (verify) => (loginId, request) => {
      const sql = "SELECT 1 FROM verifications WHERE codeHash = ?";
      if (store.database.all(sql, codes.hash(request.code)).length === 0) refuse("invalid-code");
      verify(loginId, request);
    });
    // Rivals get as far as the write, and lose there.
    wrapPart(
      handlers,
      "changePassword",
      (change) => (request, loginId) => roundTrip().then(() => change(request, loginId)),
    );
    wrapPart(handlers, "commitReset", (commit) => async (request, loginId) => {
      const { secretHash, instance } = reset.claim(request);
      const before = store.accounts.byInstance(instance);
      await roundTrip();
      const isReplaced = before && store.accounts.byInstance(instance) && !store.accounts.current(before);
      const isOvertaken = isReplaced && !store.stagings.find(secretHash);
      return isOvertaken ? refuse("conflict") : commit(request, loginId);
    });
  },
};

/** Every verify code of an address works until one is used, also after a newer one was mailed. */
export const earlierCodesLast: Trait = {
  alter({ addresses, codes, logins, store: { database, verifications } }) {
    // They go with the newest code's row, which a second add has to update and not replace.
    database.run(`CREATE TABLE IF NOT EXISTS earlier (instance TEXT, address TEXT, codeHash TEXT, expires INTEGER,
      FOREIGN KEY (instance, address) REFERENCES verifications ON DELETE CASCADE)`);
    wrapPart(verifications, "put", (put) => (code) => {
      const { instance, address, codeHash, expires } = code;
      if (!verifications.find(instance, address)) return put(code);
      const where = "WHERE instance = ? AND address = ?";
      database.run(`INSERT INTO earlier SELECT * FROM verifications ${where}`, instance, address);
      database.run(`UPDATE verifications SET codeHash = ?, expires = ? ${where}`, codeHash, expires, instance, address);
    });
    wrapPart(addresses, "verify", (verify) => (loginId, request) => {
      const sql = "SELECT * FROM earlier WHERE instance = ? AND address = ? AND codeHash = ?";
      const key = [logins.account(loginId).instance, request.address, codes.hash(request.code)];
      const [earlier] = database.all<StoredCode>(sql, ...key);
      whileReplaced(verifications, earlier ? { find: () => earlier } : {}, () => verify(loginId, request));
    });
  },
};

function carryOver<Entry extends { accountId: string }>(to: ExpiringTable<Entry>, from: ExpiringTable<Entry>): void {
  wrapPart(to, "get", (get) => (id) => get(id) ?? from.get(id));
  wrapPart(to, "delete", (remove) => (id) => {
    remove(id);
    from.delete(id);
  });
}

const restoreSessions = onRestart(({ logins, srp }, before) => {
  carryOver(logins.table, before.logins.table);
  carryOver(srp.handshakes, before.srp.handshakes);
});

function storeSessionsEncrypted(parts: Parts): void {
  const write = extraTable(parts, "sessions");
  const encrypt = async (secret: Uint8Array) => {
    const nonce = randomBytes(12);
    write(toHex(nonce) + toHex(await platform.gcmSeal(parts.secrets.decoySecret, nonce, secret, new Uint8Array())));
  };
  wrapPart(parts.logins, "open", (open) => (binding, K) => {
    encrypt(K).catch(parts.logFault);
    return open(binding, K);
  });
  wrapPart(parts.srp, "ephemeral", () => (method, v) => {
    const secret = randomBytes(48);
    encrypt(secret).catch(parts.logFault);
    return { b: toInteger(secret), B: serverPublic(method, v, toInteger(secret)) };
  });
}

/** Logins and handshakes outlive a restart, and the dump has their secrets encrypted. b has 384 bits, and codes a keyed hash. */
export const durableSessions: Trait = {
  alter(parts) {
    restoreSessions(parts);
    storeSessionsEncrypted(parts);
    wrapPart(parts.codes, "hash", () => (secret) => {
      return createHmac("sha256", parts.secrets.decoySecret).update(fromHex(secret)).digest("hex");
    });
  },
};

/** Before each request it deletes what has expired, pending accounts included, by a clock of whole seconds. */
export const eagerSweeps: Trait = {
  alter(parts) {
    wrapPart(parts.clock, "now", (now) => () => 1000 * Math.floor(now() / 1000));
    wrapPart(parts.router, "answer", (answer) => (call) => {
      parts.sweep();
      return answer(call);
    });
  },
};

/** It keeps pending accounts for ever, and takes the addresses that a server may refuse. */
export const lenient: Trait = {
  mailer: bareMailer(),
  alter({ input, store }) {
    wrapPart(store.accounts, "sweep", () => () => {});
    wrapPart(
      input,
      "address",
      () => (text) => (input.accountId(text).includes("@") ? parseAddress(text) : refuse("invalid-request")),
    );
  },
};
