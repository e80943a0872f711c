import { Library, type SrpOps } from "./library.js";

/** Without leading zero bytes, or without leading zero digits. */
export type Shortening = "MIN" | "TRIM";

const ZEROS: Record<Shortening, RegExp> = { MIN: /^(00)+/, TRIM: /^0+/ };

/** Sends one value as a library that writes big integers does. */
export class ShortWire extends Library {
  constructor(
    { adapter, scope }: Library,
    readonly field: "A" | "B" | "M1" | "M2",
    readonly shortening: Shortening,
  ) {
    super(adapter, scope);
  }

  override call<Name extends keyof SrpOps>(op: Name, fields: SrpOps[Name]["request"]) {
    const short = Object.entries(fields).map(([name, value]) => [
      name,
      name === this.field ? String(value).replace(ZEROS[this.shortening], "") : value,
    ]);
    return super.call(op, Object.fromEntries(short) as SrpOps[Name]["request"]);
  }
}
