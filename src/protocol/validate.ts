import { Ajv2020, type ErrorObject } from "ajv/dist/2020.js";
import schema from "../../spec/schemas/messages.schema.json" with { type: "json" };
import type { Messages } from "./messages.js";

// A test checks the schema itself; doing so here would slow every start.
const ajv = new Ajv2020({ validateSchema: false, meta: false }).addSchema(schema, "messages");

/** The first fault that ajv found, such as `credentials.srp.v must match pattern "…"`. */
export function describeSchemaErrors(errors: readonly ErrorObject[] | null | undefined, whole: string): string {
  const [error] = errors ?? [];
  return `${error?.instancePath.slice(1).replaceAll("/", ".") || whole} ${error?.message}`;
}

/** Gives `value` as the named message of spec/schemas, or throws what `refuse` makes of the fault. */
export function parseMessage<Name extends keyof Messages>(
  name: Name,
  value: unknown,
  refuse: (fault: string) => Error,
): Messages[Name] {
  const validate = ajv.getSchema(`messages#/$defs/${name}`);
  if (!validate) throw new RangeError(`There is no schema named ${name}`);
  if (!validate(value)) throw refuse(describeSchemaErrors(validate.errors, "the body"));
  return value as Messages[Name];
}
