import { isDeepStrictEqual } from "node:util";
import { fromInteger, toHex } from "../../src/crypto/bytes.js";
import { PAD } from "../../src/crypto/srp.js";
import { deriveChannelKeys, REQUEST } from "../../src/protocol/channel.js";
import type { Credentials } from "../../src/protocol/messages.js";
import type { Fields, LibraryOp } from "../../src/vectors/format.js";
import { reference } from "../../src/vectors/reference.js";
import type { Mistake } from "../vectors/mistakes/mistake.js";
import { explainFrame, mistakesIn, naming, resultOf, thoseThat } from "../vectors/mistakes/naming.js";
import type { Call } from "./call.js";
import type { HonestServer } from "./honest-server.js";
import type { Claim } from "./records.js";

// The suite knows every secret of its own server, so it tries known mistakes on what a client sent, offline.

async function explainSeal({ envelope, path }: Call, honest: HonestServer): Promise<string | undefined> {
  const keys = envelope && honest.channelKeys(envelope.loginId);
  const isIts = ([name, K]: readonly [string, Uint8Array]) =>
    name === "K" && isDeepStrictEqual(deriveChannelKeys(K), keys);
  const K = keys && honest.sharedSecrets().findLast(isIts)?.[1];
  return (
    K && envelope && explainFrame({ ...envelope, K: toHex(K), method: "POST", path, status: REQUEST }, envelope.sealed)
  );
}

async function explainProof(finish: Call, start: Call | undefined, { lastHandshake }: HonestServer) {
  const [sent, method] = [finish.messageIfTo("srpFinish"), start?.messageIfTo("srpStart")?.method];
  if (!sent || !method || !lastHandshake || sent.M1 === toHex(lastHandshake.M1)) return undefined;
  const { I, s, v, b } = lastHandshake;
  const request = { ...sent, method, accountId: I, s: toHex(s), v: toHex(PAD(v)), b: toHex(fromInteger(b, 32)) };
  const ofFormulas = mistakesIn("srpClient").filter(({ breaks, handlers }) => breaks === "SRP-1" && handlers.srpServer);
  return naming(await thoseThat(ofFormulas, (mistake) => resultOf(mistake, "srpServer", request)));
}

/** For an op that was refused, though it has to work. */
export async function explainCalls(calls: readonly Call[], honest: HonestServer): Promise<string | undefined> {
  const last = calls.at(-1);
  if (last?.isSealed && !last.plaintext) return explainSeal(last, honest);
  if (last?.route !== "srpFinish") return undefined;
  return explainProof(
    last,
    calls.findLast(({ route }) => route === "srpStart"),
    honest,
  );
}

/** What a client with this mistake would work out of the claim, up to and including the op `last`. */
async function derived({ handlers }: Mistake, given: Fields, last: LibraryOp): Promise<Fields | undefined> {
  let known = given;
  for (const op of [...("C" in given ? [] : ["stretch" as const]), "accountKeys" as const, last]) {
    const result = await resultOf({ handlers: { ...reference, ...handlers } }, op, known);
    if (!result) return undefined;
    known = { ...known, ...result };
  }
  return known;
}

/** For a record whose verifier or hash is not the claim's. Each mistake takes a stretch, so only under a cheap KDF. */
export async function explainRecord(claim: Claim, { kdf, srp, token }: Credentials): Promise<string | undefined> {
  if (kdf !== "test" && kdf !== "external") return undefined;
  const [op, field, sent] = srp
    ? (["srpVerifier", "v", srp.v] as const)
    : (["tokenHash", "hash", token?.hash] as const);
  const candidates = new Set((["stretch", "accountKeys", op] as const).flatMap(mistakesIn));
  const fits = async (mistake: Mistake) => (await derived(mistake, { ...claim, kdf, s: srp?.s }, op))?.[field] === sent;
  return naming(await thoseThat([...candidates], fits));
}

/** For a library op that gave a wrong answer. */
export async function explainAnswer(op: LibraryOp, request: Fields, answer: Fields): Promise<string | undefined> {
  const fits = async (mistake: Mistake) => {
    const result = await resultOf(mistake, op, request);
    return result && Object.entries(answer).every(([name, value]) => result[name] === value);
  };
  return naming(await thoseThat(mistakesIn(op), fits));
}
