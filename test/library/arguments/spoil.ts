import { runInNewContext } from "node:vm";
import fc from "fast-check";

const kindOf = (value) =>
  ArrayBuffer.isView(value) ? "bytes" : Array.isArray(value) ? "list" : value === null ? "null" : typeof value;
const bare = (key) => key.replace(/\?$/, "");

const ANYTHING = [
  ...[undefined, null, Number.NaN, Number.POSITIVE_INFINITY, 0, 1, 1n, true, false, "", "true", "constructor"],
  ...[Symbol("a"), Date.now, {}, Object.create(null), []],
  ...fc.sample(fc.anything({ maxDepth: 1 }), { seed: 13, numRuns: 12 }),
];

/** Of the honest value's own kind, or a value that JavaScript would turn into it. */
const LOOK_ALIKES = {
  string: (text) => [new String(text), [text], { toString: () => text }, Buffer.from(text)],
  number: (number) => [String(number), new Number(number), [number], new Date(number), Number.NaN, -1, 1 / 0],
  boolean: (flag) => [String(flag), new Boolean(flag)],
  bytes: (bytes) => [
    ...[[...bytes], { ...bytes, length: bytes.length }, "a".repeat(bytes.length), Uint8Array.from(bytes).buffer],
    ...[Uint16Array.from(bytes), Int8Array.from(bytes), Object.create(Uint8Array.prototype), transferred(bytes)],
  ],
  list: (list) => [list.join(), new Set(list), [undefined], new Array(1), [1], [list]],
  object: (object) => [new Map(Object.entries(object)), new Date(0), new String("a"), JSON.stringify(object)],
  function: () => [],
};

function transferred(bytes) {
  const copy = Uint8Array.from(bytes);
  structuredClone(copy, { transfer: [copy.buffer] });
  return copy;
}

const ENUMS = ["kdf", "floor", "form", "wrap", "method", "category", "algorithm"];

function wrongValues(name, honest, isOptional) {
  const kind = kindOf(honest);
  const values = [
    ...ANYTHING.filter((value) => kindOf(value) !== kind && !(isOptional && value === undefined)),
    ...LOOK_ALIKES[kind](honest),
    ...[Promise.resolve(honest)],
    ...(ENUMS.includes(name) ? ["", "constructor", "__proto__", "toString", `${honest} `] : []),
  ];
  // It is a command or a switch.
  return name === "restart" ? values.filter((value) => typeof value !== "string") : values;
}

/** The fields as they are passed: with no `?` in their names, and `convert` applied to each value. */
export function plain(fields, convert = (value) => value) {
  const each = (value) => (kindOf(value) === "object" ? plain(value, convert) : convert(value));
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [bare(key), each(value)]));
}

/** Each way to spoil one field, at any depth, with the words that its refusal has to hold. */
export function* spoilt(fields, isOptional = (_name) => false, required = undefined) {
  for (const [key, honest] of Object.entries(fields)) {
    const name = bare(key);
    const withValue = (value) => ({ ...plain(fields), [name]: value });
    for (const value of wrongValues(name, honest, key !== name || isOptional(name))) {
      yield { fields: withValue(value), words: name, value };
    }
    if (kindOf(honest) !== "object") continue;
    for (const inner of spoilt(honest, (field) => name === "options" && field !== required)) {
      yield { ...inner, fields: withValue(inner.fields) };
    }
    for (const [field, value] of Object.entries(plain(honest))) {
      // A public key is the issuer's document, and an optional field of a problem is the server's.
      if (name === "issuerKey" || !(field in honest)) continue;
      const { [field]: _, ...others } = plain(honest);
      yield { fields: withValue({ ...others, [`${field}x`]: value }), words: `Did you mean "${field}"?`, value: field };
    }
    if (name === "options" && Object.keys(honest).length > 0) {
      for (const field of ["somethingElse", "constructor"]) {
        yield { fields: withValue({ ...honest, [field]: true }), words: field, value: field };
      }
    }
  }
}

const ForeignBuffer = runInNewContext("(class Buffer extends Uint8Array {})");

/** A Buffer that starts inside its memory, from another realm: what a test in jest's sandbox passes. */
export const withForeignBytes = (fields) =>
  plain(fields, (value) => (kindOf(value) === "bytes" ? new ForeignBuffer([0, ...value]).subarray(1) : value));
