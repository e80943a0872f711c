export type Value =
  null | boolean | number | string | Uint8Array | readonly Value[] | { readonly [key: string]: Value };

/** Where a value stands in a `Whole`, and how to make that whole with another value there, or with none. */
export interface Slot<Whole> {
  readonly path: string;
  put(value: Value | undefined): Whole;
}

/** An `address` is a URL, a host or a mailbox. It is never altered, since a client might go there. */
export type Kind = "group" | "opaque" | "number" | "flag" | "word" | "address";

export interface Field<Whole> extends Slot<Whole> {
  /** Its path without the indices of lists, which the same field of other items shares. */
  readonly place: string;
  readonly kind: Kind;
  /** Bytes for an opaque one. */
  readonly value: Value;
  /** Also for a group that was read from bytes. */
  readonly bytes?: Buffer;
  /** As it was written, if that was text. */
  readonly text?: string;
}

/** One way in which a value holds others. */
export type Parts<Whole> = readonly (readonly [value: Value, slot: Slot<Whole>])[];

const spell = (value: Value): string =>
  JSON.stringify(value, (_, part) => (part instanceof Uint8Array ? Buffer.from(part).toString("hex") : part));

export const sameValue = (a: Value, b: Value): boolean =>
  a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : spell(a) === spell(b);
