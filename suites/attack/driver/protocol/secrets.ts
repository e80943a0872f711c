import { createHash } from "node:crypto";
import { hashToken } from "../../../../src/crypto/account-keys.js";
import { fromHex, parseJson, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { findEncoded } from "../../../../src/harness/search/encodings.js";
import { digestsOf } from "../../../shared/secrets/fast-hashes.js";
import { dataOf } from "../../model/facts.js";
import { nameOf } from "../../model/narration.js";
import type { CredentialRecord, State } from "../../model/state.js";
import { type Piece, piecesIn, type Use } from "./loot.js";
import type { Scene } from "./scene.js";

/** A value of the history, and what it gives whoever finds it. */
export interface Secret {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly gives: readonly Omit<Piece, "source">[];
}

export function secretOf(name: string, bytes: Uint8Array, uses: readonly Use[], who?: Piece["who"]): Secret {
  return { name, bytes, gives: uses.map((use) => ({ use, value: toHex(bytes), who })) };
}

async function secretsOfPassword(scene: Scene, { who, number }: CredentialRecord): Promise<Secret[]> {
  const password = scene.password(number);
  const { K1, K2, C, PWK, MAC, SRPpw, S1 } = await scene.derive(who, password);
  const part = (name: string, bytes: Uint8Array, ...uses: Use[]): Secret =>
    secretOf(`${name} of password ${number}`, bytes, ["digest", ...uses], who);
  const accountKeys = [part("PWK", PWK, "PWK"), part("SRPpw", SRPpw, "SRPpw"), part("S1", S1, "S1")];
  const whole = part("C", C);
  return [
    { name: `password ${number}`, bytes: utf8(password), gives: [{ use: "password", value: password, who }] },
    ...Object.entries({ ...digestsOf(password), K1, K2, MAC }).map(([name, bytes]) => part(name, bytes)),
    { ...whole, gives: [whole, ...accountKeys].flatMap(({ gives }) => gives) },
    ...accountKeys,
    // A stored hash is worth a try as the token itself.
    part("H(S1)", hashToken(S1), "S1"),
  ];
}

/** Keys and plaintexts, which are all that a site's material could give away. */
export function secretsOfSites(scene: Scene, state: State): Secret[] {
  return [
    ...[...scene.userKeys].map(([fact, key]) => secretOf(nameOf(fact), fromHex(key), ["key"])),
    ...state.items.map((item) => secretOf(nameOf(dataOf(item)), fromHex(scene.plaintext(item)), ["plaintext"])),
  ];
}

/** The records that crossed the wire unsealed. A salt is no secret, and comes with its verifier. */
export function secretsOfSetup({ wire }: Scene): Secret[] {
  return wire.flatMap(({ route, request, who }) => {
    const pieces = route === "create" || route === "stageReset" ? piecesIn(parseJson(request), who, "") : [];
    const salts = pieces.filter(({ use }) => use === "salt");
    return pieces
      .filter(({ use }) => use === "WSUK" || use === "digest")
      .map((piece) => ({ name: piece.source, bytes: fromHex(piece.value), gives: [piece, ...salts] }));
  });
}

export async function secretsOfHistory(scene: Scene, state: State): Promise<Secret[]> {
  const ofPasswords = await Promise.all(state.records.map((record) => secretsOfPassword(scene, record)));
  return [...ofPasswords.flat(), ...secretsOfSites(scene, state)];
}

/** A code's hash is worth a try as the code itself. */
export function secretsOfMail({ codes }: Scene): Secret[] {
  const hashOf = (data: string | Uint8Array) => createHash("sha256").update(data).digest();
  return codes.flatMap(({ address, code }) => [
    secretOf(`a code mailed to ${address}`, fromHex(code), ["code"]),
    ...[code, fromHex(code)].map((form) => secretOf(`the hash of a code mailed to ${address}`, hashOf(form), ["code"])),
  ]);
}

/**
 * Stands in for an attacker who can parse any format: they get each secret that the bytes really hold, in any common
 * encoding, and no other.
 */
export function sift(bytes: Uint8Array, where: string, secrets: readonly Secret[]): Piece[] {
  return secrets.flatMap(({ name, bytes: secret, gives }) => {
    const encoding = findEncoded(bytes, secret);
    return encoding ? gives.map((piece) => ({ ...piece, source: `${name}, which ${where} holds as ${encoding}` })) : [];
  });
}
