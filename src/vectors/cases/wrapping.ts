import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { fromHex, toHex } from "../../crypto/bytes.js";
import type { SeededRandom } from "../../harness/base/seeded-random.js";
import type { RequestOf } from "../format.js";
import { reference } from "../reference.js";
import type { Cases, DraftGroup } from "./draft.js";
import { awkwardKeys, flipped, group, invalid, reversed, times, valid, wrongLengths } from "./draft.js";

type Inputs = RequestOf<"wrap">;

const draw = (random: SeededRandom): Inputs => ({
  PWK: random.hex(32),
  MAC: random.hex(32),
  IV: random.hex(16),
  SUK: random.hex(32),
});

function validGroups(random: SeededRandom, requirement: string, keys: readonly (keyof Inputs)[]): DraftGroup<Inputs>[] {
  const withIv = (comment: string, IV: string) => valid(comment, { ...draw(random), IV });
  const carry = (bytes: number) =>
    withIv(`the counter carries out of its low ${8 * bytes} bits`, `${random.hex(15 - bytes)}7e${"ff".repeat(bytes)}`);
  const awkward = keys.flatMap((name) =>
    awkwardKeys(random).map(([comment, hex]) => valid(`${name} has ${comment}`, { ...draw(random), [name]: hex })),
  );
  return [
    group(
      "ordinary",
      [requirement],
      "Ordinary",
      times(4, () => valid("random keys", draw(random))),
    ),
    group("counter", [requirement], "CounterCarry", [
      ...[1, 2, 4, 8, 12, 15].map(carry),
      withIv("the counter wraps round to zero", "ff".repeat(16)),
      withIv("the counter starts at zero", "00".repeat(16)),
      withIv("the low 32 bits overflow as a signed number", `${random.hex(12)}7fffffff`),
    ]),
    group("awkward-bytes", [requirement], "AwkwardBytes", awkward),
  ];
}

export const wrap: Cases<"wrap"> = (random) => [
  ...validGroups(random, "WRAP-1", ["PWK", "MAC", "SUK"]),
  group("wrong-length", ["WRAP-1"], "WrongLength", [
    ...wrongLengths(random, draw(random), "PWK", [0, 16, 24, 31, 33]),
    ...wrongLengths(random, draw(random), "MAC", [0, 16, 31, 33, 64]),
    ...wrongLengths(random, draw(random), "IV", [0, 8, 12, 15, 17]),
    ...wrongLengths(random, draw(random), "SUK", [0, 16, 31, 33, 64]),
  ]),
];

export const wrapBare: Cases<"wrapBare"> = (random) => validGroups(random, "WRAP-3", ["PWK", "SUK"]);

export const unwrap: Cases<"unwrap"> = async (random) => {
  const inputs = draw(random);
  const { WSUK } = await reference.wrap(inputs);
  const body = WSUK.slice(0, 2 * 49);
  const spoiled = (comment: string, WSUK: string) => invalid(comment, { ...inputs, WSUK });
  const authenticated = (hex: string) => hex + toHex(hmac(sha256, fromHex(inputs.MAC), fromHex(hex)));
  const tag = WSUK.slice(body.length);
  return [
    ...(await reversed(validGroups(random, "WRAP-1", ["PWK", "MAC", "SUK"]), reference.wrap, "SUK")),
    group("altered", ["WRAP-2"], "Altered", [
      ...times(81, (place) => spoiled(`byte ${place} is altered`, flipped(WSUK, place))),
      spoiled("the same bit of two bytes of the HMAC is altered", flipped(flipped(WSUK, 50), 58)),
      spoiled("the halves of the HMAC are swapped", body + tag.slice(32) + tag.slice(0, 32)),
      spoiled("the HMAC is all zeros", body + "00".repeat(32)),
    ]),
    group("other-key", ["WRAP-2"], "OtherKey", [
      spoiled("another account's WSUK", (await reference.wrap(draw(random))).WSUK),
      invalid("PWK and MAC are swapped", { PWK: inputs.MAC, MAC: inputs.PWK, WSUK }),
      invalid("the last byte of MAC differs", { ...inputs, MAC: flipped(inputs.MAC, 31), WSUK }),
    ]),
    group("wrong-form", ["WRAP-2"], "WrongForm", [
      spoiled("empty", ""),
      spoiled("the HMAC is stripped", body),
      spoiled("the HMAC is stripped, and the first byte is that of the bare form", `02${body.slice(2)}`),
      ...[1, 16, 31].map((kept) => spoiled(`the HMAC is cut to ${kept} bytes`, body + tag.slice(0, 2 * kept))),
      spoiled("a byte is appended", `${WSUK}00`),
      ...["00", "02", "81"].map((first) =>
        spoiled(`first byte 0x${first}, under a right HMAC`, authenticated(first + body.slice(2))),
      ),
      spoiled("a 31-byte key, under a right HMAC", authenticated(body.slice(0, -2))),
      spoiled("a 33-byte key, under a right HMAC", authenticated(`${body}00`)),
    ]),
  ];
};

export const unwrapBare: Cases<"unwrapBare"> = async (random) => {
  const inputs = draw(random);
  const { WSUK } = await reference.wrapBare(inputs);
  const spoiled = (comment: string, WSUK: string) => invalid(comment, { ...inputs, WSUK });
  return [
    ...(await reversed(validGroups(random, "WRAP-3", ["PWK", "SUK"]), reference.wrapBare, "SUK")),
    group(
      "corrupt",
      ["WRAP-3"],
      "Unauthenticated",
      [1, 16, 17, 48].map((place) => valid(`byte ${place} is altered`, { ...inputs, WSUK: flipped(WSUK, place) })),
    ),
    group("wrong-form", ["WRAP-3"], "WrongForm", [
      spoiled("empty", ""),
      spoiled("a byte is missing", WSUK.slice(0, -2)),
      spoiled("a byte is appended", `${WSUK}00`),
      spoiled("32 bytes are appended", WSUK + random.hex(32)),
      spoiled("the hmac form", (await reference.wrap(inputs)).WSUK),
      ...["00", "01", "03", "82"].map((first) => spoiled(`first byte 0x${first}`, first + WSUK.slice(2))),
    ]),
  ];
};
