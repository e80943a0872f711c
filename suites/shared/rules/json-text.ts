import { isObject } from "../../../src/crypto/bytes.js";

/** Stands in a message for bytes that are written as they are: a number beyond a double, or what is no JSON at all. */
export class RawJson {
  constructor(readonly bytes: Buffer) {}
}

export const raw = (...parts: (string | Uint8Array)[]): RawJson =>
  new RawJson(Buffer.concat(parts.map((part) => Buffer.from(part))));

/** The choices that JSON leaves to a writer. */
export interface JsonStyle {
  /** Stands round every value and key. */
  readonly space?: string;
  readonly reversesKeys?: boolean;
  quote?(text: string): string;
}

function partsOf(value: unknown, style: JsonStyle): (string | Buffer)[] {
  const { space = "", reversesKeys, quote = JSON.stringify } = style;
  const listed = (open: string, items: (string | Buffer)[][], close: string) => [
    space + open + space,
    ...items.flatMap((item, index) => (index > 0 ? [",", ...item] : item)),
    close + space,
  ];
  if (value instanceof RawJson) return [value.bytes];
  if (Array.isArray(value)) {
    const items = value.map((item) => partsOf(item, style));
    return listed("[", items, "]");
  }
  if (!isObject(value)) return [space + (typeof value === "string" ? quote(value) : String(value)) + space];
  const fields = Object.entries(value)
    .filter(([, inner]) => inner !== undefined)
    .map(([field, inner]) => [...partsOf(field, style), ":", ...partsOf(inner, style)]);
  return listed("{", reversesKeys ? fields.reverse() : fields, "}");
}

/** Like `JSON.stringify`, but it also takes a bigint or a `RawJson`. */
export const writeJson = (value: unknown, style: JsonStyle = {}): Buffer => raw(...partsOf(value, style)).bytes;

const SHOWN_AT_EACH_END = 40;

export const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A value for a failure's message: short, and in ASCII, so that look-alikes differ. */
export function show(value: unknown): string {
  const text = (
    value instanceof RawJson
      ? value.bytes.toString("latin1").replace(/[^ -~]/g, (byte) => escapeUnit(byte).replace("u00", "x"))
      : writeJson(value).toString()
  ).replace(/[^ -~]/g, escapeUnit);
  const isLong = text.length > 3 * SHOWN_AT_EACH_END;
  return isLong ? `${text.slice(0, SHOWN_AT_EACH_END)}…${text.slice(-2 * SHOWN_AT_EACH_END)}` : text;
}
