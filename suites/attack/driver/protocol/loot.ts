import { isObject } from "../../../../src/crypto/bytes.js";
import type { Owner } from "../../model/steps.js";
import type { Line } from "./caller.js";

/** What a value is good for. */
export type Use =
  | "password"
  /** Logs in under `token`. */
  | "S1"
  | "SRPpw"
  | "PWK"
  /** Worth comparing with what a guess gives: a verifier, H(S1), any other value that might be one. */
  | "digest"
  | "salt"
  | "WSUK"
  /** A user key or a domain key. */
  | "key"
  | "code"
  | "plaintext";

export interface Piece {
  readonly use: Use;
  /** Hex, but for a password. */
  readonly value: string;
  readonly who?: Owner;
  /** For a report, such as "S1, which the dump holds as hex". */
  readonly source: string;
}

/** Only what was really taken from the target, or handed over by a gain. */
export class Loot {
  readonly #pieces = new Map<string, Piece>();
  readonly lines: { readonly who: Owner; readonly line: Line; readonly source: string }[] = [];
  /** By the item's number. */
  readonly ciphertexts = new Map<number, Uint8Array>();

  get size(): number {
    return this.#pieces.size + this.lines.length + this.ciphertexts.size;
  }

  add(...pieces: Piece[]): void {
    for (const piece of pieces) {
      const id = `${piece.use} ${piece.who} ${piece.value}`;
      if (!this.#pieces.has(id)) this.#pieces.set(id, piece);
    }
  }

  /** With `who`, leaves out what is known to be another owner's. */
  all(use: Use, who?: Owner): Piece[] {
    return [...this.#pieces.values()].filter((piece) => piece.use === use && (!who || (piece.who ?? who) === who));
  }

  find(use: Use, value: string): Piece | undefined {
    return this.all(use).find((piece) => piece.value === value);
  }
}

const USES_OF_FIELDS = new Map<string, readonly Use[]>([
  ["WSUK", ["WSUK"]],
  ["previousWSUK", ["WSUK"]],
  ["RUK", ["key"]],
  ["s", ["salt"]],
  ["v", ["digest"]],
  ["hash", ["digest", "S1"]],
  ["S1", ["digest", "S1"]],
]);

/** What a message of the protocol shows to whoever can read it. */
export function piecesIn(message: unknown, who: Owner, where: string): Piece[] {
  if (!isObject(message)) return [];
  return Object.entries(message).flatMap(([field, value]) => {
    if (typeof value !== "string" || !/^(?:[0-9a-f]{2}){32,256}$/.test(value)) return piecesIn(value, who, where);
    return (USES_OF_FIELDS.get(field) ?? []).map((use) => ({ use, value, who, source: `${field}${where}` }));
  });
}
