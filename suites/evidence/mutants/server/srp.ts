import { fromInteger, parseJson, toHex, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { GROUP_HASH, g, H, MULTIPLIERS, N, PAD, power, serverPublic } from "../../../../src/crypto/srp.js";
import type { Messages } from "../../../../src/protocol/messages.js";
import { ProblemError } from "../../../../src/protocol/problems.js";
import type { Handshake } from "../../../../src/server/operations/srp.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { insteadOf, refuse, roundTrip, strayFields, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";
import { agreementWith } from "./srp-formulas.js";

const checkingA =
  (isRefused: (A: bigint) => boolean, writeS = (S: Uint8Array) => S) =>
  ({ srp }: Parts) =>
    wrapPart(srp, "agree", () => (handshake, A) => {
      return isRefused(A) ? refuse("invalid-request") : agreementWith({ S: writeS }, handshake, A);
    });

/** A finish that deletes its handshake only when `isSpent` says so. */
const spendingWhen =
  (isSpent: (succeeded: boolean) => boolean) =>
  ({ srp }: Parts) =>
    wrapPart(srp, "finish", (finish) => (request) => {
      let succeeded = false;
      try {
        const response = whileReplaced(srp.handshakes, { delete() {} }, () => finish(request));
        succeeded = true;
        return response;
      } finally {
        if (isSpent(succeeded)) srp.handshakes.delete(request.handshakeId);
      }
    });

export const srpFaults: Fault[] = [
  {
    id: "srp/b-is-not-reduced",
    fault: "It reduces k·v and g^b, but not their sum.",
    breaks: ["SRP-6"],
    breaksHonestPath: true,
    alter: ({ srp }) =>
      wrapPart(srp, "start", (start) => (request) => {
        const started = start(request);
        const { v, b } = srp.handshakes.get(started.handshakeId) as Handshake;
        return { ...started, B: toHex(fromInteger(((MULTIPLIERS[request.method] * v) % N) + power(g, b))) };
      }),
  },
  {
    id: "srp/b-is-reused",
    fault: "It draws b once, when it starts.",
    breaks: ["SRP-6"],
    alter({ srp }) {
      const { b } = srp.ephemeral("srp-rfc5054", g);
      wrapPart(srp, "ephemeral", () => (method, v) => ({ b, B: serverPublic(method, v, b) }));
    },
  },
  {
    id: "srp/draws-its-own-salt",
    fault: "Its SRP library makes a salt for each start, which is sent in place of the record's.",
    breaks: ["SRP-6"],
    breaksHonestPath: true,
    alter: ({ srp, reset }) =>
      wrapPart(srp, "start", (start) => (request) => ({ ...start(request), s: reset.drawSecret() })),
  },
  {
    id: "srp/start-names-the-default-kdf",
    fault: "A start names the KDF standard, whatever the record says.",
    breaks: ["SRP-6"],
    alter: ({ srp }) => wrapPart(srp, "start", (start) => (request) => ({ ...start(request), kdf: "standard" })),
  },
  {
    id: "srp/m1-is-not-checked",
    fault: "It never compares M1, and relies on the channel to fail.",
    breaks: ["SRP-7"],
    alter: ({ srp }) => wrapPart(srp, "isProved", () => () => true),
  },
  {
    id: "srp/m1-is-partly-checked",
    fault: "It compares the 20 bytes of M1 that SHA-1 would give.",
    breaks: ["SRP-7"],
    alter: ({ srp }) =>
      wrapPart(srp, "isProved", () => (agreement, proof) => proof.startsWith(toHex(agreement.M1.subarray(0, 20)))),
  },
  {
    id: "srp/refusal-holds-m2",
    fault: "It builds its answer before it checks M1, so a refusal holds M2.",
    breaks: ["SRP-7"],
    alter: ({ srp }) =>
      wrapPart(srp, "isProved", (isProved) => (agreement, proof) => {
        if (isProved(agreement, proof)) return true;
        throw new ProblemError("invalid-proof", JSON.stringify({ M2: toHex(agreement.M2) }));
      }),
  },
  {
    id: "srp/a-is-not-checked",
    fault: "It takes any A, so 0 logs in without a password.",
    breaks: ["SRP-8"],
    alter: checkingA(() => false),
  },
  {
    id: "srp/a-is-only-checked-for-zero",
    fault: "It refuses A = 0 but not A = N, and hashes the S of 0 as no bytes.",
    breaks: ["SRP-8"],
    alter: checkingA(
      (A) => A === 0n,
      (S) => (toInteger(S) === 0n ? new Uint8Array() : S),
    ),
  },
  {
    id: "srp/a-is-reduced",
    fault: "It reduces A modulo N, and refuses only a result of 0.",
    breaks: ["SRP-8"],
    alter: ({ srp }) => wrapPart(srp, "agree", (agree) => (handshake, A) => agree(handshake, A % N)),
  },
  {
    id: "srp/a-may-be-oversized",
    fault: "It checks A only if that has 256 bytes, and takes a longer one such as 2N.",
    breaks: ["SRP-8"],
    alter({ input, srp }) {
      wrapPart(input, "message", (message) => (name, body) => {
        return name === "SrpFinishRequest" ? (parseJson(body) as Messages[typeof name]) : message(name, body);
      });
      wrapPart(srp, "agree", (agree) => (handshake, A) => {
        if (A < 2n ** 2048n) return agree(handshake, A);
        const { accountId, s, B } = handshake;
        const reduced = agreementWith({}, handshake, A % N);
        return { ...reduced, M1: H(GROUP_HASH, H(utf8(accountId)), s, fromInteger(A), PAD(B), reduced.K) };
      });
    },
  },
  {
    id: "srp/wrong-proof-leaves-the-handshake",
    fault: "It deletes a handshake only after a right proof, so one start allows many guesses.",
    breaks: ["SRP-9"],
    alter: spendingWhen((succeeded) => succeeded),
  },
  {
    id: "srp/right-proof-leaves-the-handshake",
    fault: "It deletes a handshake only after a wrong proof, so a finish can be replayed.",
    breaks: ["SRP-9"],
    alter: spendingWhen((succeeded) => !succeeded),
  },
  {
    id: "srp/handshake-is-spent-late",
    fault: "It reads a handshake and deletes it in two steps, so finishes that race all succeed.",
    breaks: ["SRP-9"],
    alter: ({ handlers, srp }) =>
      wrapPart(handlers, "srpFinish", () => async (request) => {
        const handshake = srp.handshakes.get(request.handshakeId) ?? refuse("invalid-handshake");
        await roundTrip();
        srp.handshakes.delete(request.handshakeId);
        return whileReplaced(srp, { spend: () => handshake }, () => srp.finish(request));
      }),
  },
  {
    id: "srp/crashes-on-unknown-handshake",
    fault: "It uses the handshake that it looked up without asking whether there was one.",
    breaks: ["SRP-9"],
    alter: ({ srp }) =>
      wrapPart(srp, "spend", (spend) => (handshakeId) => {
        const missing = () => srp.handshakes.get(handshakeId) as Handshake;
        return insteadOf("invalid-handshake", () => spend(handshakeId), missing);
      }),
  },
  {
    id: "srp/one-handshake-per-account",
    fault: "A start overwrites the account's open handshake.",
    breaks: ["SRP-11"],
    alter: ({ srp }) => Object.assign(srp.handshakes.limits, { perAccount: 1 }),
  },
  {
    id: "srp/finish-names-the-account",
    fault: "It logs in to the account that the finish names, whichever the proof was for.",
    breaks: ["SRP-11"],
    alter: ({ srp, store: { accounts } }) =>
      wrapPart(srp, "finish", (finish) => (request) => {
        const named = accounts.byId(strayFields<{ accountId: string }>(request).accountId ?? "");
        return named ? whileReplaced(accounts, { current: () => named }, () => finish(request)) : finish(request);
      }),
  },
];
