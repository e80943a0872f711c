import type { ErrorObject } from "ajv";
import type { Messages } from "./messages.js";
import { validators } from "./validators.js";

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
  const validate = validators[name];
  if (!validate(value)) throw refuse(describeSchemaErrors(validate.errors, "the body"));
  return value as Messages[Name];
}
