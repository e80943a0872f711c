import { fromHex, toHex } from "../../crypto/bytes.js";
import type { SeededRandom } from "../../harness/base/seeded-random.js";
import type { RequestOf } from "../format.js";
import { reference } from "../reference.js";
import { awkwardKeys, type Cases, type Draft, group, invalid, times, valid, wrongLengths } from "./draft.js";
import { search } from "./search.js";
import { accepted, identityGroups, passwordGroups } from "./text.js";
import { filler, PLAIN_ADDRESSES, type Sample } from "./text-samples.js";

/** The inputs of spec/stretching.md#known-answers. */
export const KNOWN_INPUTS = { accountId: "andr\u00e9@example.org", password: "p\u00e4ssw\u00f6rd", kdf: "standard" };

const PLAIN = { accountId: "eve@example.org", password: "open sesame", kdf: "test" };
const ZERO_PLACES = { first: 0, tenth: 9, last: 31 };

function zeroBytes(name: "K1" | "K2" | "C"): Promise<Draft<RequestOf<"stretch">>>[] {
  return Object.entries(ZERO_PLACES).map(([ordinal, place]) => {
    const comment = `the ${ordinal} byte of ${name} is zero`;
    return search(`stretch: ${comment}`, async (random) => {
      const request = { ...PLAIN, password: random.hex(8) };
      const { C, intermediates } = await reference.stretch(request);
      return (intermediates?.[name] ?? C).startsWith("00", 2 * place) && valid(comment, request);
    });
  });
}

/** With no zero byte on the way, so that it fails for other reasons only. */
function plainCase([comment, accountId]: Sample): Promise<Draft<RequestOf<"stretch">>> {
  return search(`stretch: no zero byte for ${comment}`, async (random) => {
    const request = { ...PLAIN, accountId, password: `open sesame ${random.bytes(1)}` };
    const { C, intermediates } = await reference.stretch(request);
    return !fromHex(C + intermediates?.K1 + intermediates?.K2).includes(0) && valid(comment, request);
  });
}

export const stretch: Cases<"stretch"> = async () => {
  const asAccountId = { request: (accountId: string) => ({ ...PLAIN, accountId }) };
  const asPassword = { request: (password: string) => ({ ...PLAIN, password }) };
  return [
    group(
      "ordinary",
      ["KDF-1"],
      "Ordinary",
      await Promise.all([...PLAIN_ADDRESSES, ["a username", "ann"] as const].map(plainCase)),
    ),
    group("zero-bytes", ["KDF-1"], "AwkwardBytes", await Promise.all((["K1", "K2", "C"] as const).flatMap(zeroBytes))),
    group("standard", ["KDF-1"], "FullCost", [
      valid("Mozilla's published vector", KNOWN_INPUTS),
      valid("a password longer than a hash block", { ...PLAIN, password: filler(100), kdf: "standard" }),
    ]),
    group("strong", ["KDF-1"], "FullCost", [valid("plain text", { ...PLAIN, kdf: "strong" })]),
    group(
      "unknown-kdf",
      ["KDF-1"],
      "UnknownKdf",
      ["external", "", "Test", "test ", "scrypt", "constructor"].map((kdf) =>
        invalid(`the name "${kdf}"`, { ...PLAIN, kdf }),
      ),
    ),
    group(
      "not-an-address",
      ["TEXT-7"],
      "TextRuleAlone",
      accepted(asAccountId, [
        ["a username with a space", "ann lee"],
        ["two @", "a@b@example.org"],
        ["a U-label", "ann@b\u00fccher.example"],
      ]),
    ),
    ...identityGroups(asAccountId, "account-id/"),
    ...passwordGroups(asPassword, "password/"),
  ];
};

const plainKey = (random: SeededRandom): string => toHex(random.bytes(32).map((byte) => byte || 1));

export const accountKeys: Cases<"accountKeys"> = async (random) => {
  const zeroFirst = (["PWK", "MAC", "SRPpw", "S1"] as const).map((name) =>
    search(`accountKeys: ${name} starts with zero`, async (candidate) => {
      const request = { C: candidate.hex(32) };
      return (
        (await reference.accountKeys(request))[name].startsWith("00") &&
        valid(`${name} starts with a zero byte`, request)
      );
    }),
  );
  return [
    group(
      "ordinary",
      ["KDF-5"],
      "Ordinary",
      times(4, () => valid("a random C", { C: plainKey(random) })),
    ),
    group("awkward-bytes", ["KDF-5"], "AwkwardBytes", [
      ...awkwardKeys(random).map(([comment, C]) => valid(`C has ${comment}`, { C })),
      ...(await Promise.all(zeroFirst)),
    ]),
    group("wrong-length", ["KDF-5"], "WrongLength", wrongLengths(random, { C: "" }, "C", [0, 16, 31, 33, 64])),
  ];
};

export const tokenHash: Cases<"tokenHash"> = async (random) => {
  const zeroFirst = await search("tokenHash: hash starts with zero", async (candidate) => {
    const request = { S1: candidate.hex(32) };
    return (
      (await reference.tokenHash(request)).hash.startsWith("00") && valid("the hash starts with a zero byte", request)
    );
  });
  return [
    group(
      "ordinary",
      ["TOKEN-1"],
      "Ordinary",
      times(4, () => valid("a random S1", { S1: plainKey(random) })),
    ),
    group("awkward-bytes", ["TOKEN-1"], "AwkwardBytes", [
      ...awkwardKeys(random).map(([comment, S1]) => valid(`S1 has ${comment}`, { S1 })),
      zeroFirst,
    ]),
  ];
};
