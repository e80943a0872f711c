import { fromHex, fromInteger, toHex, toInteger, utf8 } from "../../crypto/bytes.js";
import * as srp from "../../crypto/srp.js";
import { GROUP_HASH, H, N, PAD, SRP_METHODS, type SrpMethod } from "../../crypto/srp.js";
import { parseIdentity } from "../../crypto/text.js";
import type { SeededRandom } from "../../harness/base/seeded-random.js";
import { allHex, integerOf } from "../reference.js";
import { type Cases, type Draft, type DraftGroup, flipped, group, invalid, times, valid } from "./draft.js";
import { search } from "./search.js";
import { filler } from "./text-samples.js";

/** Both sides of one handshake, with every value in hex. */
function handshake(random: SeededRandom, method: SrpMethod, accountId = `user-${random.hex(3)}@example.org`) {
  const I = parseIdentity(accountId);
  const [SRPpw, s, a, b] = [random.bytes(32), random.bytes(32), random.integer(32), random.integer(32)];
  const x = srp.privateKey(I, SRPpw, s);
  const v = srp.verifier(x);
  const [A, B] = [srp.clientPublic(a), srp.serverPublic(method, v, b)];
  const { u, S, ...proofs } = srp.serverAgreement({ I, s, A, B }, { b, v });
  const short = { a: fromInteger(a, 32), b: fromInteger(b, 32), x: fromInteger(x, 32), u: fromInteger(u, 32) };
  const hashes = { "H(I)": H(utf8(I)), "H(I:password)": H(utf8(`${I}:${toHex(SRPpw)}`)) };
  return {
    method,
    accountId,
    ...allHex({ SRPpw, s, ...short, ...hashes, v: PAD(v), A: PAD(A), B: PAD(B), S: PAD(S), ...proofs }),
    negativeBase: B < (srp.MULTIPLIERS[method] * v) % N,
    oddExponent: (a + u * x) % 2n === 1n,
  };
}

type Handshake = ReturnType<typeof handshake>;

const OF_THE_VERIFIER = ["SRPpw", "s", "H(I:password)", "x", "v"] as const;
const OF_THE_HANDSHAKE = ["H(I)", "a", "b", "A", "B", "u", "S", "K", "M1", "M2"] as const;
type ValueName = (typeof OF_THE_VERIFIER | typeof OF_THE_HANDSHAKE)[number];

function handshakeWhere(
  method: SrpMethod,
  comment: string,
  holds: (found: Handshake) => boolean,
): Promise<Draft<Handshake>> {
  return search(`${method}: ${comment}`, (random) => {
    const candidate = handshake(random, method);
    return holds(candidate) && valid(comment, candidate);
  });
}

/** Each case has its one zero and no other, so that a failure points at one value. */
function leadingZeros(method: SrpMethod, names: readonly ValueName[]): Promise<Draft<Handshake>[]> {
  const zerosIn = (found: Handshake) =>
    [...OF_THE_VERIFIER, ...OF_THE_HANDSHAKE].filter((name) => found[name].startsWith("00"));
  const zeroByte = (name: ValueName) =>
    handshakeWhere(method, `${name} starts with a zero byte`, (found) => zerosIn(found).join() === name);
  const zeroDigit = (name: ValueName) =>
    handshakeWhere(
      method,
      `${name} starts with one zero digit`,
      (found) => found[name].startsWith("0") && zerosIn(found).length === 0,
    );
  return Promise.all([...names.map(zeroByte), ...names.filter((name) => "vABS".includes(name)).map(zeroDigit)]);
}

const ACCOUNT_IDS = {
  "an account ID that is not ASCII": "andr\u00e9@example.org",
  "an account ID beyond the BMP": "\u{20bb7}\u7530",
  "an account ID with a colon": "a:b",
  "an account ID of hex digits": "00ff",
  "an account ID of 255 bytes": filler(255),
};

/** Ordinary handshakes have no leading zero anywhere, so that they fail for other reasons only. */
function plainHandshake(random: SeededRandom, method: SrpMethod, accountId?: string): Handshake {
  for (;;) {
    const found = handshake(random, method, accountId);
    const hasZero = [...OF_THE_VERIFIER, ...OF_THE_HANDSHAKE].some((name) => found[name].startsWith("0"));
    if (!hasZero && !found.negativeBase) return found;
  }
}

async function validGroups(
  random: SeededRandom,
  method: SrpMethod,
  names: readonly ValueName[],
): Promise<DraftGroup<Handshake>[]> {
  return [
    group(
      "ordinary",
      ["SRP-1"],
      "Ordinary",
      times(3, () => valid("random secrets", plainHandshake(random, method))),
    ),
    group(
      "account-ids",
      ["SRP-1"],
      "UnusualCharacter",
      Object.entries(ACCOUNT_IDS).map(([comment, accountId]) =>
        valid(comment, plainHandshake(random, method, accountId)),
      ),
    ),
    group("leading-zeros", ["SRP-1"], "LeadingZero", await leadingZeros(method, names)),
  ];
}

async function reductions(method: SrpMethod): Promise<DraftGroup<Handshake>> {
  const drafts = [true, false].map((odd) =>
    handshakeWhere(
      method,
      `B is less than kv mod N, and the client's exponent is ${odd ? "odd" : "even"}`,
      ({ negativeBase, oddExponent }) => negativeBase && oddExponent === odd,
    ),
  );
  return group("reduction", ["SRP-1"], "Reduction", await Promise.all(drafts));
}

async function forEachMethod(
  groupsOf: (method: SrpMethod) => Promise<DraftGroup<Handshake>[]>,
): Promise<DraftGroup<Handshake>[]> {
  const all = [];
  for (const method of SRP_METHODS) {
    all.push(...(await groupsOf(method)).map((each) => ({ ...each, name: `${method}/${each.name}` })));
  }
  return all;
}

/** At least 256 bytes: 2N does not fit them. */
const wide = (value: bigint): Uint8Array => (value >> 2048n ? fromInteger(value) : PAD(value));
const MULTIPLES_OF_N = { "0": 0n, N, "2N": 2n * N };
const ABOVE_N = { "N + 1": N + 1n, "2^2048 - 1": (1n << 2048n) - 1n };

export const srpVerifier: Cases<"srpVerifier"> = (random) => validGroups(random, "srp-rfc5054", OF_THE_VERIFIER);

export const srpClient: Cases<"srpClient"> = (random) =>
  forEachMethod(async (method) => {
    const honest = plainHandshake(random, method);
    const outOfRange = Object.entries({ ...MULTIPLES_OF_N, ...ABOVE_N }).map(([name, B]) =>
      invalid(`B is ${name}`, { ...honest, B: toHex(wide(B)) }),
    );
    const names = [...OF_THE_VERIFIER, ...OF_THE_HANDSHAKE].filter((name) => name !== "b");
    return [
      ...(await validGroups(random, method, names)),
      await reductions(method),
      group("b-out-of-range", ["SRP-2"], "OutOfRange", outOfRange),
    ];
  });

/** The finish that a server accepts if it lets this A through, and hashes S as `encode` gives it. */
function forged(honest: Handshake, A: bigint, encode: (S: bigint) => Uint8Array): Handshake {
  const B = fromHex(honest.B);
  const u = toInteger(H(wide(A), B));
  const S = srp.power(A * srp.power(integerOf(honest.v), u), integerOf(honest.b));
  const M1 = H(GROUP_HASH, fromHex(honest["H(I)"]), fromHex(honest.s), wide(A), B, H(encode(S)));
  return { ...honest, ...allHex({ A: wide(A), M1 }) };
}

const otherThan = (method: SrpMethod): SrpMethod => (method === "srp-rfc5054" ? "srp-plain-k" : "srp-rfc5054");

const ZERO_AS = { padded: PAD, "one byte": () => Uint8Array.of(0), empty: () => new Uint8Array() };

export const srpServer: Cases<"srpServer"> = (random) =>
  forEachMethod(async (method) => {
    const honest = plainHandshake(random, method);
    const withProof = (comment: string, M1: string) => invalid(comment, { ...honest, M1 });
    const names = ["s", "v", ...OF_THE_HANDSHAKE.filter((name) => name !== "a")] as const;
    return [
      ...(await validGroups(random, method, names)),
      await reductions(method),
      group("a-out-of-range", ["SRP-2"], "OutOfRange", [
        ...Object.entries(MULTIPLES_OF_N).flatMap(([name, A]) =>
          Object.entries(ZERO_AS).map(([form, encode]) =>
            invalid(`A is ${name}, with the proof for S = 0, ${form}`, forged(honest, A, encode)),
          ),
        ),
        ...Object.entries(ABOVE_N).map(([name, A]) => invalid(`A is ${name}, with its proof`, forged(honest, A, PAD))),
      ]),
      group("wrong-proof", ["SRP-2"], "WrongProof", [
        ...[0, 7, 15, 16, 20, 31].map((place) =>
          withProof(`byte ${place} of M1 is altered`, flipped(honest.M1, place)),
        ),
        withProof("M1 is empty", ""),
        withProof("M1 is cut to 16 bytes", honest.M1.slice(0, 32)),
        withProof("M1 has a byte appended", `${honest.M1}00`),
        withProof("M1 is all zeros", "00".repeat(32)),
        withProof("M2 is sent as M1", honest.M2),
        invalid("the proof is for the other method", { ...plainHandshake(random, otherThan(method)), method }),
        invalid("the proof is for another account ID", { ...honest, accountId: "mallory@example.org" }),
        invalid("the proof is for another password", { ...honest, v: plainHandshake(random, method).v }),
        invalid("the proof is replayed in a handshake with another b", { ...honest, b: random.hex(32) }),
      ]),
    ];
  });
