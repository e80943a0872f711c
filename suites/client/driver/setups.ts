import type { Declarations } from "../../../src/harness/adapters/adapter.js";
import { CouldNotRun, DoesNotApply, Skip, Violation } from "../../../src/harness/base/outcomes.js";
import { METHODS, type Method } from "../../../src/protocol/routes.js";
import type { Setup } from "./device.js";

const WRAPS = ["hmac", "bare"] as const;

export const methodsOf = ({ methods }: Pick<Declarations, "methods">): Method[] =>
  METHODS.filter((method) => methods.includes(method));

export const wrapsOf = ({ wraps }: Pick<Declarations, "wraps">): Setup["wrap"][] =>
  WRAPS.filter((wrap) => wraps.includes(wrap));

/** What most checks use: the first method and wrap that the client has, and the KDF that costs nothing. */
export function usualSetup(declared: Declarations): Setup {
  const [[method], [wrap]] = [methodsOf(declared), wrapsOf(declared)];
  if (method && wrap) return { method, wrap, kdf: "test", floor: "test" };
  const [field, known] = method ? ["wraps", WRAPS] : ["methods", METHODS];
  throw new Skip("required-op", `\`${field}\` in \`hello\` has to list at least one of ${known.join(", ")}.`);
}

/** Skips the check unless `hello` lists the name. */
export function need(declared: Declarations, field: "methods" | "wraps" | "features", ...anyOf: string[]): void {
  if (anyOf.some((name) => declared[field].includes(name))) return;
  const names = anyOf.map((name) => `\`${name}\``).join(" or ");
  throw new DoesNotApply(
    `The client does not declare ${names}. If it has that, list it under \`${field}\` in \`hello\`.`,
  );
}

/** Runs one of a check's several cases, and names the case in a failure. */
export async function inCase<Result>(name: string, steps: () => Promise<Result>): Promise<Result> {
  try {
    return await steps();
  } catch (error) {
    const isOwn = error instanceof Violation || (error as object)?.constructor === CouldNotRun;
    if (isOwn) (error as Error).message = `With ${name}: ${(error as Error).message}`;
    throw error;
  }
}
