import { nameOfRequest, type WireExchange, wireBytes } from "../../../src/harness/network/wire.js";
import { leaksAmong } from "../../shared/secrets/leaks.js";
import { answersOf, decodedBytes, opaqueIn, requestsOf } from "../driver/shapes/messages.js";

export type Sought = readonly (readonly [what: string, value: Uint8Array | string])[];

export interface Leak {
  readonly what: string;
  readonly encoding: string;
  /** The request, such as "POST /login". */
  readonly where: string;
}

/** A long key, and each half of it that is still too long to turn up by chance. */
export function withHalves(what: string, key: Uint8Array): Sought {
  const halves = [key.subarray(0, key.length >> 1), key.subarray(key.length >> 1)];
  const telling = halves.filter((half) => new Set(half).size >= 8);
  return [[what, key], ...telling.map((half) => [`Half of ${what.replace(/^The/, "the")}`, half] as const)];
}

const haystackOf = (exchanges: readonly WireExchange[]): Buffer =>
  Buffer.concat([wireBytes(exchanges), decodedBytes([...requestsOf(exchanges), ...answersOf(exchanges)])]);

/** Those of the secrets that some exchanges hold, be it under several layers of encoding. */
export function findLeaks(exchanges: readonly WireExchange[], sought: Sought): Leak[] {
  const secrets = sought.map(([what, value]) => ({ what, value }));
  return leaksAmong(exchanges, haystackOf, secrets).map(({ secret: { what }, encoding, message }) => ({
    what,
    encoding,
    where: message ? nameOfRequest(message.request) : "several requests",
  }));
}

/** The ciphertexts that a client sent for data of this many random bytes: no shorter value can hold them. */
export const carriersIn = (exchanges: readonly WireExchange[], dataBytes: number): Buffer[] =>
  requestsOf(exchanges).flatMap((request) =>
    opaqueIn(request).flatMap(({ bytes }) => (bytes.length >= dataBytes ? [bytes] : [])),
  );

/** Longer than any key or token, so that its ciphertext stands out on the wire. */
export const LONG_DATA_BYTES = 640;

const middleOf = (bytes: Buffer): Buffer => bytes.subarray(bytes.length >> 1, (bytes.length >> 1) + 24);

export const carries = (bytes: Buffer, carriers: readonly Buffer[]): boolean =>
  carriers.some((carrier) => bytes.includes(middleOf(carrier)));
