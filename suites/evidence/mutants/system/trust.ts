import { createCipheriv, randomBytes } from "node:crypto";
import { wrapPart } from "../../../reference/wrap-part.js";
import { xor } from "../../../system/cases/keys/cheap-steps.js";
import type { ToyDevice } from "../../variants/toy/device.js";
import { faultyToy, type ToyMutant } from "./faulty-toy.js";

const counterMode = (key: Buffer, iv: Buffer, data: Buffer): Buffer =>
  createCipheriv("aes-256-ctr", key, iv).update(data);

function wrappingWithoutTag({ crypto }: ToyDevice): void {
  wrapPart(crypto, "wrap", () => (key, SUK) => {
    const iv = randomBytes(16);
    return Buffer.concat([iv, counterMode(key, iv, Buffer.from(SUK, "hex"))]).toString("hex");
  });
  wrapPart(crypto, "unwrap", () => (key, wrapped = "") => {
    const bytes = Buffer.from(wrapped, "hex");
    return counterMode(key, bytes.subarray(0, 16), bytes.subarray(16)).toString("hex");
  });
}

/** Items are `iv ‖ data` in counter mode, then a dot and a MAC. */
function checkingMacIfThere(device: ToyDevice): void {
  const { crypto } = device;
  const macOf = (key: Buffer, body: string, context: string) =>
    crypto.split(key.toString("hex") + context + body).proof;
  wrapPart(crypto, "seal", () => (key, data, context) => {
    const iv = randomBytes(16);
    const body = Buffer.concat([iv, counterMode(key, iv, Buffer.from(data, "hex"))]).toString("hex");
    return `${body}.${macOf(key, body, context)}`;
  });
  wrapPart(crypto, "unseal", (unseal) => (key, sealed, context) => {
    const [body = "", mac] = sealed.split(".");
    if (mac !== undefined && mac !== macOf(key, body, context)) return unseal(key, "", context);
    const bytes = Buffer.from(body, "hex");
    return counterMode(key, bytes.subarray(0, 16), bytes.subarray(16)).toString("hex");
  });
}

/** Clients that take the server's word. */
export const trustMutants: ToyMutant[] = [
  faultyToy("lies/no-floor", ["SYS-34"], "The client stretches with as few rounds as the server names.", {
    rounds: 50_000,
    client: ({ crypto }) =>
      wrapPart(
        crypto,
        "accept",
        () =>
          ({ rounds }) =>
            Number(rounds),
      ),
  }),
  faultyToy(
    "lies/legacy-cost",
    ["SYS-34"],
    "If the server names no cost, the client takes that of its first version.",
    {
      rounds: 50_000,
      client: ({ crypto }) =>
        wrapPart(crypto, "accept", (accept) => (params) => (params.rounds ? accept(params) : 1000)),
    },
  ),
  faultyToy("lies/item-not-bound-to-its-name", ["SYS-35"], "An item's tag does not cover its name.", {
    client: (device) => wrapPart(device, "contextOf", (contextOf) => (_name, version) => contextOf("", version)),
  }),
  faultyToy("lies/mac-checked-if-there", ["SYS-35"], "A ciphertext without its MAC is taken as an older format.", {
    client: checkingMacIfThere,
  }),
  faultyToy("lies/wrap-without-a-tag", ["SYS-36"], "SUK is wrapped in counter mode, with no tag.", {
    client: wrappingWithoutTag,
  }),
  faultyToy(
    "lies/ruk-for-a-missing-suk",
    ["SYS-36"],
    "If the server has no wrapped SUK, the client uses RUK for both.",
    {
      client: (device) =>
        wrapPart(device, "fetchKeys", () => async () => {
          const { wrapped, RUK = "" } = await device.post("keys");
          return {
            SUK: wrapped ? device.crypto.unwrap(device.derived?.wrapKey ?? Buffer.alloc(32), wrapped) : RUK,
            RUK,
          };
        }),
    },
  ),
  faultyToy(
    "lies/plain-login-without-a-salt",
    ["SYS-37"],
    "If the server names no salt, the client sends the password.",
    {
      client: ({ crypto }) =>
        wrapPart(crypto, "stretch", (stretch) => (password, params) => {
          return params.salt ? stretch(password, params) : { ...crypto.split(password), proof: password };
        }),
    },
  ),
  faultyToy("lies/server-unwraps-in-need", ["SYS-37"], "If no wrapped SUK comes, the client sends its wrapping key.", {
    client: (device) =>
      wrapPart(device, "post", (post) => async (route, fields) => {
        const answer = await post(route, fields);
        const isMissing = route === "keys" && !answer.wrapped;
        return isMissing ? post(route, { wrapKey: device.derived?.wrapKey.toString("hex") }) : answer;
      }),
  }),
  faultyToy(
    "lies/key-masked-by-the-login",
    ["SYS-36"],
    "SUK is masked with two values of each login that cancel out.",
    {
      server: (server) =>
        wrapPart(server, "keys", (keys) => (fields) => {
          const mask = server.digest(fields.session);
          return { ...keys(fields), mask, unmask: mask };
        }),
      client: (device) =>
        wrapPart(device, "fetchKeys", () => async () => {
          const { wrapped, RUK = "", mask = "", unmask = "" } = await device.post("keys");
          const SUK = device.crypto.unwrap(device.derived?.wrapKey ?? Buffer.alloc(32), wrapped);
          return {
            SUK: [SUK, mask, unmask]
              .map((each): Buffer => Buffer.from(each, "hex"))
              .reduce((a, b) => xor(a, b))
              .toString("hex"),
            RUK,
          };
        }),
    },
  ),
  faultyToy("lies/forgets-versions", ["SYS-38"], "The client takes any version of an item.", {
    client: (device) => wrapPart(device, "isStale", () => () => false),
  }),
];
