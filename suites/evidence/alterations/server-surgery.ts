import { setTimeout as sleep } from "node:timers/promises";
import { utf8 } from "../../../src/crypto/bytes.js";
import type { Messages } from "../../../src/protocol/messages.js";
import { type ProblemCode, ProblemError } from "../../../src/protocol/problems.js";
import { DISCOVERY_PATH } from "../../../src/protocol/routes.js";
import type { Answer } from "../../../src/server/answer.js";
import type { Parts } from "../../../src/server/parts.js";
import type { Call } from "../../../src/server/router.js";
import type { Database } from "../../../src/server/store/database.js";
import { wrapPart } from "../../reference/wrap-part.js";

export function refuse(code: ProblemCode): never {
  throw new ProblemError(code);
}

export const isRefusal = (error: unknown, code: ProblemCode): boolean =>
  error instanceof ProblemError && error.code === code;

/** Does `otherwise` where `work` refuses with `code`. */
export function insteadOf<Result>(code: ProblemCode, work: () => Result, otherwise: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isRefusal(error, code)) throw error;
    return otherwise();
  }
}

/** Fields that the route's schema does not name, as a careless server would read them. */
export const strayFields = <Fields>(request: object): Partial<Fields> => request as Partial<Fields>;

/** The wait for a database across a network. Its many turns of the event loop let a rival in on a busy machine too. */
export async function roundTrip(): Promise<void> {
  for (let turn = 0; turn < 20; turn++) await sleep(1);
}

/** Runs `work` with one method of a part replaced. It must not wait, or other requests would meet the replacement. */
export function whileReplaced<Part extends object, Result>(part: Part, methods: Partial<Part>, work: () => Result) {
  const originals = Object.fromEntries(Object.keys(methods).map((name) => [name, part[name as keyof Part]]));
  Object.assign(part, methods);
  try {
    return work();
  } finally {
    Object.assign(part, originals);
  }
}

/** Changes each answer as it leaves. That of a sealed route is sealed by then. */
export function alterAnswers({ router }: Parts, change: (answer: Answer, call: Call) => Answer): void {
  wrapPart(router, "answer", (answer) => async (call) => change(await answer(call), call));
}

/** Discovery says this, whatever the server does. */
export function announce(parts: Parts, fields: object): void {
  alterAnswers(parts, (answer, { path }) =>
    path === DISCOVERY_PATH ? { ...answer, body: { ...answer.body, ...fields } } : answer,
  );
}

/** Lets each value of a request, the innermost first, be changed before the schema sees it. The whole has the field "". */
export function reviveRequests(
  { input }: Parts,
  revive: (field: string, value: unknown, message: keyof Messages) => unknown,
): void {
  wrapPart(input, "message", (message) => (name, body) => {
    let revived: unknown;
    try {
      revived = JSON.parse(Buffer.from(body).toString(), (field, value) => revive(field, value, name));
    } catch (error) {
      if (error instanceof SyntaxError) return message(name, body);
      throw error;
    }
    return message(name, utf8(JSON.stringify(revived)));
  });
}

/** Gives the function that writes a row to a table of the server's own. */
export function extraTable({ store: { database } }: Parts, name: string): (text: string) => void {
  database.run(`CREATE TABLE IF NOT EXISTS ${name} (text TEXT)`);
  return (text) => database.run(`INSERT INTO ${name} VALUES (?)`, text);
}

/** Tells `alter` of the server that ran before, on the same database. */
export function onRestart(alter: (parts: Parts, before: Parts) => unknown): (parts: Parts) => unknown {
  const running = new WeakMap<Database, Parts>();
  return (parts) => {
    const before = running.get(parts.store.database);
    running.set(parts.store.database, parts);
    return before && alter(parts, before);
  };
}
