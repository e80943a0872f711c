import { isObject } from "../../../src/crypto/bytes.js";
import type { Messages } from "../../../src/protocol/messages.js";
import { escapeUnit, type JsonStyle, raw, writeJson } from "./json-text.js";
import { ENTRY, FIELD_NAMES, placesOf } from "./places.js";
import { inOtherCases } from "./shapes.js";

/** Writes a message in a way that must not change what it means. */
export type Writer = (honest: object, message: keyof Messages) => Buffer;

/** spec/http.md lets a server refuse more. */
export const MOST_LEVELS = 16;

/** Adds fields to the object and to each one inside it, before and after its own. Those that the schema names are left out. */
export const adding =
  (extra: (known: string[], level: number) => object): Writer =>
  (honest, message) => {
    const places = placesOf(message);
    const extend = (value: unknown, path: string[]): unknown => {
      if (Array.isArray(value)) return value.map((entry) => extend(entry, [...path, ENTRY]));
      if (!isObject(value)) return value;
      const known = places.filter((place) => place.path.slice(0, -1).join() === path.join()).map(({ field }) => field);
      const unknown = Object.entries(extra(known, path.length + 1)).filter(([field]) => !known.includes(field));
      const own = Object.entries(value).map(([field, inner]) => [field, extend(inner, [...path, field])]);
      return Object.fromEntries([...unknown.slice(0, 1), ...own, ...unknown.slice(1)]);
    };
    return writeJson(extend(honest, []));
  };

const each = (names: readonly string[], value: unknown) => Object.fromEntries(names.map((name) => [name, value]));

export const nested = (levels: number, [open, close] = ["[", "]"]) =>
  raw(open.repeat(levels - 1), "{}", close.repeat(levels - 1));

export const UNKNOWN_FIELDS: Readonly<Record<string, Writer>> = {
  "unknown fields of every type": adding((known, level) => ({
    // A reader that searches the text for a name meets these first.
    "x-object": { ...each(known, 0), text: JSON.stringify(each(known, "0")) },
    "x-list": [1, null, "é", [], {}],
    "x-null": null,
    "x-true": true,
    "x-empty": "",
    "x-text": `\0\x7f\u0085\ufffd\u2028😀${"[{".repeat(MOST_LEVELS + 1)}//*\\"\\`,
    "x-many": Array(2 * MOST_LEVELS).fill([]),
    // Past the sizes that a parser's own buffers and counts often have.
    ...(level === 1 && {
      [`x-${"k".repeat(300)}`]: Array(300).fill(0),
      ...each(
        Array.from({ length: 130 }, (_, index) => index.toString(36).padStart(2, "_")),
        0,
      ),
    }),
  })),
  "unknown fields that hold large, small and negative numbers": adding(() => ({
    "x-wide": 2n ** 64n,
    // RFC 8259 lets a parser refuse what lies beyond a double.
    "x-numbers": raw(
      `[${"9".repeat(100)},-${2n ** 63n + 1n},1e308,1.5E-300,1e-400,1e007,2.5e+3,-0,-0.5,0.${"3".repeat(40)}]`,
    ),
  })),
  [`unknown fields that nest to ${MOST_LEVELS} levels`]: adding((_known, level) => ({
    "x-arrays": nested(MOST_LEVELS - level),
    "x-objects": nested(MOST_LEVELS - level, ['{"x":', "}"]),
  })),
  "unknown fields whose names are known ones in another case, or mean something to a binder": adding((known) => ({
    ...each(["", "é", "$type", "@type", "$ref", "class", "constructor", "__proto__", "toString"], "x"),
    ...each(
      known.flatMap((name) => [...inOtherCases(name), `${name} `, `_${name}`, `${name}2`]),
      [0],
    ),
  })),
  "the names of other messages' fields, with values of the wrong type": adding(() => each(FIELD_NAMES, [[]])),
};

/** Only the ends of a long string are escaped, or the body would outgrow the least limit. */
const escaping = (spell: (unit: string) => string) => (text: string) => {
  const spelled = (part: string) => part.replace(/./gs, spell);
  const isLong = text.length > 64 && /^\w*$/.test(text);
  return `"${isLong ? spelled(text.slice(0, 4)) + text.slice(4, -4) + spelled(text.slice(-4)) : spelled(text)}"`;
};

const inStyle =
  (style: JsonStyle): Writer =>
  (honest) =>
    writeJson({ ...honest, "x-escapes": '"\\/\b\f\n\r\té😀' }, style);

export const JSON_FORMS: Readonly<Record<string, Writer>> = {
  "white space of each kind round every token, and the keys reversed": inStyle({
    space: " \t\r\n",
    reversesKeys: true,
  }),
  "\\u escapes in keys and values": inStyle({ quote: escaping(escapeUnit) }),
  "the short escapes, and \\u escapes in upper case": inStyle({
    quote: escaping((unit) =>
      /["\\/\b\f\n\r\t]/.test(unit)
        ? JSON.stringify(unit).slice(1, -1).replace("/", "\\/")
        : `\\u${escapeUnit(unit).slice(2).toUpperCase()}`,
    ),
  }),
};
