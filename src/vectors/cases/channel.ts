import { toHex, utf8 } from "../../crypto/bytes.js";
import type { SeededRandom } from "../../harness/base/seeded-random.js";
import type { RequestOf } from "../format.js";
import { reference } from "../reference.js";
import { awkwardKeys, type Cases, type DraftGroup, flipped, group, invalid, reversed, times, valid } from "./draft.js";

type Inputs = RequestOf<"sealFrame">;

const json = (value: object): string => toHex(utf8(JSON.stringify(value)));

const SEQUENCE_NUMBERS = [
  127,
  128,
  255,
  256,
  65_536,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
  2 ** 32,
  0x01_0203_0405_0607,
  2 ** 53 - 1,
];

function validGroups(random: SeededRandom): DraftGroup<Inputs>[] {
  const frame = (comment: string, changes: Partial<Inputs>) => valid(comment, { ...draw(random), ...changes });
  const answer = (status: number, path: string, body: object) => ({ status, path, body: json(body) });
  return [
    group("ordinary", ["CHAN-1"], "Ordinary", [
      frame("a request", {}),
      frame("a response", answer(200, "/v1/account/keys", { WSUK: `01${random.hex(80)}`, RUK: random.hex(32) })),
      frame("a later request", { seq: 2, path: "/v1/addresses/remove", body: json({ address: "ann@example.org" }) }),
      frame("a later response", { seq: 2, ...answer(200, "/v1/logout", {}) }),
    ]),
    group("fields", ["CHAN-1"], "FrameFields", [
      ...SEQUENCE_NUMBERS.map((seq, index) => frame(`seq is ${seq}`, { seq, status: index % 2 === 0 ? 0 : 200 })),
      ...[400, 403, 409, 500].map((status) =>
        frame(`status ${status}`, answer(status, "/v1/addresses/add", { status })),
      ),
      frame("the login id starts with a zero byte", { loginId: `00${random.hex(15)}` }),
      frame("the body is not ASCII", { body: json({ address: "andr\u00e9@example.org" }) }),
    ]),
    group(
      "lengths",
      ["CHAN-1"],
      "DataLength",
      [15, 16, 17, 256, 2049].map((length) =>
        frame(`a body of ${length} bytes`, { body: json({ a: "x".repeat(length - 8) }) }),
      ),
    ),
    group(
      "awkward-bytes",
      ["CHAN-1"],
      "AwkwardBytes",
      awkwardKeys(random).map(([comment, K]) => frame(`K has ${comment}`, { K })),
    ),
  ];
}

function draw(random: SeededRandom): Inputs {
  return {
    K: random.hex(32),
    loginId: random.hex(16),
    seq: 1,
    method: "POST",
    path: "/v1/account/keys",
    status: 0,
    body: json({}),
  };
}

export const sealFrame: Cases<"sealFrame"> = validGroups;

export const openFrame: Cases<"openFrame"> = async (random) => {
  const sealedAs = async (inputs: Inputs) => ({ ...inputs, sealed: (await reference.sealFrame(inputs)).sealed });
  const request = await sealedAs({ ...draw(random), seq: 5 });
  const response = await sealedAs({ ...request, status: 200 });
  const { sealed } = request;
  const tagAlone = (await sealedAs({ ...request, body: "" })).sealed;
  const spoiled = (comment: string, changes: Partial<RequestOf<"openFrame">>) =>
    invalid(comment, { ...request, ...changes });
  return [
    ...(await reversed(validGroups(random), reference.sealFrame, "body")),
    group("altered", ["CHAN-1"], "Altered", [
      ...times(sealed.length / 2, (place) => spoiled(`byte ${place} is altered`, { sealed: flipped(sealed, place) })),
      spoiled("the last byte is missing", { sealed: sealed.slice(0, -2) }),
      spoiled("a byte is appended", { sealed: `${sealed}00` }),
    ]),
    group(
      "short-tag",
      ["CHAN-1"],
      "WrongLength",
      [0, 4, 8, 12, 15].map((kept) =>
        spoiled(`no body, and a tag cut to ${kept} bytes`, { sealed: tagAlone.slice(0, 2 * kept) }),
      ),
    ),
    group("misplaced", ["CHAN-1"], "Misplaced", [
      spoiled("another K", { K: random.hex(32) }),
      spoiled("another login id", { loginId: flipped(request.loginId, 15) }),
      spoiled("replayed under the next number", { seq: 6 }),
      spoiled("replayed under a number with the same low 32 bits", { seq: 2 ** 32 + 5 }),
      spoiled("another method", { method: "PUT" }),
      spoiled("another path", { path: "/v1/account/delete" }),
      spoiled("a request reflected as its response", { status: 200 }),
      invalid("a response reflected as a request", { ...response, status: 0 }),
      invalid("a response under another status", { ...response, status: 403 }),
      invalid("a response under a status with the same low byte", { ...response, status: 456 }),
    ]),
  ];
};
