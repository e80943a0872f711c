import messages from "../../../spec/schemas/messages.schema.json" with { type: "json" };
import type { Messages } from "../../../src/protocol/messages.js";

export interface Schema {
  readonly $ref?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly items?: Schema;
  readonly pattern?: string;
  readonly minLength?: number;
  readonly minimum?: number;
  readonly maximum?: number;
}

const DEFINITIONS = messages.$defs as Readonly<Record<string, Schema>>;

/** One field of a message, at any depth. */
export interface Place {
  readonly path: readonly string[];
  readonly field: string;
  /** The name of its schema or, if that has none, of the field. Rules are found by it. */
  readonly type: string;
  readonly schema: Schema;
}

/** Stands in a path for an entry of a list. */
export const ENTRY = "0";

function placesIn({ properties = {}, items }: Schema, parents: readonly string[]): Place[] {
  return Object.entries({ ...properties, ...(items && { [ENTRY]: items }) }).flatMap(([field, inline]) => {
    const name = inline.$ref?.split("/").at(-1);
    const schema = (name && DEFINITIONS[name]) || inline;
    const path = [...parents, field];
    return [{ path, field, type: name ?? field, schema }, ...placesIn(schema, path)];
  });
}

export const placesOf = (message: keyof Messages): Place[] => placesIn(DEFINITIONS[message] ?? {}, []);

/** Every name that a field has in some message. */
export const FIELD_NAMES: readonly string[] = [
  ...new Set(Object.values(DEFINITIONS).flatMap((schema) => placesIn(schema, []).map(({ field }) => field))),
].filter((field) => field !== ENTRY);

/** Whether `text` matches a definition that is a string with a pattern. */
export function matches(type: string, text: string): boolean {
  const { pattern, minLength = 0 } = DEFINITIONS[type] ?? {};
  if (!pattern) throw new RangeError(`The schema ${type} has no pattern`);
  return text.length >= minLength && new RegExp(pattern).test(text);
}

export const valueAt = (message: unknown, path: readonly string[]): unknown =>
  path.reduce((value, field) => Object(value)[field], message);

/** Stands for a value that is sent under another name than its field's. */
export class Renamed {
  constructor(readonly field: string) {}
}

/** A copy with one value replaced. `undefined` leaves the field out. */
export function replaceAt(message: unknown, [field = "", ...rest]: readonly string[], value: unknown): object {
  if (Array.isArray(message)) {
    const at = Number(field);
    return message.with(at, rest.length > 0 ? replaceAt(message[at], rest, value) : (value ?? null));
  }
  const fields = Object(message);
  if (rest.length > 0) return { ...fields, [field]: replaceAt(fields[field], rest, value) };
  return value instanceof Renamed
    ? { ...fields, [field]: undefined, [value.field]: fields[field] }
    : { ...fields, [field]: value };
}
