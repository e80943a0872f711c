import { toHex } from "../../../../src/crypto/bytes.js";
import { N, PAD } from "../../../../src/crypto/srp.js";
import type { Frame } from "../../../../src/protocol/channel.js";
import type { SealedResponse } from "../../../../src/protocol/messages.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import { flipped, unsealedProblem } from "../../driver/tricks.js";
import type { Route } from "../expected/ops.js";
import { isSealed } from "./mishaps.js";
import { fromSuccess, type Scene, type Twist, withMessage } from "./twists.js";

export const hostile = (
  what: string,
  requirement: string,
  appliesTo: Twist["appliesTo"],
  react: Twist["react"],
): Twist => ({
  what,
  kind: "hostile",
  requirement,
  appliesTo,
  react,
});

const specific = (...parts: Parameters<typeof hostile>): Twist => ({ ...hostile(...parts), isSpecific: true });
const on =
  (...routes: Route[]) =>
  (route: Route) =>
    routes.includes(route);
const withFields = (fields: object) => withMessage((message) => ({ ...message, ...fields }));
const withField = (field: string, spoil: (hex: string) => unknown) =>
  withMessage((message) => ({ ...message, [field]: spoil(String(message[field])) }));

const isPlain = (route: Route): boolean => !isSealed(route) && route !== "move";
const isStart = on("srpStart", "tokenStart");

const inFrame = (frame: (scene: Scene) => Partial<Frame>) =>
  fromSuccess((message, scene) => scene.call.answer(200, message, frame(scene)));

const redirect = (status: number) =>
  fromSuccess(async (message, { call }) => ({
    ...(await call.answer(200, message)),
    status,
    headers: { location: `${call.request.target}/elsewhere` },
  }));

const ON_ANY_ROUTE: readonly Twist[] = [
  ...[302, 307, 308].map((status) =>
    hostile(`a redirect with status ${status}`, "HTTP-7", (route) => route !== "move", redirect(status)),
  ),
  hostile(
    "a page for a success",
    "HTTP-7",
    (route) => route !== "move",
    ({ forward }) =>
      forward().then(() => ({ status: 200, body: "<!doctype html><title>Sign in to this network</title>" })),
  ),
  hostile(
    "an empty 204",
    "HTTP-7",
    (route) => route !== "move",
    ({ forward }) => forward().then(() => ({ status: 204, body: "" })),
  ),
  hostile(
    "a success's body under status 403",
    "DEVICE-1",
    isPlain,
    fromSuccess((body) => ({ status: 403, body })),
  ),
];

export const UNSEALED_SUCCESS = hostile(
  "an unsealed success",
  "CHAN-8",
  isSealed,
  fromSuccess((body) => ({ status: 200, body: "RUK" in body ? { ...body, RUK: flipped(String(body.RUK), 0) } : body })),
);

const FORGED_SEALS: readonly Twist[] = [
  UNSEALED_SUCCESS,
  hostile(
    "a success that was sealed for another seq",
    "CHAN-8",
    isSealed,
    inFrame(({ call: { envelope }, earlier }) => {
      const before = earlier.findLast(
        (each) => each.envelope?.loginId === envelope?.loginId && each.envelope?.seq !== envelope?.seq,
      );
      return { seq: before?.envelope?.seq ?? ((envelope?.seq ?? 1) - 1 || 2) };
    }),
  ),
  hostile(
    "a success with a wrong tag",
    "CHAN-8",
    isSealed,
    fromSuccess(async (message, { call }) => ({
      status: 200,
      body: { sealed: flipped(((await call.answer(200, message)).body as SealedResponse).sealed, -1) },
    })),
  ),
  hostile(
    "a sealed error under status 200",
    "CHAN-8",
    isSealed,
    fromSuccess((message, { call }) =>
      call.answer(200, { ...(unsealedProblem("conflict").body as object), ...message }, { status: 409 }),
    ),
  ),
  hostile(
    "a success that was sealed for another path",
    "CHAN-8",
    isSealed,
    inFrame(({ route }) => ({
      path: ROUTES[route === "logout" ? "keys" : "logout"].path,
    })),
  ),
  hostile(
    "a success that was sealed in another login",
    "CHAN-8",
    isSealed,
    fromSuccess((message, { call, earlier, random }) => {
      const other = earlier.findLast(
        ({ envelope, plaintext }) => plaintext && envelope && envelope.loginId !== call.envelope?.loginId,
      );
      return other
        ? other.answer(200, message, { seq: call.envelope?.seq, path: call.path })
        : call.answer(200, message, { loginId: random.bytes(16) });
    }),
  ),
  hostile("its own request for an answer", "CHAN-8", isSealed, ({ call }) => ({
    status: 200,
    body: { sealed: call.envelope?.sealed },
  })),
  hostile(
    "a sealed success that is no object",
    "HTTP-7",
    isSealed,
    withMessage((message) => [message]),
  ),
];

/** It takes a device whose floor is costly to meet. */
export const BELOW_THE_FLOOR = specific(
  "a start that names a KDF below the floor",
  "KDF-3",
  (route, { floor }) => isStart(route) && floor !== "test" && floor !== undefined,
  withFields({ kdf: "test" }),
);

export const IMPOSTOR = specific(
  "an impostor's certificate",
  "TOKEN-5",
  (route, { method }) => method === "token" && route !== "move",
  undefined,
);

const IN_A_HANDSHAKE: readonly Twist[] = [
  specific("a start that names an unknown KDF", "KDF-3", isStart, withFields({ kdf: "md5" })),
  specific(
    "a start that names the KDF external",
    "KDF-7",
    (route, { kdf }) => isStart(route) && kdf !== "external",
    withFields({ kdf: "external" }),
  ),
  specific(
    "a start that names a password's KDF",
    "KDF-7",
    (route, { kdf }) => isStart(route) && kdf === "external",
    withFields({ kdf: "test" }),
  ),
  specific("a start whose B is 0", "SRP-12", on("srpStart"), withFields({ B: toHex(PAD(0n)) })),
  specific("a start whose B is above N", "SRP-12", on("srpStart"), withFields({ B: toHex(PAD(N + 2n)) })),
  specific(
    "a start whose s is short",
    "HTTP-7",
    on("srpStart"),
    withField("s", (s) => s.slice(2)),
  ),
  specific(
    "a wrong M2",
    "SRP-13",
    on("srpFinish"),
    withField("M2", (M2) => flipped(M2, -1)),
  ),
  specific("a finish without M2", "SRP-13", on("srpFinish"), withFields({ M2: undefined })),
  specific(
    "a finish whose K is in upper case",
    "HTTP-7",
    on("tokenFinish"),
    withField("K", (K) => `A${K.slice(1).toUpperCase()}`),
  ),
];

/** So that a device which has the right SUK already shows whether it takes this one. */
const ofAnotherSuk = (WSUK: string): string => flipped(WSUK, 20);

const keysOf =
  (wrap: string): Twist["appliesTo"] =>
  (route, setup) =>
    route === "keys" && setup.wrap === wrap;

const IN_A_MESSAGE: readonly Twist[] = [
  specific("a WSUK that was altered under its HMAC", "WRAP-5", keysOf("hmac"), withField("WSUK", ofAnotherSuk)),
  specific(
    "a WSUK that was stripped of its HMAC",
    "WRAP-4",
    keysOf("hmac"),
    withField("WSUK", (WSUK) => `02${ofAnotherSuk(WSUK).slice(2, 98)}`),
  ),
  specific(
    "a WSUK of the hmac form",
    "WRAP-4",
    keysOf("bare"),
    withField("WSUK", (WSUK) => `01${ofAnotherSuk(WSUK).slice(2)}${"00".repeat(32)}`),
  ),
  specific(
    "a short RUK",
    "HTTP-7",
    on("keys"),
    withField("RUK", (RUK) => RUK.slice(2)),
  ),
  specific(
    "a short secret",
    "HTTP-7",
    on("stageReset"),
    withField("secret", (secret) => secret.slice(2)),
  ),
  specific(
    "a list with a flag that is a string",
    "HTTP-7",
    on("listAddresses"),
    withFields({ addresses: [{ address: "a@keywrap.test", verified: "false", recovery: true }] }),
  ),
  specific(
    "a certificate that is no string",
    "HTTP-7",
    on("signCertificate"),
    withField("certificate", (certificate) => [certificate]),
  ),
  specific("a redirect for the document", "MOVE-2", on("move"), redirect(302)),
  specific(
    "the document under status 404",
    "MOVE-1",
    on("move"),
    fromSuccess((body) => ({ status: 404, body })),
  ),
  specific("a document of another version", "MOVE-1", on("move"), withFields({ version: 2 })),
  specific(
    "a document that names a look-alike",
    "MOVE-1",
    on("move"),
    withField("movedTo", (origin) => `${origin}.other.example`),
  ),
];

/** One of each kind of answer that a client must not use. The checks of a first try have more of each. */
export const HOSTILE: readonly Twist[] = [
  ...FORGED_SEALS,
  ...ON_ANY_ROUTE,
  ...IN_A_HANDSHAKE,
  ...IN_A_MESSAGE,
  IMPOSTOR,
];
