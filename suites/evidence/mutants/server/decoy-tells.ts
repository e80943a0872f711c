import { createHmac, randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { isObject, parseJson, randomBytes, toInteger } from "../../../../src/crypto/bytes.js";
import { g, power } from "../../../../src/crypto/srp.js";
import { ProblemError } from "../../../../src/protocol/problems.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { alterAnswers, insteadOf, refuse, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

const GAP_MS = 25;

export const isUnknown = ({ store }: Parts, accountId: unknown): boolean => !store.accounts.byId(String(accountId));

const decoyB = (draw: () => bigint) => (parts: Parts) =>
  wrapPart(parts.srp, "start", (start) => (request) => {
    const shortcut = { ephemeral: () => ({ b: 1n, B: draw() }) };
    return whileReplaced(parts.srp, isUnknown(parts, request.accountId) ? shortcut : {}, () => start(request));
  });

const saltFrom =
  (text: (accountId: string, parts: Parts) => string) =>
  (parts: Parts): void =>
    wrapPart(parts.srp, "decoySalt", (decoySalt) => (accountId) => decoySalt(text(accountId, parts)));

/** Servers that give decoys, and yet let a stranger tell them from the real thing. */
export const decoyTellFaults: Fault[] = [
  {
    id: "decoy/refusal-has-its-own-words",
    fault: "The refusal of a decoy's proof has another detail than that of a wrong password.",
    breaks: ["DECOY-1"],
    alter: ({ srp }) =>
      wrapPart(srp, "finish", (finish) => (request) => {
        if (srp.handshakes.get(request.handshakeId)?.binding) return finish(request);
        return insteadOf(
          "invalid-proof",
          () => finish(request),
          () => {
            throw new ProblemError("invalid-proof", "No such verifier");
          },
        );
      }),
  },
  {
    id: "decoy/names-the-kdf-of-the-other-record",
    fault: "A token start for an account with an srp record names that record's KDF.",
    breaks: ["DECOY-1"],
    tls: true,
    alter: ({ token, store }) =>
      wrapPart(token, "start", (start) => (request) => {
        const { kdf } = start(request);
        return { kdf: store.accounts.byId(request.accountId)?.credentials.kdf ?? kdf };
      }),
  },
  {
    id: "decoy/handshake-is-never-spent",
    fault: "A decoy handshake answers invalid-proof to any number of finishes.",
    breaks: ["DECOY-1"],
    alter: ({ srp: { handshakes } }) =>
      wrapPart(handshakes, "delete", (remove) => (id) => {
        const handshake = handshakes.get(id);
        if (!handshake || handshake.binding) remove(id);
      }),
  },
  {
    id: "decoy/skips-the-range-of-a",
    fault: "A decoy is refused before A is looked at, so A = 0 gets another code than for a real account.",
    breaks: ["DECOY-1"],
    alter: ({ srp }) =>
      wrapPart(
        srp,
        "agree",
        (agree) => (handshake, A) => (handshake.binding ? agree(handshake, A) : refuse("invalid-proof")),
      ),
  },
  {
    id: "decoy/one-handshake-at-a-time",
    fault: "A decoy start ends the decoy handshake before it for that ID.",
    breaks: ["DECOY-1"],
    alter({ srp: { handshakes } }) {
      const latest = new Map<string, string>();
      wrapPart(handshakes, "add", (add) => (handshake) => {
        const id = add(handshake);
        if (!handshake.binding) handshakes.delete(latest.get(handshake.accountId) ?? "");
        latest.set(handshake.accountId, id);
        return id;
      });
    },
  },
  {
    id: "decoy/handshake-never-expires",
    fault: "Decoy handshakes have a table of their own, in which nothing expires.",
    breaks: ["DECOY-1"],
    alter({ srp }) {
      const decoys = new Set<string>();
      wrapPart(srp.handshakes, "add", (add) => (handshake) => {
        const id = add(handshake);
        if (!handshake.binding) decoys.add(id);
        return id;
      });
      wrapPart(srp, "spend", (spend) => (id) => {
        const handshake = insteadOf(
          "invalid-handshake",
          () => spend(id),
          () => refuse(decoys.delete(id) ? "invalid-proof" : "invalid-handshake"),
        );
        decoys.delete(id);
        return handshake;
      });
    },
  },
  {
    id: "decoy/b-lacks-its-top-bit",
    fault: "A decoy B is 2,047 random bits, so that it is surely below N.",
    breaks: ["DECOY-1"],
    alter: decoyB(() => toInteger(randomBytes(256)) >> 1n),
  },
  {
    id: "decoy/b-is-a-tiny-power",
    fault: "A decoy B is g to the power of a number below a million, to save time.",
    breaks: ["DECOY-1"],
    alter: decoyB(() => power(g, BigInt(randomInt(4096, 1_000_000)))),
  },
  {
    id: "decoy/salt-ignores-a-plus-tag",
    fault: "A decoy s comes from the ID without its +tag, so two IDs share one.",
    breaks: ["DECOY-2"],
    alter: saltFrom((accountId) => accountId.replace(/\+.*@/, "@")),
  },
  {
    id: "decoy/salt-changes-daily",
    fault: "A decoy s is derived from the date too.",
    breaks: ["DECOY-2"],
    alter: saltFrom((accountId, { clock }) => `${accountId} ${Math.floor(clock.now() / 86_400_000)}`),
  },
  {
    id: "decoy/salt-changes-with-a-delete",
    fault: "An ID whose account was deleted gets another decoy s than before.",
    breaks: ["DECOY-2"],
    alter(parts) {
      const used = new Set<string>();
      wrapPart(parts.store.accounts, "insert", (insert) => (account) => {
        used.add(account.accountId);
        insert(account);
      });
      saltFrom((accountId) => `${accountId} ${used.has(accountId)}`)(parts);
    },
  },
  {
    id: "decoy/salt-is-keyed-by-the-issuer",
    fault: "A decoy s is an HMAC under the issuer's name, which discovery gives to anyone.",
    breaks: ["DECOY-2"],
    alter: ({ srp, settings }) =>
      wrapPart(srp, "decoySalt", () => (id) => createHmac("sha256", settings.discovery.issuer).update(id).digest()),
  },
  {
    id: "decoy/pending-staging-lacks-a-header",
    fault: "A staging for a pending account is answered on a path of its own, without Cache-Control.",
    breaks: ["DECOY-3"],
    alter: (parts) =>
      alterAnswers(parts, (answer, { path, body }) => {
        const request = parseJson(body);
        const account = isObject(request) ? parts.store.accounts.byId(String(request.accountId)) : undefined;
        if (!path.endsWith("/stage") || !account?.pendingUntil) return answer;
        return { ...answer, headers: { "content-type": String(answer.headers["content-type"]) } };
      }),
  },
  {
    id: "decoy/staging-is-not-validated",
    fault: "A staging's verifier is checked only once the account is found.",
    breaks: ["DECOY-3"],
    alter: ({ reset, input }) =>
      wrapPart(reset, "stage", (stage) => (request) => {
        const isReal = reset.recoverable(request.accountId, request.address);
        return whileReplaced(input, isReal ? {} : { credentials: (record) => record }, () => stage(request));
      }),
  },
  {
    id: "decoy/staging-is-quicker",
    fault: "A real staging waits 25 ms for the relay, and a decoy does not.",
    breaks: ["DECOY-5"],
    alter: ({ reset }) =>
      wrapPart(reset, "stage", (stage) => async (request) => {
        if (reset.recoverable(request.accountId, request.address)) await sleep(GAP_MS);
        return stage(request);
      }),
  },
  {
    id: "decoy/first-start-is-slower",
    fault: "The first start for an unknown ID takes 25 ms to make a record up, which is then kept.",
    breaks: ["DECOY-5"],
    alter(parts) {
      const madeUp = new Set<string>();
      wrapPart(parts.handlers, "srpStart", (start) => async (request, loginId) => {
        if (isUnknown(parts, request.accountId) && !madeUp.has(request.accountId)) await sleep(GAP_MS);
        madeUp.add(request.accountId);
        return start(request, loginId);
      });
    },
  },
];
