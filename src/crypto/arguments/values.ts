import { CryptoError } from "../errors.js";
import { mismatch } from "./kinds.js";
import { suggestion } from "./suggest.js";

/** Gives an argument from a caller without types as its type, or throws an error that names it. */
export type Check<Value> = (name: string, value: unknown) => Value;

export const invalidArgument = (message: string): CryptoError => new CryptoError("invalid-argument", message);

export function ofType<Value>(wanted: string, fits: (value: unknown) => boolean): Check<Value> {
  return (name, value) => {
    if (!fits(value)) throw invalidArgument(mismatch(name, wanted, value));
    return value as Value;
  };
}

/** Narrows a check to the values that are `wanted`. */
export function where<Value>(check: Check<Value>, wanted: string, holds: (value: Value) => boolean): Check<Value> {
  return (name, value) => {
    const checked = check(name, value);
    if (!holds(checked)) throw invalidArgument(`${name} must be ${wanted}`);
    return checked;
  };
}

export const text = ofType<string>("a string", (value) => typeof value === "string");
export const flag = ofType<boolean>("true or false", (value) => typeof value === "boolean");
const anyNumber = ofType<number>("a number", (value) => typeof value === "number" && !Number.isNaN(value));
const anyList = ofType<unknown[]>("an array", Array.isArray);
// Not `instanceof`, which fails for bytes from another realm.
const anyBytes = ofType<Uint8Array>(
  "a Uint8Array",
  (value) => ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === "Uint8Array",
);

export const callback = <Signature>(): Check<Signature> => ofType("a function", (value) => typeof value === "function");

export const number = (wanted: string, holds: (value: number) => boolean): Check<number> =>
  where(anyNumber, wanted, (value) => Number.isFinite(value) && holds(value));

/** Gives a view of this realm, which every library takes. */
export const bytes: Check<Uint8Array> = (name, value) => {
  const { buffer, byteOffset, length } = anyBytes(name, value);
  try {
    return new Uint8Array(buffer, byteOffset, length);
  } catch {
    throw invalidArgument(`${name} has lost its bytes: its buffer was transferred`);
  }
};

export function oneOf<Name extends string>(wanted: string, names: readonly Name[]): Check<Name> {
  return (name, value) => {
    if (names.includes(value as Name)) return value as Name;
    const choice = `${wanted} (${names.join(", ")})`;
    if (typeof value !== "string") throw invalidArgument(mismatch(name, choice, value));
    throw invalidArgument(`${name} must be ${choice}, but it is none of them.${suggestion(value, names)}`);
  };
}

export function listOf<Item>(check: Check<Item>): Check<Item[]> {
  // `map` would pass over holes.
  return (name, value) => Array.from(anyList(name, value), (item, index) => check(`${name}[${index}]`, item));
}

export function optional<Value>(check: Check<Value>): Check<Value | undefined> {
  return (name, value) => (value === undefined ? undefined : check(name, value));
}

/** Puts the argument's name before the refusal of a parser, and keeps its code. */
export function named<Value>(name: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw error instanceof CryptoError ? new CryptoError(error.code, `${name}: ${error.message}`) : error;
  }
}

/** Text that has been through its parser. Raw text would give other keys than any other client derives. */
export function parsedBy<Value extends string>(parser: string, parse: (typed: string) => Value): Check<Value> {
  return (name, value) => {
    const typed = text(name, value);
    const parsed = named(name, () => parse(typed));
    if (parsed !== typed) throw invalidArgument(`${name} is not in its one form: pass it through ${parser} first`);
    return parsed;
  };
}
