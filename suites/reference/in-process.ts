import { EventEmitter } from "node:events";
import { KeywrapError } from "../../src/crypto/errors.js";
import type { Declarations } from "../../src/harness/adapters/adapter.js";
import type { OpTable } from "../../src/harness/adapters/ops.js";
import { type AdapterAnswer, type AdapterTransport, follow } from "../../src/harness/adapters/process.js";
import { withDeadline } from "../../src/harness/base/deadline.js";
import { messageOf, TargetLost } from "../../src/harness/base/outcomes.js";
import { TOOL } from "../../src/harness/base/package-files.js";

const TIMEOUT_SECONDS = 120;

export const REFERENCE_NAME = `reference ${TOOL.version}`;

/** An op that gives nothing may return nothing. */
type Returned<Result> = keyof Result extends never ? unknown : Result | Promise<Result>;

export type Handlers<Ops extends OpTable<Ops>> = {
  readonly [Name in keyof Ops]: (request: Ops[Name]["request"]) => Returned<Ops[Name]["result"]>;
};

const throughJson = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

/**
 * Serves the handlers in this process, through JSON, so that a suite sees them as it sees any adapter.
 * `hello` lists them as its `ops`, and adds `declarations`. What `stderr` emits as `data` is its standard error.
 */
export function inProcessTransport<Ops extends OpTable<Ops>>(
  handlers: Partial<Handlers<Ops>>,
  declarations: Partial<Declarations> & Record<string, unknown> = {},
  stderr = new EventEmitter(),
): AdapterTransport {
  const hello = () => ({ name: "reference", version: TOOL.version, ops: Object.keys(handlers), ...declarations });
  const table = new Map(Object.entries({ hello, ...handlers }) as [string, (request: object) => unknown][]);

  async function answer(op: string, fields: object): Promise<AdapterAnswer> {
    const handler = table.get(op);
    if (!handler) return { error: { code: "unknown-op" } };
    try {
      return { result: throughJson((await handler(throughJson(fields))) ?? {}) as Record<string, unknown> };
    } catch (error) {
      const kind = error instanceof KeywrapError ? { code: "refused", reason: error.code } : { code: "internal" };
      return { error: { ...kind, message: messageOf(error) } };
    }
  }

  return {
    async send(op, fields, signal) {
      signal?.throwIfAborted();
      const late = () => new TargetLost(`The adapter gave no answer to \`${op}\` in ${TIMEOUT_SECONDS} s`);
      return withDeadline(answer(op, fields), { seconds: TIMEOUT_SECONDS, late, signal });
    },
    log: "",
    followLog: (take, signal) => follow(stderr, take, signal),
    close: async () => {},
  };
}
