import { concat, toHex, toInteger, utf8 } from "../../../../src/crypto/bytes.js";
import { CryptoError } from "../../../../src/crypto/errors.js";
import { GROUP_BYTES, g, H, MULTIPLIERS, N, power } from "../../../../src/crypto/srp.js";
import type { SideName } from "../../../srp/driver/sides.js";
import { describeValue } from "../../../srp/model/dialects/describe.js";
import type { Value } from "../../../srp/model/formulas/terms.js";
import {
  clientHandlers,
  REFERENCE_SRP,
  type SrpHandlers,
  type SrpParts,
  serverHandlers,
} from "../../selftest/srp-adapter.js";
import { srpPlan } from "../../selftest/srp-plan.js";
import type { Mutant } from "../mutant.js";
import { type Faults, faultyParts, stripped } from "./faulty-parts.js";

const HANDLERS = { client: clientHandlers, server: serverHandlers };

function mutant(id: string, breaks: string, fault: string, handlers: () => SrpHandlers): Mutant {
  return { id: `srp/${id}`, fault, breaks: [breaks], plan: () => srpPlan(handlers) };
}

/** A library with one side only. */
function broken(side: SideName, name: string, breaks: string, fault: string, parts: Partial<SrpParts>): Mutant {
  return mutant(`${side}/${name}`, breaks, fault, () => HANDLERS[side]({ ...REFERENCE_SRP, ...parts }));
}

/** The fault keeps the suite from finding a dialect, which is its test of ordinary use. */
const unusable = (each: Mutant): Mutant => ({ ...each, breaksHonestPath: true });

const leftAligned = (bytes: Uint8Array): Uint8Array =>
  concat(stripped(bytes), new Uint8Array(bytes.length - stripped(bytes).length));
const throughOddHex = (bytes: Uint8Array): Uint8Array => Buffer.from(toHex(bytes).replace(/^0(?=[^0])/, ""), "hex");
const spoiling = (value: Value, how: (bytes: Uint8Array) => Uint8Array): SrpParts =>
  faultyParts({ spoil: { [value]: how } });

const ID_WORDS: Partial<Record<Value, string>> = {
  s: "salt",
  S: "secret",
  K: "key",
  "H(I)": "name-hash",
  inner: "password-hash",
};
const SERVER_VALUES: Value[] = ["s", "H(I)", "v", "A", "B", "u", "S", "K", "M1", "M2"];

function leftAligns(side: SideName, value: Value): Mutant {
  const word = ID_WORDS[value] ?? value.toLowerCase();
  const fault = `It copies ${describeValue(value)} from a big integer to the front of a buffer, so a leading zero ends up behind.`;
  return broken(side, `left-aligns-${word}`, "SRPLIB-4", fault, spoiling(value, leftAligned));
}

/** No formula of the grammar has this. */
const scrambled = (bytes: Uint8Array): Uint8Array => H(bytes, Uint8Array.of(0x5a));

/** The suite cannot name such a library's u, and has to find its faults all the same. */
function inUnknownDialect(side: SideName, peer: "A" | "B", zeroRule: string): Mutant[] {
  const parts = faultyParts({ spoil: { u: scrambled }, accepts: (value) => value !== 0n });
  const fault = `It has a u of its own, and compares ${peer} with 0 without reducing it.`;
  return [unusable(broken(side, "own-u-takes-n", zeroRule, fault, parts))];
}

/** Faults that either side can have. `peer` is the public value that the side receives. */
function eitherSide(side: SideName, peer: "A" | "B", zeroRule: string, proofRule: string): Mutant[] {
  const faulty = (name: string, breaks: string, fault: string, faults: Faults) =>
    broken(side, name, breaks, fault, faultyParts(faults));
  const comparing = (name: string, fault: string, equal: SrpParts["equal"]) =>
    broken(side, name, proofRule, fault, { equal });
  const same = REFERENCE_SRP.equal;
  const op = side === "client" ? "clientProve" : "serverVerify";
  return [
    faulty("odd-length-hex", "SRPLIB-4", "It turns S into bytes through hex that may have an odd length.", {
      spoil: { S: throughOddHex },
    }),
    faulty("takes-zero", zeroRule, `It does not check ${peer}.`, { accepts: () => true }),
    faulty("takes-n", zeroRule, `It compares ${peer} with 0 without reducing it.`, {
      accepts: (value) => value !== 0n,
    }),
    faulty("takes-twice-n", zeroRule, `It compares ${peer} with 0 and with N.`, {
      accepts: (value) => value !== 0n && value !== N,
    }),
    // A server's formulas are found by which proof it accepts.
    { ...comparing("ignores-proof", "It takes any proof.", () => true), breaksHonestPath: side === "server" },
    comparing("takes-short-proof", "It compares only as many bytes of a proof as it was sent.", (received, expected) =>
      same(received, expected.subarray(0, received.length)),
    ),
    comparing("compares-20-bytes", "It compares as much of a proof as SHA-1 has.", (received, expected) =>
      same(received.subarray(0, 20), expected.subarray(0, 20)),
    ),
    broken(side, "fixed-secret", "SRPLIB-11", "It draws its secret once.", { secret: () => toInteger(H()) }),
    faulty("unpadded-g", "SRPLIB-12", "It does not pad g in k.", { k: MULTIPLIERS["srp-plain-k"] }),
    faulty("unpadded-a", "SRPLIB-12", "It hashes A without its leading zeros.", { spoil: { A: stripped } }),
    faulty("latin-1", "SRPLIB-14", "It encodes text as Latin-1.", { text: (text) => Buffer.from(text, "latin1") }),
    mutant(`${side}/wants-full-width`, "SRPLIB-13", `It refuses ${peer} without its leading zeros.`, () => {
      const handlers = HANDLERS[side]();
      const checked = (request: Record<"I" | "P" | "s" | "A" | "B" | "M1", string>) => {
        if (request[peer].length < 2 * GROUP_BYTES) throw new CryptoError("invalid-length", `${peer} is too short`);
        return handlers[op]?.(request);
      };
      return { ...handlers, [op]: checked };
    }),
    unusable({
      ...faulty("own-m2", "SRPLIB-1", "It hashes M2 a second time, which its `hello` does not declare.", {}),
      plan: () => srpPlan(() => HANDLERS[side](spoiling("M2", H)), { formulas: { M2: "H(A ‖ M1 ‖ K)" } }),
    }),
    ...inUnknownDialect(side, peer, zeroRule),
  ];
}

const unreduced = (v: bigint, b: bigint): bigint => MULTIPLIERS["srp-rfc5054"] * v + power(g, b);

export const srpMutants: readonly Mutant[] = [
  ...[...SERVER_VALUES, "inner" as const, "x" as const].map((value) => leftAligns("client", value)),
  ...SERVER_VALUES.map((value) => leftAligns("server", value)),
  ...eitherSide("client", "B", "SRPLIB-7", "SRPLIB-9"),
  ...eitherSide("server", "A", "SRPLIB-6", "SRPLIB-8"),
  broken(
    "client",
    "drops-sign-of-base",
    "SRPLIB-5",
    "It raises the magnitude of B − k·v to the power.",
    faultyParts({ power: (base, exponent) => power(base < 0n ? -base : base, exponent) }),
  ),
  broken(
    "server",
    "takes-zero-with-empty-secret",
    "SRPLIB-6",
    "It does not check A, and its big integers write 0 as no bytes.",
    faultyParts({ accepts: () => true, spoil: { S: (S) => (toInteger(S) === 0n ? new Uint8Array() : S) } }),
  ),
  unusable(
    mutant("server/unreduced-b", "SRPLIB-10", "It does not reduce B mod N.", () => ({
      register: clientHandlers().register,
      ...serverHandlers({ ...faultyParts({}), serverPublic: unreduced }),
    })),
  ),
  unusable(
    mutant("both/different-k", "SRPLIB-2", "Only its client pads g in k.", () => ({
      ...clientHandlers(),
      ...serverHandlers(faultyParts({ k: MULTIPLIERS["srp-plain-k"] })),
    })),
  ),
  mutant("both/different-widths", "SRPLIB-2", "Only its client pads S.", () => ({
    ...clientHandlers(),
    ...serverHandlers(spoiling("S", stripped)),
  })),
  mutant(
    "register/leaves-out-name",
    "SRPLIB-3",
    "Its login hashes the name into x, and its `register` does not.",
    () => ({
      ...clientHandlers(),
      register: clientHandlers({ ...REFERENCE_SRP, privateKey: (_I, P, s) => toInteger(H(s, H(utf8(P)))) }).register,
    }),
  ),
  mutant("register/strips-salt", "SRPLIB-3", "It drops the salt's leading zeros when it makes a verifier.", () => ({
    ...clientHandlers(),
    register: clientHandlers(spoiling("s", stripped)).register,
  })),
];
