import { concat, fromHex, toHex } from "../../crypto/bytes.js";
import type { Category } from "../../crypto/domain-keys.js";
import { platform } from "../../crypto/platform/index.js";
import { deriveSiteKey } from "../../crypto/site-data.js";
import type { SeededRandom } from "../../harness/base/seeded-random.js";
import type { RequestOf } from "../format.js";
import { reference, siteKey } from "../reference.js";
import type { Cases, DraftGroup } from "./draft.js";
import { awkwardKeys, flipped, group, invalid, reversed, times, valid, wrongLengths } from "./draft.js";

type Inputs = RequestOf<"encryptSiteData">;

export const categoryAt = (index: number): Category => (index % 2 === 0 ? "secure" : "recoverable");

const draw = (random: SeededRandom, index = 0, length = 20): Inputs => ({
  domainKey: random.hex(32),
  category: categoryAt(index),
  nonce: random.hex(12),
  data: random.hex(length),
});

const LENGTHS = [0, 1, 15, 16, 17, 31, 32, 33, 64, 255, 256, 257, 4097];

const validGroups = (random: SeededRandom): DraftGroup<Inputs>[] => [
  group(
    "ordinary",
    ["DATA-1"],
    "Ordinary",
    times(4, (index) => valid(`${categoryAt(index)} data`, draw(random, index))),
  ),
  group(
    "lengths",
    ["DATA-1"],
    "DataLength",
    LENGTHS.map((length, index) => valid(`${length} bytes of data`, draw(random, index, length))),
  ),
  group("awkward-bytes", ["DATA-1"], "AwkwardBytes", [
    ...awkwardKeys(random).flatMap(([comment, hex], index) => [
      valid(`the domain key has ${comment}`, { ...draw(random, index), domainKey: hex }),
      valid(`the data has ${comment}`, { ...draw(random, index), data: hex }),
    ]),
    valid("the nonce is all zeros", { ...draw(random), nonce: "00".repeat(12) }),
    valid("the nonce is all ones", { ...draw(random), nonce: "ff".repeat(12) }),
  ]),
];

export const encryptSiteData: Cases<"encryptSiteData"> = (random) => [
  ...validGroups(random),
  group("wrong-length", ["DATA-1"], "WrongLength", [
    ...wrongLengths(random, draw(random), "domainKey", [0, 16, 31, 33, 64]),
    ...wrongLengths(random, draw(random), "nonce", [0, 8, 11, 13, 16]),
  ]),
];

/** A ciphertext whose tag is right for an altered header, so that only a look at the header refuses it. */
async function underHeader(inputs: Inputs, alter: (header: string) => string): Promise<string> {
  const { key, header } = deriveSiteKey(siteKey(inputs));
  const [altered, nonce] = [fromHex(alter(toHex(header))), fromHex(inputs.nonce)];
  return toHex(concat(altered, nonce, await platform.gcmSeal(key, nonce, fromHex(inputs.data), altered)));
}

export const decryptSiteData: Cases<"decryptSiteData"> = async (random) => {
  const inputs = draw(random, 0, 4);
  const encrypted = async (changes: Partial<Inputs>) =>
    (await reference.encryptSiteData({ ...inputs, ...changes })).ciphertext;
  const [ciphertext, empty] = [await encrypted({}), await encrypted({ data: "" })];
  const spoiled = (comment: string, ciphertext: string) => invalid(comment, { ...inputs, ciphertext });
  return [
    ...(await reversed(validGroups(random), reference.encryptSiteData, "data")),
    group("altered", ["DATA-2"], "Altered", [
      ...times(ciphertext.length / 2, (place) => spoiled(`byte ${place} is altered`, flipped(ciphertext, place))),
      spoiled("the last byte is missing", ciphertext.slice(0, -2)),
      spoiled("a byte is appended", `${ciphertext}00`),
    ]),
    group("other-key", ["DATA-2"], "OtherKey", [
      spoiled("under another domain key", await encrypted({ domainKey: random.hex(32) })),
      spoiled("another key id, under a right tag", await underHeader(inputs, (header) => flipped(header, 9))),
    ]),
    group("wrong-form", ["DATA-2"], "WrongForm", [
      ...[0, 1, 10, 22].map((kept) => spoiled(`only the first ${kept} bytes`, empty.slice(0, 2 * kept))),
      ...[4, 12, 15].map((kept) => spoiled(`no data, and a tag cut to ${kept} bytes`, empty.slice(0, 2 * (22 + kept)))),
      spoiled("Recoverable data where Secure is expected", await encrypted({ category: "recoverable" })),
      invalid("Secure data where Recoverable is expected", { ...inputs, category: "recoverable" as const, ciphertext }),
      spoiled("version 0, under a right tag", await underHeader(inputs, (header) => `00${header.slice(2)}`)),
      spoiled("version 2, under a right tag", await underHeader(inputs, (header) => `02${header.slice(2)}`)),
      spoiled("category 3, under a right tag", await underHeader(inputs, (header) => `0103${header.slice(4)}`)),
    ]),
  ];
};
