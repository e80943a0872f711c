import { gzipSync } from "node:zlib";
import { toHex } from "../../../../src/crypto/bytes.js";
import type { Login } from "../../../../src/server/logins.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { useIssuerKey } from "../../alterations/server-keys.js";
import { extraTable, insteadOf, onRestart, refuse } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";
import { outputFaults } from "./output.js";

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64");

/** Stores only the secrets for which `isPlain` holds as they are. */
const storingPlain =
  (isPlain: (secret: string) => boolean) =>
  ({ codes }: Parts) =>
    wrapPart(codes, "hash", (hash) => (secret) => (isPlain(secret) ? secret : hash(secret)));

export const storageFaults: Fault[] = [
  {
    id: "storage/holds-k",
    fault: "Logins are rows of the database, with K in hex.",
    breaks: ["STORE-1"],
    alter(parts) {
      const write = extraTable(parts, "logins");
      wrapPart(parts.logins, "open", (open) => (binding, K) => {
        write(toHex(K));
        return open(binding, K);
      });
    },
  },
  {
    id: "storage/holds-channel-keys",
    fault: "Logins are rows of the database, with their channel keys as base64 in JSON.",
    breaks: ["STORE-1"],
    alter(parts) {
      const write = extraTable(parts, "logins");
      wrapPart(parts.logins.table, "add", (add) => (login) => {
        write(JSON.stringify(Object.values(login.keys).map(base64)));
        return add(login);
      });
    },
  },
  {
    id: "storage/holds-packed-logins",
    fault: "Logins are rows of the database, as gzip of JSON in wrapped base64.",
    breaks: ["STORE-1"],
    alter(parts) {
      const write = extraTable(parts, "logins");
      wrapPart(parts.logins, "open", (open) => (binding, K) => {
        write(base64(gzipSync(JSON.stringify({ K }))).replace(/.{76}/g, "$&\r\n"));
        return open(binding, K);
      });
    },
  },
  {
    id: "storage/holds-the-k-of-token-logins",
    fault: "Token logins, unlike those by SRP, are rows of the database with K in them.",
    breaks: ["STORE-1"],
    tls: true,
    alter(parts) {
      const write = extraTable(parts, "logins");
      wrapPart(parts.token, "finish", (finish) => (request) => {
        const response = finish(request);
        write(JSON.stringify(response));
        return response;
      });
    },
  },
  {
    id: "storage/holds-b",
    fault: "Open handshakes are rows of the database, with b in decimal.",
    breaks: ["STORE-1"],
    alter(parts) {
      const write = extraTable(parts, "handshakes");
      wrapPart(parts.srp.handshakes, "add", (add) => (handshake) => {
        write(String(handshake.b));
        return add(handshake);
      });
    },
  },
  {
    id: "storage/audit-log-holds-s1",
    fault: "An audit table keeps the body of each token login, S1 included.",
    breaks: ["STORE-1"],
    tls: true,
    alter(parts) {
      const write = extraTable(parts, "audit");
      wrapPart(parts.token, "finish", (finish) => (request) => {
        write(JSON.stringify(request));
        return finish(request);
      });
    },
  },
  {
    id: "storage/codes-are-plain",
    fault: "Codes are stored as they were mailed.",
    breaks: ["STORE-2"],
    alter: storingPlain(({ length }) => length === 32),
  },
  {
    id: "storage/secret-is-the-primary-key",
    fault: "A staging is stored under its secret, unhashed.",
    breaks: ["STORE-2"],
    alter: storingPlain(({ length }) => length === 64),
  },
  {
    id: "storage/outbox-keeps-mails",
    fault: "Codes are hashed, but each mail stays in an outbox table after it was sent.",
    breaks: ["STORE-2"],
    alter(parts) {
      const write = extraTable(parts, "outbox");
      wrapPart(parts.mailer, "send", (send) => (letter) => {
        write(letter.text);
        return send(letter);
      });
    },
  },
  {
    id: "storage/hash-works-as-the-code",
    fault: "For rows from before it hashed, it also compares a code with the stored value as it is.",
    breaks: ["STORE-2"],
    alter: ({ codes }) =>
      wrapPart(codes, "matches", (matches) => (stored, code) => stored.codeHash === code || matches(stored, code)),
  },
  {
    id: "restart/loses-accounts",
    fault: "It creates its tables anew at each start.",
    breaks: ["STORE-3"],
    alter: ({ store }) => store.database.run("DELETE FROM accounts"),
  },
  {
    id: "restart/loses-added-addresses",
    fault: "Addresses after the first are kept only in memory.",
    breaks: ["STORE-3"],
    alter: ({ store }) =>
      store.database.run(
        "DELETE FROM addresses WHERE rowid NOT IN (SELECT min(rowid) FROM addresses GROUP BY instance)",
      ),
  },
  {
    id: "restart/draws-a-new-issuer-key",
    fault: "It draws the issuer's key when it starts.",
    breaks: ["STORE-3"],
    // Two keys take turns, which costs less than a new one and looks the same.
    alter: onRestart(async (parts, before) => {
      const { publicKey } = parts.secrets.signingKey;
      if (before.secrets.signingKey.publicKey.n === publicKey.n) await useIssuerKey(parts);
    }),
  },
  {
    id: "restart/forgets-spent-numbers",
    fault: "Logins outlive a restart, but their counts were only in memory.",
    breaks: ["CHAN-4"],
    alter: onRestart(({ logins }, before) => {
      const restored = new Map<string, Login>();
      wrapPart(logins.table, "get", (get) => (loginId) => {
        const stored = before.logins.table.get(loginId);
        if (stored && !restored.has(loginId)) restored.set(loginId, { ...stored, lastSeq: 0 });
        return get(loginId) ?? restored.get(loginId);
      });
    }),
  },
  {
    id: "storage/second-code-is-plain",
    fault: "The code of a second add is stored as it was mailed, beside its hash.",
    breaks: ["STORE-2"],
    alter(parts) {
      const write = extraTable(parts, "resent");
      const mailed = new Set<string>();
      wrapPart(parts.codes, "compose", (compose) => (purpose, to, code) => {
        if (purpose === "verify" && mailed.has(to)) write(code);
        mailed.add(to);
        return compose(purpose, to, code);
      });
    },
  },
  {
    id: "storage/keeps-refused-commits",
    fault: "A table of failed attempts keeps the secret of each refused commit, whose staging is still live.",
    breaks: ["STORE-2"],
    alter(parts) {
      const write = extraTable(parts, "attempts");
      wrapPart(parts.reset, "commit", (commit) => (request) => {
        const note = () => {
          write(request.secret);
          refuse("invalid-code");
        };
        insteadOf("invalid-code", () => commit(request), note);
      });
    },
  },
  {
    id: "storage/saves-logins-when-it-stops",
    fault: "Logins are kept in memory, but written to the database with their keys when the server stops.",
    breaks: ["STORE-1"],
    alter(parts) {
      const write = extraTable(parts, "saved");
      const keys: Uint8Array[] = [];
      wrapPart(parts.logins, "open", (open) => (binding, K) => {
        keys.push(K);
        return open(binding, K);
      });
      wrapPart(parts.mailer, "close", (close) => () => {
        write(keys.map(base64).join());
        close();
      });
    },
  },
  ...outputFaults,
];
