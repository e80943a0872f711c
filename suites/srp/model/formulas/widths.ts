import { concat, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import type { Step, Value } from "./terms.js";

/**
 * How a value is written into a hash: see spec/srp-libraries.md#widths. `MIN1` is `MIN` with one byte left of 0, which
 * matters to forged proofs alone. `SENT` only describes a library: in one login it is `PAD` or `MIN`.
 */
export type Width = "PAD" | "MIN" | "TRIM" | "SIGNED" | "SIGNPAD" | "SENT" | "MIN1";

/** What is hashed: the bytes, or their hex text in lower or upper case. */
export type Spelling = "bytes" | "hex" | "HEX";

/** One value in one formula, such as `u.A`. */
export type Slot = `${Step}.${Value}`;

export const stepOf = (place: Step | Slot): Step => place.split(".")[0] as Step;
export const valueIn = (slot: Slot): Value => slot.split(".")[1] as Value;

/** The widths that no exchange has ruled out, the likeliest first. An absent slot may have any. */
export type Widths = Readonly<Partial<Record<Slot, readonly Width[]>>>;

export type Write = (slot: Slot, bytes: Uint8Array, spelling: Spelling) => Uint8Array;

export const isSigned = (width: Width): boolean => width === "SIGNED" || width === "SIGNPAD";
export const hasTopBit = (bytes: Uint8Array | undefined): boolean => (bytes?.[0] ?? 0) >= 0x80;

export const allWidths = (spelling: Spelling): readonly Width[] =>
  spelling === "bytes" ? ["PAD", "MIN", "SIGNED", "SIGNPAD"] : ["PAD", "MIN", "TRIM", "SIGNED", "SIGNPAD"];

/** A sign byte is named only once it was seen, and does not keep open what a leading zero has shown. */
export function settledWidth(open: readonly Width[] = []): Width | undefined {
  const unsigned = open.filter((width) => !isSigned(width));
  const [width, ...others] = unsigned.length > 0 ? unsigned : open;
  return others.length === 0 ? width : undefined;
}

export function written(bytes: Uint8Array, spelling: Spelling, width: Width): Uint8Array {
  let kept = bytes;
  if (width !== "PAD" && width !== "SIGNPAD") {
    const first = bytes.findIndex((byte) => byte !== 0);
    kept = bytes.subarray(first >= 0 ? first : bytes.length - (width === "MIN" ? 0 : 1));
  }
  if (isSigned(width) && hasTopBit(kept)) kept = concat(Uint8Array.of(0), kept);
  if (spelling === "bytes") return kept;
  const digits = width === "TRIM" ? toHex(kept).replace(/^0/, "") : toHex(kept);
  return utf8(spelling === "HEX" ? digits.toUpperCase() : digits);
}

/** One way in which a library may have computed something, and the widths that it would prove. */
export type Reading<Result> = Result & { readonly widths: Widths };

/**
 * Runs `compute` once for each choice of open widths that changes what it writes. With no leading zero and no top bit,
 * that is once. Without `signs`, a sign byte is supposed only where nothing else is open.
 */
export function readings<Result extends object>(
  open: Widths,
  compute: (write: Write) => Result,
  signs = true,
): Reading<Result>[] {
  const pending = [open];
  const found: Reading<Result>[] = [];
  for (let widths of pending) {
    const result = compute((slot, bytes, spelling) => {
      const first = bytes[0] ?? 0;
      if (first >= 0x10 && first < 0x80) return written(bytes, spelling, "PAD");
      const byLength = new Map<number, [Width, ...Width[]]>();
      for (const width of widths[slot] ?? allWidths(spelling)) {
        const length = first >= 0x80 ? Number(isSigned(width)) : written(bytes, spelling, width).length;
        const alike = byLength.get(length);
        if (alike) alike.push(width);
        else byLength.set(length, [width]);
      }
      const [taken = ["PAD"], ...others] = byLength.values();
      for (const other of others) if (signs || !other.every(isSigned)) pending.push({ ...widths, [slot]: other });
      if (others.length > 0) widths = { ...widths, [slot]: taken };
      return written(bytes, spelling, taken[0]);
    });
    found.push({ ...result, widths });
  }
  return found;
}
