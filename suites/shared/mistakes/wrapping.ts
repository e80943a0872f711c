import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concat, fromHex, fromInteger, toHex, toInteger, utf8 } from "../../../src/crypto/bytes.js";
import { platform } from "../../../src/crypto/platform/index.js";
import type { RequestOf } from "../../../src/vectors/format.js";
import { allHex, reference } from "../../../src/vectors/reference.js";
import { bytes, refuseUnless } from "../../../src/vectors/second/refuse.js";
import { always, fitted, type Mistake, mistake } from "./mistake.js";

const BODY_DIGITS = 2 * 49;

const tagOf = (key: string, body: Uint8Array): string => toHex(hmac(sha256, fromHex(key), body));

/** `counter` gives the counter block of each half of the key. */
function counting(counter: (IV: Uint8Array, block: 0n | 1n) => Uint8Array): Mistake["handlers"] {
  const crypt = async (PWK: string, IV: string, key: string): Promise<string> => {
    const half = (block: 0n | 1n, hex: string) =>
      platform.aesCtr(bytes(PWK, 32), counter(bytes(IV, 16), block), bytes(hex, 16));
    return toHex(concat(await half(0n, key.slice(0, 32)), await half(1n, key.slice(32))));
  };
  const open = (PWK: string, WSUK: string) => crypt(PWK, WSUK.slice(2, 34), WSUK.slice(34, BODY_DIGITS));
  return {
    async wrap({ PWK, MAC, IV, SUK }) {
      const body = `01${IV}${await crypt(PWK, IV, SUK)}`;
      return { WSUK: body + toHex(hmac(sha256, bytes(MAC, 32), fromHex(body))) };
    },
    unwrap: async (request) => ({ ...(await reference.unwrap(request)), SUK: await open(request.PWK, request.WSUK) }),
    wrapBare: async ({ PWK, IV, SUK }) => ({ WSUK: `02${IV}${await crypt(PWK, IV, SUK)}` }),
    unwrapBare: async (request) => ({
      ...(await reference.unwrapBare(request)),
      SUK: await open(request.PWK, request.WSUK),
    }),
  };
}

/** Adds to the low `width` bytes alone. */
const add = (IV: Uint8Array, amount: bigint, width = 16): Uint8Array =>
  concat(IV.subarray(0, 16 - width), fromInteger(BigInt.asUintN(8 * width, toInteger(IV) + amount), width));

function tagging(id: string, does: string, tag: (request: RequestOf<"wrap">, body: Uint8Array) => string): Mistake {
  return mistake(`wrap/${id}`, "WRAP-1", does, {
    async wrap(request) {
      const body = (await reference.wrap(request)).WSUK.slice(0, BODY_DIGITS);
      return { WSUK: body + tag(request, fromHex(body)) };
    },
  });
}

/** `accepts` sees the first byte, what follows the body, and the right HMAC, all in hex. */
function unwrapping(
  id: string,
  does: string,
  accepts: (first: string, tag: string, right: string) => boolean,
): Mistake {
  return mistake(`unwrap/${id}`, "WRAP-2", does, {
    unwrap({ PWK, MAC, WSUK }) {
      const body = WSUK.slice(0, BODY_DIGITS);
      refuseUnless(accepts(WSUK.slice(0, 2), WSUK.slice(BODY_DIGITS), tagOf(MAC, fromHex(body))));
      return reference.unwrapBare({ PWK, WSUK: `02${body.slice(2)}` });
    },
  });
}

const comparing = (id: string, does: string, equal: (tag: string, right: string) => boolean): Mistake =>
  unwrapping(id, does, (first, tag, right) => first === "01" && tag.length === right.length && equal(tag, right));

const xorOfBytes = (hex: string): number => fromHex(hex).reduce((sum, byte) => sum ^ byte, 0);

export const wrappingMistakes: Mistake[] = [
  ...[32, 64].map((bits) =>
    mistake(
      `wrap/counter-of-${bits}-bits`,
      "WRAP-1",
      `counts in the low ${bits} bits of the IV, not all 128`,
      counting((IV, block) => add(IV, block, bits / 8)),
    ),
  ),
  ...always(
    mistake(
      "wrap/counter-starts-at-one",
      "WRAP-1",
      "counts before the first block, as GCM does",
      counting((IV, block) => add(IV, block + 1n)),
    ),
    mistake(
      "wrap/little-endian-counter",
      "WRAP-1",
      "counts the IV as a little-endian number",
      counting((IV, block) => add(Uint8Array.from(IV).reverse(), block).reverse()),
    ),
    tagging("hmac-without-version", "leaves the first byte out of the HMAC", ({ MAC }, body) =>
      tagOf(MAC, body.subarray(1)),
    ),
    tagging("hmac-without-iv", "computes the HMAC over the encrypted key alone", ({ MAC }, body) =>
      tagOf(MAC, body.subarray(17)),
    ),
    tagging("hmac-under-pwk", "keys the HMAC with PWK, not MAC", ({ PWK }, body) => tagOf(PWK, body)),
    tagging("hmac-of-hex", "computes the HMAC over hex text, not bytes", ({ MAC }, body) =>
      tagOf(MAC, utf8(toHex(body))),
    ),
    tagging("hmac-arguments-swapped", "swaps the HMAC's key and message", ({ MAC }, body) =>
      tagOf(toHex(body), fromHex(MAC)),
    ),
    mistake("wrap-bare/first-byte-01", "WRAP-3", "starts the bare form with 0x01", {
      wrapBare: async (request) => ({ WSUK: `01${(await reference.wrapBare(request)).WSUK.slice(2)}` }),
    }),
  ),
  mistake("wrap/iv-of-any-length", "WRAP-1", "pads or cuts an IV that is not 16 bytes", {
    wrap: (request) => reference.wrap({ ...request, IV: fitted(request.IV, 16) }),
  }),
  mistake("wrap/mac-of-any-length", "WRAP-1", "takes a MAC of any length, as HMAC does", {
    async wrap(request) {
      const body = bytes((await reference.wrap({ ...request, MAC: request.PWK })).WSUK).subarray(0, 49);
      return allHex({ WSUK: concat(body, fromHex(tagOf(request.MAC, body))) });
    },
  }),

  comparing("hmac-unchecked", "does not check the HMAC", () => true),
  comparing("half-the-hmac", "compares only the first 16 bytes of the HMAC", (tag, right) =>
    right.startsWith(tag.slice(0, 32)),
  ),
  comparing("last-byte-unchecked", "leaves the last byte of the HMAC unchecked", (tag, right) =>
    right.startsWith(tag.slice(0, -2)),
  ),
  comparing("only-last-byte", "keeps only the last byte's difference when it compares the HMAC", (tag, right) =>
    right.endsWith(tag.slice(-2)),
  ),
  comparing(
    "differences-cancel",
    "gathers the HMAC's differences with xor, not or",
    (tag, right) => xorOfBytes(tag + right) === 0,
  ),
  unwrapping(
    "short-hmac",
    "compares only as much of the HMAC as it is given",
    (first, tag, right) => first === "01" && right.startsWith(tag),
  ),
  unwrapping(
    "trailing-bytes",
    "ignores bytes after the HMAC",
    (first, tag, right) => first === "01" && tag.startsWith(right),
  ),
  unwrapping(
    "first-byte-unchecked",
    "does not look at the first byte of a WSUK",
    (_first, tag, right) => tag === right,
  ),
  unwrapping("strippable", "lets the first byte choose the form, so the HMAC can be stripped", (first, tag, right) =>
    first === "02" ? tag === "" : first === "01" && tag === right,
  ),
  mistake("unwrap-bare/first-byte-unchecked", "WRAP-3", "does not look at the first byte of a bare WSUK", {
    unwrapBare: ({ PWK, WSUK }) => reference.unwrapBare({ PWK, WSUK: `02${WSUK.slice(2)}` }),
  }),
  mistake("unwrap-bare/trailing-bytes", "WRAP-3", "ignores bytes after a bare WSUK", {
    unwrapBare: ({ PWK, WSUK }) => reference.unwrapBare({ PWK, WSUK: WSUK.slice(0, BODY_DIGITS) }),
  }),
];
