import { bytesToHex, hexToBytes, isBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { CryptoError } from "./errors.js";

export { concatBytes as concat, randomBytes } from "@noble/hashes/utils.js";
export { hexToBytes as fromHex, utf8ToBytes as utf8 };

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** Node's own is four times as fast. */
export function toHex(bytes: Uint8Array): string {
  if (!globalThis.Buffer || !isBytes(bytes)) return bytesToHex(bytes);
  return globalThis.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** Given a string, Node would encrypt its UTF-8, and a browser no bytes at all. */
export function requireBytes(name: string, bytes: Uint8Array): void {
  if (!isBytes(bytes)) throw new CryptoError("invalid-argument", `${name} must be a Uint8Array`);
}

export function requireLength(name: string, bytes: Uint8Array, length: number): void {
  requireBytes(name, bytes);
  if (bytes.length !== length) {
    throw new CryptoError("invalid-length", `${name} must be ${length} bytes, not ${bytes.length}`);
  }
}

/** Reads big-endian bytes. */
export function toInteger(bytes: Uint8Array): bigint {
  return bytes.length === 0 ? 0n : BigInt(`0x${toHex(bytes)}`);
}

/** Big-endian bytes, padded on the left to `length`; without it, as few as hold the value. */
export function fromInteger(value: bigint, length = 0): Uint8Array {
  const digits = value.toString(16);
  if (length > 0 && digits.length > 2 * length) throw new RangeError(`The integer does not fit ${length} bytes`);
  return hexToBytes(digits.padStart(Math.max(2 * length, digits.length + (digits.length % 2)), "0"));
}

/** Parses UTF-8 JSON, or gives `undefined`. */
export function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(strictUtf8.decode(bytes));
  } catch {
    return undefined;
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
