import { concat, fromHex, fromInteger, toHex, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { clientPublic, GROUP_HASH, H, MULTIPLIERS, N, PAD, power, verifier } from "../../../../src/crypto/srp.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import {
  type Alter,
  beforeSchema,
  onCall,
  onRefusal,
  refuse,
  withoutSchema,
} from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { blatant, mutant } from "./mutant.js";

interface Slips {
  /** The value that passes through a big integer. */
  readonly loses?: string;
  readonly base?: (difference: bigint) => bigint;
  readonly takes?: (B: bigint) => boolean;
}

/** The client's side of SRP, with one slip. */
const agreeWith =
  ({ loses, base = (difference) => difference, takes = (B) => B > 0n && B < N }: Slips): Alter =>
  ({ handshakes }) => {
    const bytes = (name: string, value: Uint8Array) => (name === loses ? fromInteger(toInteger(value)) : value);
    // A number that is copied into a buffer of its width ends up with its zeros on the right.
    const number = (name: string, value: Uint8Array) =>
      toInteger(concat(bytes(name, value), new Uint8Array(value.length)).subarray(0, value.length));
    handshakes.agree = (method, I, SRPpw, start) => {
      const [a, B, s] = [handshakes.drawEphemeral(), toInteger(fromHex(start.B)), bytes("s", fromHex(start.s))];
      if (!takes(B)) refuse("B is out of range");
      const A = clientPublic(a);
      const [hashedA, hashedB] = [bytes("A", PAD(A)), bytes("B", PAD(B))];
      const x = number("x", H(s, H(utf8(`${I}:${toHex(SRPpw)}`))));
      const u = number("u", H(hashedA, hashedB));
      const S = power(base(B - ((MULTIPLIERS[method] * number("v", PAD(verifier(x)))) % N)), a + u * x);
      const K = bytes("K", H(bytes("S", PAD(S))));
      const M1 = bytes("M1", H(GROUP_HASH, H(utf8(I)), s, hashedA, hashedB, K));
      return { A, u, S, K, M1, M2: bytes("M2", H(hashedA, M1, K)) };
    };
  };

const LOST_ZEROS = {
  s: "salt",
  x: "x",
  v: "v",
  A: "a",
  B: "b",
  u: "u",
  S: "shared-secret",
  K: "k",
  M1: "m1",
  M2: "m2",
};

export const srpMutants: readonly Mutant[] = [
  ...Object.entries(LOST_ZEROS).map(([loses, id]) =>
    blatant(`srp/loses-zero-of-${id}`, "SRP-5", `It loses a leading zero byte of ${loses}.`, agreeWith({ loses })),
  ),
  blatant("srp/sends-short-a", "SRP-5", "It sends A without its leading zeros, and offers no op that would show it.", {
    alter: (parts) =>
      onCall(parts, "srpFinish", (finish, send) => send({ ...finish, A: finish.A.replace(/^(00)+/, "") })),
    adapt: ({ srpClient: _, ...ops }) => ops,
    // Enough that it does not get away by luck.
    samples: 10_000,
  }),
  blatant(
    "srp/negative-base",
    "SRP-5",
    "It drops the sign of B − k·v.",
    agreeWith({ base: (base) => (base < 0n ? -base : base) }),
  ),

  mutant("srp/takes-zero-b", "SRP-12", "It checks only that B is below N.", agreeWith({ takes: (B) => B < N })),
  mutant(
    "srp/takes-n-as-b",
    "SRP-12",
    "It compares B with 0, but not modulo N.",
    agreeWith({ takes: (B) => B !== 0n }),
  ),
  mutant(
    "srp/takes-b-above-n",
    "SRP-12",
    "It checks only that B mod N is not 0.",
    agreeWith({ takes: (B) => B % N !== 0n }),
  ),

  mutant("srp/ignores-m2", "SRP-13", "It never looks at M2.", ({ handshakes }) => {
    handshakes.requireServerProof = () => {};
  }),
  mutant("srp/compares-half-of-m2", "SRP-13", "It compares 32 hex digits of M2, not 32 bytes.", ({ handshakes }) => {
    handshakes.requireServerProof = ({ M2 }, proof) =>
      toHex(M2).startsWith(proof.slice(0, 32)) || refuse("M2 is wrong");
  }),
  mutant("srp/m2-is-optional", "SRP-13", "It checks M2 only if there is one.", (parts) => {
    withoutSchema(parts, "SrpFinishResponse");
    wrapPart(
      parts.handshakes,
      "requireServerProof",
      (require) => (agreement, proof) => proof && require(agreement, proof),
    );
  }),

  mutant("srp/falls-back-to-token", "SRP-15", "If the server has no SRP, it sends S1.", ({ handshakes }) =>
    wrapPart(
      handshakes,
      "run",
      (run) =>
        (...claim) =>
          run(...claim).catch(onRefusal(() => handshakes.token(...claim), "unsupported")),
    ),
  ),
  mutant(
    "srp/tries-the-other-method",
    "SRP-15",
    "If the server lacks its method, it tries the other.",
    ({ handshakes }) =>
      wrapPart(
        handshakes,
        "run",
        (run) =>
          (...claim) =>
            run(...claim).catch(onRefusal(() => handshakes.srp("srp-plain-k", ...claim), "unsupported")),
      ),
  ),
  mutant("srp/one-k-for-both-methods", "CREATE-6", "It pads g in k under `srp-plain-k` too.", ({ handshakes }) =>
    wrapPart(
      handshakes,
      "agree",
      (agree) =>
        (_method, ...rest) =>
          agree("srp-rfc5054", ...rest),
    ),
  ),
  mutant("srp/pads-a-short-b", "HTTP-7", "It pads a B that the server sent short.", (parts) =>
    beforeSchema(parts, (message) =>
      typeof message.B === "string" ? { ...message, B: message.B.padStart(512, "0") } : message,
    ),
  ),
];
