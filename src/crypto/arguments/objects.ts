import { isOrdinaryObject } from "./kinds.js";
import { suggestion } from "./suggest.js";
import { type Check, invalidArgument, ofType } from "./values.js";

/** A check for every field, so that a new field does not compile without one. */
export type Checks<Fields> = { readonly [Key in keyof Required<Fields>]: Check<Fields[Key]> };

export const object = ofType<Record<string, unknown>>("an object", isOrdinaryObject);

/** Inherited ones too, since reading a field finds those. */
function unknownKeys(given: object, known: readonly string[]): string[] {
  const keys: string[] = [];
  for (const key in given) if (!known.includes(key)) keys.push(key);
  return keys;
}

/** The refusal of a missing field, with the key that may have been meant for it. */
function withSlip(error: unknown, field: string, keys: readonly string[]): unknown {
  const slip = keys.find((key) => suggestion(key, [field]));
  if (!slip || !(error instanceof Error)) return error;
  return invalidArgument(`${error.message}, and "${slip}" is unknown.${suggestion(slip, [field])}`);
}

/** Data, which may have further fields. Gives a copy, so that what was checked is what is used. */
export function record<Fields>(checks: Checks<Fields>): Check<Fields> {
  const known = Object.keys(checks);
  return (name, value) => {
    const given = object(name, value);
    const fields = Object.entries<Check<unknown>>(checks).map(([key, check]) => {
      const field = given[key];
      try {
        return [key, check(`${name}.${key}`, field)];
      } catch (error) {
        throw field === undefined ? withSlip(error, key, unknownKeys(given, known)) : error;
      }
    });
    return Object.fromEntries(fields);
  };
}

/** Settings, which may have no further key: a misspelt one would leave its default in force. */
export function settings<Fields>(checks: Checks<Fields>): Check<Fields> {
  const known = Object.keys(checks);
  const fields = record(checks);
  return (name, value) => {
    const [key] = unknownKeys(object(name, value), known);
    if (key === undefined) return fields(name, value);
    throw invalidArgument(`${name}.${key} is unknown.${suggestion(key, known) || ` Known: ${known.join(", ")}.`}`);
  };
}
