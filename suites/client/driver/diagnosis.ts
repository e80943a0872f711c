import { isDeepStrictEqual } from "node:util";
import type { AccountKeys } from "../../../src/crypto/account-keys.js";
import { fromHex, fromInteger, toHex } from "../../../src/crypto/bytes.js";
import { PAD } from "../../../src/crypto/srp.js";
import { groupBy } from "../../../src/harness/base/group-by.js";
import type { ViolationDetails } from "../../../src/harness/base/outcomes.js";
import { deriveChannelKeys, frameInputs, REQUEST } from "../../../src/protocol/channel.js";
import type { Credentials } from "../../../src/protocol/messages.js";
import type { RequestOf } from "../../../src/protocol/routes.js";
import type { Fields, LibraryOp } from "../../../src/vectors/format.js";
import { reference } from "../../../src/vectors/reference.js";
import type { Mistake } from "../../shared/mistakes/mistake.js";
import { explainFrame, mistakesIn, naming, resultOf, thoseThat } from "../../shared/mistakes/naming.js";
import { wrongPaths } from "../../shared/mistakes/paths.js";
import type { Claim, Note, UserKeys } from "./belongings.js";
import type { Call } from "./call.js";
import type { OpName, Setup } from "./device.js";
import type { HonestServer } from "./honest-server.js";

export const FIND_THE_STEP =
  "`keywrap explain` prints every intermediate value, and `keywrap vectors run` judges each step alone.";

// The suite knows every secret of its own server, so it tries known mistakes on what a client sent, offline.

async function explainSeal(call: Call, honest: HonestServer): Promise<ViolationDetails> {
  const { envelope, path } = call;
  const keys = envelope && honest.channelKeys(envelope.loginId);
  const isIts = ([name, K]: readonly [string, Uint8Array]) =>
    name === "K" && isDeepStrictEqual(deriveChannelKeys(K), keys);
  const K = keys && honest.sharedSecrets().findLast(isIts)?.[1];
  if (!K || !envelope) return {};
  const frame = { ...envelope, K: toHex(K), method: "POST", path, status: REQUEST };
  const { target, headers, pin } = call.request;
  for (const { path: wrong, diagnosis } of wrongPaths(path, `${pin ? "https" : "http"}://${headers.host}`, target)) {
    if (await resultOf({ handlers: reference }, "openFrame", { ...frame, path: wrong })) return { diagnosis };
  }
  const inputs = Object.entries(frameInputs(keys, { ...frame, loginId: fromHex(envelope.loginId) }));
  const lines = [["K", K] as const, ...inputs].map(([name, value]) => `\n${name} = ${toHex(value)}`);
  return {
    diagnosis: await explainFrame(frame, envelope.sealed),
    hint: `Compare these with what the client gave AES-GCM for that request (spec/channel.md#frames):${lines.join("")}`,
  };
}

async function explainProof(finish: Call, start: Call | undefined, { lastHandshake }: HonestServer) {
  const [sent, method] = [finish.messageIfTo("srpFinish"), start?.messageIfTo("srpStart")?.method];
  if (!sent || !method || !lastHandshake || sent.M1 === toHex(lastHandshake.M1)) return undefined;
  const { I, s, v, b } = lastHandshake;
  const request = { ...sent, method, accountId: I, s: toHex(s), v: toHex(PAD(v)), b: toHex(fromInteger(b, 32)) };
  const ofFormulas = mistakesIn("srpClient").filter(({ breaks, handlers }) => breaks === "SRP-1" && handlers.srpServer);
  return naming(await thoseThat(ofFormulas, (mistake) => resultOf(mistake, "srpServer", request)));
}

function explainConflict({ previousWSUK, credentials }: RequestOf<"changePassword">): string | undefined {
  if (previousWSUK !== credentials.WSUK) return undefined;
  return "previousWSUK is the WSUK of the new record. Send the one that /v1/account/keys gave.";
}

async function explainCalls(calls: readonly Call[], honest: HonestServer): Promise<ViolationDetails> {
  const last = calls.at(-1);
  if (last?.isSealed && !last.plaintext) return explainSeal(last, honest);
  const change = last?.messageIfTo("changePassword");
  if (change) return { diagnosis: explainConflict(change) };
  if (last?.route !== "srpFinish") return {};
  const start = calls.findLast(({ route }) => route === "srpStart");
  return { diagnosis: await explainProof(last, start, honest) };
}

const OPENING_OPS: readonly OpName[] = ["create", "login", "stageReset"];

/** For an op that was refused after these calls, though it has to work. */
export async function explainRefusal(
  op: OpName,
  { method }: Setup,
  calls: readonly Call[],
  honest: HonestServer,
): Promise<ViolationDetails> {
  if (calls.length > 0 || !OPENING_OPS.includes(op)) return explainCalls(calls, honest);
  const pins = ", whose key has the pin that `open` gave: the SHA-256 of its SubjectPublicKeyInfo in DER (TOKEN-6)";
  return { seen: `no request reached the server${method === "token" ? pins : ""}` };
}

/** Whether `ops`, each fed what those before it gave, end in `answer` for a client with these handlers of its own. */
async function endsIn(
  answer: Fields,
  ops: readonly LibraryOp[],
  given: Fields,
  own: Mistake["handlers"] = {},
): Promise<boolean> {
  let known = given;
  for (const op of ops) {
    const result = await resultOf({ handlers: { ...reference, ...own } }, op, known);
    if (!result) return false;
    known = { ...known, ...result, ...(op === "domainKey" && { domainKey: result.key }) };
  }
  return Object.entries(answer).every(([name, value]) => known[name] === value);
}

/** Names the mistake with which `ops` give this wrong answer. One that is made in several of them counts as one. */
export async function explainAnswer(
  ops: readonly LibraryOp[],
  given: Fields,
  answer: Fields,
): Promise<string | undefined> {
  const alike = [...groupBy(new Set(ops.flatMap(mistakesIn)), ({ does }) => does).values()];
  const throughout = alike.flatMap((group) =>
    group.length > 1 ? { ...group[0], handlers: Object.assign({}, ...group.map(({ handlers }) => handlers)) } : [],
  );
  return naming(
    await thoseThat([...alike.flat(), ...throughout], ({ handlers }) => endsIn(answer, ops, given, handlers)),
  );
}

/** For a record whose verifier or hash is not the claim's. Each mistake takes a stretch, so only under a cheap KDF. */
export async function explainRecord(
  claim: Claim & { readonly address?: string },
  { kdf, srp, token }: Credentials,
): Promise<string | undefined> {
  if (kdf !== "test" && kdf !== "external") return undefined;
  const toKeys = [...("C" in claim ? [] : ["stretch" as const]), "accountKeys" as const];
  const ops = [...toKeys, srp ? ("srpVerifier" as const) : ("tokenHash" as const)];
  const given = { ...claim, kdf, s: srp?.s };
  const answer = srp ? { v: srp.v } : { hash: token?.hash };
  if (claim.address && (await endsIn(answer, ops, { ...given, accountId: claim.address }))) {
    return "The record is made with the address in place of the account ID, which alone salts the stretch and is SRP's I.";
  }
  return explainAnswer(ops, given, answer);
}

/** For a WSUK whose HMAC is wrong. What it holds can still be read. */
export async function explainWrap({ PWK, MAC }: AccountKeys, WSUK: string): Promise<string | undefined> {
  const keys = { PWK: toHex(PWK), MAC: toHex(MAC) };
  const opened = await resultOf({ handlers: reference }, "unwrapBare", { ...keys, WSUK: `02${WSUK.slice(2, 98)}` });
  return explainAnswer(["wrap"], { ...keys, ...opened, IV: WSUK.slice(2, 34) }, { WSUK });
}

/** For site data that does not open. */
export async function explainNote({ SUK, RUK }: UserKeys, { stored, data }: Note): Promise<string | undefined> {
  const { ciphertext, ...place } = stored;
  const ops = ["domainKey", "encryptSiteData"] as const;
  const given = { ...place, data, nonce: ciphertext.slice(20, 44) };
  const [own, other] = place.category === "secure" ? [SUK, RUK] : [RUK, SUK];
  if (await endsIn({ ciphertext }, ops, { ...given, userKey: other })) {
    return "It opens under the other user key: Secure data takes SUK, and Recoverable data takes RUK.";
  }
  return explainAnswer(ops, { ...given, userKey: own }, { ciphertext });
}
