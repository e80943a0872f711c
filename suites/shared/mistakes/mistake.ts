import { concat, fromInteger, toInteger } from "../../../src/crypto/bytes.js";
import type { Library, VectorCase } from "../../../src/vectors/format.js";

/** Something that a careful person gets wrong, as code that gets it wrong in the same way. */
export interface Mistake {
  /** A stable path, which is also that of its mutant under `library/`. */
  readonly id: string;
  /** Completes "a library that …". */
  readonly does: string;
  /** Tells apart mistakes that a diagnosis words alike, as in "in M1 alone". */
  readonly where?: string;
  readonly breaks: string;
  /** The ops in which it shows. */
  readonly handlers: Partial<Library>;
  /** It shows on ordinary input too. */
  readonly always?: boolean;
  /** It shows only with the `standard` or the `strong` KDF, where trying a mistake takes seconds. */
  readonly atFullCost?: boolean;
  /** For a mistake that refuses all valid cases of an op: the fields that turn one into what it would accept. */
  readonly probe?: { readonly op: keyof Library; changes(vector: VectorCase): object | Promise<object> };
}

export function mistake(id: string, breaks: string, does: string, handlers: Mistake["handlers"]): Mistake {
  return { id, breaks, does, handlers };
}

export const always = (...mistakes: Mistake[]): Mistake[] => mistakes.map((each) => ({ ...each, always: true }));

/** What a C string keeps. */
export const upToZero = (bytes: Uint8Array): Uint8Array =>
  bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;

/** What a big integer keeps. */
export const withoutLeadingZeros = (bytes: Uint8Array): Uint8Array =>
  bytes.subarray(Math.max(0, bytes.findIndex(Boolean)));

export const signed = (bytes: Uint8Array): bigint => BigInt.asIntN(8 * bytes.length, toInteger(bytes));

/** What is left of bytes that were read as a signed number, once the sign is dropped. */
export const withoutSign = (bytes: Uint8Array): Uint8Array =>
  signed(bytes) < 0n ? fromInteger(-signed(bytes), bytes.length) : bytes;

/** What a positive number gains in two's complement. */
export const withSignByte = (bytes: Uint8Array): Uint8Array =>
  signed(bytes) < 0n ? concat(new Uint8Array(1), bytes) : bytes;

/** What a copy into a zeroed buffer of `length` bytes keeps, in hex. */
export const fitted = (hex: string, length: number): string => hex.padEnd(2 * length, "0").slice(0, 2 * length);
