import { concat, fromHex, fromInteger, toHex, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { type Agreement, GROUP_HASH, g, H, N, PAD, power, type SrpMethod } from "../../../../src/crypto/srp.js";
import type { Handshake } from "../../../../src/server/operations/srp.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Fault } from "./fault.js";

type Place = "A in u" | "B in u" | "u" | "v" | "S" | "group" | "s" | "A in M1" | "B in M1" | "K" | "M1";
/** What becomes of a value's bytes on their way into a formula. */
type Slips = Partial<Record<Place, (bytes: Uint8Array) => Uint8Array>>;

/** The server's formulas, with no check of A. */
export function agreementWith(slips: Slips, { accountId, s, v, b, B }: Handshake, A: bigint): Agreement {
  const at = (place: Place, bytes: Uint8Array) => slips[place]?.(bytes) ?? bytes;
  const u = toInteger(at("u", H(at("A in u", PAD(A)), at("B in u", PAD(B)))));
  const S = power(A * power(toInteger(at("v", PAD(v))), u), b);
  const K = H(at("S", PAD(S)));
  const publics = [at("A in M1", PAD(A)), at("B in M1", PAD(B))];
  const M1 = H(at("group", GROUP_HASH), H(utf8(accountId)), at("s", s), ...publics, at("K", K));
  return { u, S, K, M1: at("M1", M1), M2: H(PAD(A), M1, K) };
}

const stripped = (bytes: Uint8Array): Uint8Array => bytes.subarray(bytes.findIndex((byte) => byte !== 0));
const leftAligned = (bytes: Uint8Array): Uint8Array =>
  concat(stripped(bytes), new Uint8Array(bytes.length - stripped(bytes).length));
const asHexText = (bytes: Uint8Array): Uint8Array => utf8(toHex(bytes));

const slipping =
  (slips: Slips) =>
  ({ srp }: Parts) =>
    wrapPart(srp, "agree", () => (handshake, A) => agreementWith(slips, handshake, A));

/**
 * A lost zero spoils one login in 256. So that it never spoils the one of ordinary use, it is in the second method
 * alone, as if another library served that. The suite has to find it there all the same.
 */
const SECOND_METHOD: SrpMethod = "srp-plain-k";

function inSecondMethod({ srp }: Parts, agreeBadly: (honest: Agreement, handshake: Handshake, A: bigint) => Agreement) {
  const secrets = new Set<bigint>();
  wrapPart(srp, "ephemeral", (ephemeral) => (method, v) => {
    const drawn = ephemeral(method, v);
    if (method === SECOND_METHOD) secrets.add(drawn.b);
    return drawn;
  });
  wrapPart(srp, "agree", (agree) => (handshake, A) => {
    const honest = agree(handshake, A);
    return secrets.has(handshake.b) ? agreeBadly(honest, handshake, A) : honest;
  });
}

const losingZeros = (id: string, fault: string, slips: Slips): Fault => ({
  id: `srp/${id}`,
  fault: `Under ${SECOND_METHOD}, ${fault}`,
  breaks: ["SRP-4"],
  alter: (parts) => inSecondMethod(parts, (_honest, handshake, A) => agreementWith(slips, handshake, A)),
});

const otherFormula = (id: string, fault: string, alter: Fault["alter"]): Fault => ({
  id: `srp/${id}`,
  fault,
  breaks: ["SRP-3"],
  breaksHonestPath: true,
  alter,
});

export const formulaFaults: Fault[] = [
  otherFormula(
    "hashes-hex-text",
    "It hashes the hex of each value in place of its bytes.",
    slipping(
      Object.fromEntries(["A in u", "B in u", "S", "s", "A in M1", "B in M1", "K"].map((place) => [place, asHexText])),
    ),
  ),
  otherFormula(
    "pads-g-in-m1",
    "M1 starts with H(N) xor H(PAD(g)).",
    slipping({ group: () => fromInteger(toInteger(H(PAD(N))) ^ toInteger(H(PAD(g))), 32) }),
  ),
  otherFormula("short-m1", "M1 is H(A ‖ B ‖ K), as in the first SRP papers.", ({ srp }) =>
    wrapPart(srp, "agree", (agree) => (handshake, A) => {
      const honest = agree(handshake, A);
      return { ...honest, M1: H(PAD(A), PAD(handshake.B), honest.K) };
    }),
  ),
  otherFormula("m2-from-s", "M2 is made from S in place of K.", ({ srp }) =>
    wrapPart(srp, "agree", (agree) => (handshake, A) => {
      const honest = agree(handshake, A);
      return { ...honest, M2: H(PAD(A), honest.M1, PAD(honest.S)) };
    }),
  ),
  {
    id: "srp/one-k-for-both-methods",
    fault: "It lists both methods, and uses the k of srp-rfc5054 for either.",
    breaks: ["SRP-3"],
    alter: ({ srp }) => wrapPart(srp, "ephemeral", (ephemeral) => (_method, v) => ephemeral("srp-rfc5054", v)),
  },

  losingZeros("salt-is-an-integer", "s is kept as an integer, and hashed without its leading zeros.", { s: stripped }),
  losingZeros("verifier-is-left-aligned", "v is copied to the start of a fixed buffer.", { v: leftAligned }),
  losingZeros("u-from-unpadded-values", "A and B are not padded in u.", { "A in u": stripped, "B in u": stripped }),
  losingZeros("u-is-left-aligned", "u is copied to the start of a fixed buffer.", { u: leftAligned }),
  losingZeros("secret-is-unpadded", "S is hashed without its leading zeros.", { S: stripped }),
  losingZeros("hashes-are-integers", "K and M1 pass through big integers, which drop their leading zeros.", {
    K: stripped,
    M1: stripped,
  }),
  {
    id: "srp/answers-are-unpadded",
    fault: `Under ${SECOND_METHOD}, B and M2 are sent without their leading zeros.`,
    breaks: ["SRP-4"],
    alter(parts) {
      inSecondMethod(parts, (honest) => ({ ...honest, M2: stripped(honest.M2) }));
      wrapPart(parts.srp, "start", (start) => (request) => {
        const started = start(request);
        return request.method === SECOND_METHOD ? { ...started, B: toHex(stripped(fromHex(started.B))) } : started;
      });
    },
  },
];
